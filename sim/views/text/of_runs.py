"""A run in words and listings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from policies.problem.traits import DEFAULT_AUCTION
from scenarios import ResolvedScenario
from scenarios.scenario import has_draws
from scenarios.schema.fields import rule_label
from sim.views.listings import Listing, counted, names
from sim.views.text import optimum
from sim.views.text.phrases import (
    gain,
    number,
    percent,
    percent_range,
    schedule_notice,
    span,
)

if TYPE_CHECKING:
    from sim.results.run import Run
    from sim.results.summary import Summary
    from sim.results.uncertainty import Range


def market(spec: ResolvedScenario) -> str:
    """A resolved scenario's size, with all that may have been derived from its values."""
    priors = [p for seat in range(len(spec.bidders)) for p in spec.problem_at(seat)[1].values()]
    reserves = [resource.reserve for resource in spec.resources]
    rules = "" if spec.auction == DEFAULT_AUCTION else f"{rule_label(spec.auction)}, "
    rules += "resale, " * spec.resale
    rules += f"reserves {span(reserves)}, " * any(reserves)
    return (
        f"{counted(len(spec.bidders), 'bidder')}, {counted(len(spec.resources), 'resource')}, "
        f"{rules}seed {spec.seed}; tick {spec.tick:g}, "
        f"endowments {span(bidder.endowment for bidder in spec.bidders)}, "
        f"prior means {span(p.mean for p in priors)} with sd {span(p.sd for p in priors)}."
    )


def finding(summary: "Summary") -> str:
    final, early = (
        percent_range(*bounds or (point, point))
        for bounds, point in (
            (summary.final_efficiency_bounds, summary.final_efficiency),
            (summary.early_efficiency_bounds, summary.early_efficiency),
        )
    )
    gained = gained_in(summary)
    sentences = [schedule_notice(gained)] if summary.scheduled else []
    sentences.append(
        f"Over the last {summary.window:,} of {counted(summary.rounds, 'round')}, the market "
        f"reached {final} of the best possible welfare, against {early} over the first "
        f"{summary.window:,}."
    )
    if not summary.optimum_proven:
        sentences.append(
            "Some rounds' optimum was not proven: their efficiency lies between two bounds."
        )
    if gained is None:
        sentences.append("Its exploitability was not measured.")
    else:
        sentences.append(
            f"Its exploitability was {gained}: a best response would add that to the average "
            f"bidder's surplus of {number(summary.surplus, 3)} a round."
        )
    if summary.settled_round is not None:
        sentences.append(f"The allocation settled in round {summary.settled_round:,}.")
    elif "revenue" not in summary.intervals:  # with fresh draws, it could not
        sentences.append("The allocation did not settle.")
    return " ".join(sentences)


def gained_in(summary: "Summary") -> str | None:
    found = summary.exploitability
    return None if found is None else gain(found, summary.exploitability_exact)


def yardsticks(run: "Run") -> str:
    """The optimum and, where there is one, the equilibrium."""
    summary, best = run.summary, run.optimum
    assert best is not None
    words = optimum.finding(best)
    if has_draws(run.scenario):
        words = f"In the last round, {words[0].lower()}{words[1:]}"
    if summary.equilibrium_efficiency is not None:
        words += (
            " Bidders in equilibrium, who know each other's values, would reach "
            f"{percent(summary.equilibrium_efficiency)} and pay "
            f"{number(summary.equilibrium_revenue)}; these paid {number(summary.revenue)}."
        )
    if summary.equilibrium_over_budget:
        words += " That equilibrium spends more than an endowment."
    return words


def measures(summary: "Summary") -> Listing:
    def spread(name: str, text: str, found: "Mapping[str, Range]" = summary.intervals) -> str:
        return text + (
            f" ± {number((found[name][1] - found[name][0]) / 2, 2)}" if name in found else ""
        )

    shares = percent(summary.final_share_at_optimum), percent(summary.share_at_optimum)
    at_optimum = "{} ({} of all rounds)".format(*shares) if summary.optimum_proven else "not known"
    least, most = summary.final_efficiency_bounds or (summary.final_efficiency,) * 2
    rows = [
        ("efficiency", spread("final_efficiency", span([least, most]))),
        (
            "exploitability",
            spread("exploitability", gain(summary.exploitability, summary.exploitability_exact, 4)),
        ),
        ("rounds at the optimum", at_optimum),
        ("revenue", spread("revenue", number(summary.revenue))),
        ("stranded spending", spread("stranded", number(summary.stranded))),
        ("negative surplus", number(summary.negative_surplus)),
        ("belief drift", number(summary.belief_drift)),
        ("regret per bidder", number(summary.mean_regret)),
    ]
    rows += [
        (f"price of {name}", spread(name, number(summary.prices[name]), summary.price_intervals))
        for name in list(summary.price_intervals)[:12]
    ]
    note = "Exploitability is 0 only in equilibrium. Regret holds rivals' bids fixed."
    note += " ± gives a 95% interval." * bool(summary.intervals)
    return Listing(f"Per round, over the last {summary.window:,}", ("measure", ""), rows, note=note)


def bidders(summary: "Summary") -> Listing:
    ordered = summary.bidders
    if len(ordered) > 20:  # those who hold or should hold something come first
        ordered = sorted(ordered, key=lambda b: not (b.holdings or b.optimal_holdings))
    rows = [
        (
            b.name,
            b.kind,
            names(b.holdings),
            names(b.optimal_holdings),
            *(number(value) for value in (b.utility, b.surplus, b.gain, b.regret)),
        )
        for b in ordered
    ]
    best = "optimal" if summary.optimum_proven else "best found"
    headings = ("bidder", "plays", "last round", best, "utility", "surplus", "gain", "regret")
    return Listing(
        "Bidders", headings, rows, 4, "A bidder's gain is what a best response would add."
    )
