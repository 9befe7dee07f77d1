"""The state of the market in words."""

from scenarios.schema.fields import rule_label
from sim.dashboard.live_market import LiveMarket
from sim.results.measures import is_scheduled
from sim.views.text.phrases import gain, number, percent

_SCHEDULED = (
    "The settling learner imposes rest by a schedule, so a market that stops moving need not be "
    "in equilibrium."
)


def headline(live: LiveMarket) -> str:
    progress = f"Round {live.played:,} of {live.spec.rounds:,}"
    if not live.played:
        return progress
    (last,) = live.last_round["rounds"]
    efficiency = ("" if last["optimum_proven"] else "at least ") + percent(last["efficiency"])
    return f"{progress}: efficiency {efficiency}, exploitability {_exploitability(live)}"


def details(live: LiveMarket) -> list[str]:
    spec, figures = live.spec, "Press Step or Play to hold the first round of auctions."
    if live.played:
        (last,) = live.last_round["rounds"]
        best = "an optimal" if last["optimum_proven"] else "at most"
        figures = (
            f"Welfare {number(last['welfare'])} of {best} {number(last['optimal_welfare'])}, "
            f"revenue {number(last['revenue'])}."
        )
    resale = " with resale" if spec.resale else ""
    rules = f"{rule_label(spec.auction).capitalize()} auctions{resale}: {live.description}"
    return [f"{figures} {_SCHEDULED}" if is_scheduled(spec) else figures, rules]


def _exploitability(live: LiveMarket) -> str:
    found = live.last_measurement
    if found is None:
        return "not measured"
    when = "" if found.round == live.played else f" (in round {found.round:,})"
    return gain(found.exploitability, found.exact, digits=4) + when
