"""Why a bidder bid as it did in one round."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from policies import InputError
from policies.display import Shown
from scenarios.schema.validation import changed
from sim.engine.lineup import Lineup
from sim.engine.seating import SettlingWarning
from sim.market import Market
from sim.results.reasons import reasons
from sim.results.run import Run


@dataclass(frozen=True, repr=False)
class Explanation(Shown):
    """What `explain` returns: one round, as one bidder saw it.

    `auctions` has a row for each auction: how it went, and how the bidder saw it.

    `bid` is the bidder's own. `chance` is the chance of winning that it gave that bid, and
    `value_if_won` and `value_if_lost` the utility that it then expected to end the round with.
    For a pass, `value_if_won` is what winning for nothing would have been worth.

    For a bidder with events, `pending` are those still unknown, `bid_if_sure` is what it would
    have bid if they were certain to happen, and `learned` says how those after the auction fell.

    For a bidder that goes by the winners so far, `top_rival` is who it thought likeliest to win if
    it did not, and `planned_bid` what it would have bid without a trial. `trials` has everyone's.

    Attributes:
        round: Counts from 1.
        bidder: The bidder's name.
        auctions: A row per auction, with the columns above.
        bids: Everyone's bids in the round.
        outcome: The bidder's value, spending and utility at the end of the round.
        resales: A row per resource that was offered for resale.
        trials: A row per auction in which a bidder made a trial.
    """

    _view = "explanation"

    round: int
    bidder: str
    auctions: pd.DataFrame
    bids: pd.DataFrame
    outcome: dict[str, Any]
    resales: pd.DataFrame = field(default_factory=pd.DataFrame)
    trials: pd.DataFrame = field(default_factory=pd.DataFrame)


class _MarketAgain(Market):
    def _best(self, lineup: Lineup) -> tuple[float, bool]:
        return 0.0, True  # bidders never see the optimum, and it can take long


def explain(run: Run, round: int, bidder: str | None = None) -> Explanation:
    """Say why a bidder bid as it did in one round.

    It plays the run again up to that round, so it works however the tables were thinned.

    Args:
        run: What `run` or `open_run` returned.
        round: From 1 to `run.played`.
        bidder: By name. The default is the first who played that round.

    Returns:
        The round's auctions, with the bidder's beliefs and expected utilities in each.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=3))
        >>> explained = seqauction.explain(run, 2, "haulier")
        >>> len(explained.auctions) == len(run.scenario.resources)
        True
    """
    spec = run.scenario
    if not 1 <= round <= run.played:
        raise InputError(f"round must be from 1 to {run.played}, got {round}")
    seat = spec.seat_of(bidder or next((b.name for b in spec.bidders if b.plays(round)), None))
    name = spec.bidders[seat].name
    if not spec.bidders[seat].plays(round):
        raise InputError(f"bidder {name!r} does not play in round {round}")

    with warnings.catch_warnings(action="ignore", category=SettlingWarning):
        unmeasured = changed(spec, exploitability_samples=0)
        market = _MarketAgain(unmeasured, bids_every=max(round - 1, 1), beliefs_every=0)
    while market.round < round - 1:
        market.step()
        market.take_tables(at_least=100_000)
    agent = market.bidders[seat]
    before = agent.as_it_stands()  # with the beliefs that it bids on
    market.step()
    before.problem = agent.problem
    replayed = market.results()
    sales, bids, outcomes = (replayed.table(t, round, round) for t in ("sales", "bids", "outcomes"))
    if not sales.equals(run.table("sales", round, round)):
        raise InputError(
            f"round {round} does not play out as it was logged, so it cannot be explained; "
            "use the versions that run.json lists"
        )
    outcome = outcomes[outcomes["bidder"] == name].iloc[0].drop(["round", "bidder"]).to_dict()
    events = replayed.table("events", round, round)
    happened = set(events["event"][(events["bidder"] == name) & events["happened"]])
    return Explanation(
        round=round,
        bidder=name,
        auctions=reasons(before, sales, bids, happened),
        bids=bids,
        outcome={str(key): value for key, value in outcome.items()},
        resales=replayed.table("resales", round, round),
        trials=replayed.table("trials", round, round),
    )
