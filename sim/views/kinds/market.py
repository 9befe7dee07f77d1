"""A market, in a line and as a card."""

from scenarios.scenario import learners_in
from sim.market import Market
from sim.views.kinds.scenario import bidders_listing
from sim.views.text.cards import Card
from sim.views.text.listings import counted
from sim.views.text.numbers import number, percent
from sim.views.text.phrases import size_of
from sim.views.text.settling import settling_notice


def line(market: Market) -> str:
    return f"<{_title(market)}>"


def _title(market: Market) -> str:
    rounds = counted(market.spec.rounds, "round")
    return f"Market of {size_of(market.spec)}, after {market.round:,} of {rounds}"


def card(market: Market) -> Card:
    spec, played, last = market.spec, market.round, market.metrics
    words = ""
    if last is not None:
        bound = "" if last.optimum_proven else "at least "
        words = (
            f"In round {played:,}, revenue was {number(last.revenue)} and efficiency {bound}"
            f"{percent(last.efficiency)}. To measure exploitability, call .exploitability()."
        )
    return Card(
        f"{_title(market)}, seed {spec.seed}",
        words,
        [bidders_listing(spec)],
        [
            settling_notice(spec, learners_in(spec)),
            ".step() plays a round, and .results() gives the rounds so far as a run.",
        ],
    )
