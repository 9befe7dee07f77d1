"""How each bidder did in a run."""

import math
from dataclasses import dataclass

import pandas as pd

from scenarios.schema.fields import learner_label, plans, solver_label
from scenarios.schema.parts import BidderSpec
from sim.results.holdings import holders
from sim.results.regret import regrets
from sim.results.tables.record import Record

_OUTCOMES = ["value", "spent", "utility", "surplus", "stranded"]


@dataclass(frozen=True)
class BidderSummary:
    """One entry of `Summary.bidders`.

    Numbers are means per round over the final rounds that the bidder played, and None if it
    played none. `spent` and `stranded` are in money, and the others in utility.

    Attributes:
        name: The bidder's.
        solver: The name of its solver or script.
        learner: The name of its learner; None for a scripted bidder.
        holdings: What it held at the end of the last round, after any resale.
        optimal_holdings: What it holds in the optimum.
        value: What its holdings were worth to it.
        spent: What it paid.
        utility: That value, plus the worth of the money that it kept.
        surplus: Its utility, less that of staying out.
        stranded: What it paid for resources that it did not use.
        regret: What planning for the bids that it met would add, if rivals did not react.
        gain: What a best response would add, over the final rounds that were sampled.
        trial_cost: An estimate of what its exploratory bids cost it. None unless it made them in
            some rounds and not in all.
    """

    name: str
    solver: str
    learner: str | None
    holdings: list[str]
    optimal_holdings: list[str]
    value: float | None
    spent: float | None
    utility: float | None
    surplus: float | None
    stranded: float | None
    regret: float | None
    gain: float | None = None
    trial_cost: float | None = None

    @property
    def kind(self) -> str:
        """Its solver and learner, as in "exact, gaussian"."""
        return self.solver if self.learner is None else f"{self.solver}, {self.learner}"


def summarise_bidders(
    run: Record, gains: "pd.Series[float]", trial_costs: dict[str, float]
) -> list[BidderSummary]:
    """`gains` are those of best responses. Both they and `trial_costs` are by bidder."""
    assert run.optimum is not None
    means = run.final("outcomes").groupby("bidder")[_OUTCOMES].mean().to_dict("index")
    holdings = _last_holdings(run)
    regret, gain = regrets(run), gains.to_dict()
    cost = {name: own for name, own in trial_costs.items() if not math.isnan(own)}
    return [
        BidderSummary(
            name=spec.name,
            solver=solver_label(spec.solver),
            learner=_learner_of(spec),
            holdings=holdings.get(spec.name, []),
            optimal_holdings=run.optimum.allocation.get(spec.name, []),
            regret=regret.get(spec.name),
            gain=gain.get(spec.name),
            trial_cost=cost.get(spec.name),
            **{column: means.get(spec.name, {}).get(column) for column in _OUTCOMES},
        )
        for spec in run.scenario.bidders
    ]


def _last_holdings(run: Record) -> dict[str, list[str]]:
    held = holders(run.table("sales", first=run.played), run.table("resales", first=run.played))
    return {str(name): list(own) for name, own in held.groupby("holder")["resource"]}


def _learner_of(spec: BidderSpec) -> str | None:
    return learner_label(spec.learner) if plans(spec.solver) else None
