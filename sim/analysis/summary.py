"""What a run came to."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from policies import Solver
from scenarios.fields import learner_label, solver_label
from scenarios.parts import BidderSpec
from sim.analysis.regret import regrets
from sim.tables.record import Record

_AT_OPTIMUM = 1 - 1e-9


@dataclass(frozen=True)
class BidderSummary:
    """Numbers are means over the final rounds that the bidder played; None if it played none."""

    name: str
    solver: str
    learner: str | None  # None for a scripted bidder
    holdings: list[str]  # in the last round
    optimal_holdings: list[str]
    value: float | None
    spent: float | None
    utility: float | None
    surplus: float | None
    stranded: float | None
    regret: float | None


@dataclass(frozen=True)
class Summary:
    """Unless it says otherwise, a number is a mean per round over the last `window` rounds."""

    rounds: int
    window: int
    optimal_welfare: float  # in the last round; an upper bound unless proven
    optimum_proven: bool
    optimum_bounds: tuple[float, float]
    clearing_prices: bool | None
    early_efficiency: float  # over the first `window` rounds
    final_efficiency: float
    settled_round: int | None  # from which every bidder keeps its bundle; None: did not settle
    share_at_optimum: float | None  # of all rounds; None unless the optimum is proven
    final_share_at_optimum: float | None
    revenue: float
    stranded: float
    negative_surplus: float
    belief_drift: float
    mean_regret: float | None  # over bidders
    bidders_at_a_loss: int
    bidders: list[BidderSummary]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def summarise(run: Record) -> Summary:
    assert run.optimum is not None
    final, optimal_rounds, last_change = run.final("rounds"), 0, 1
    for piece in run.pieces("rounds"):
        optimal_rounds += int((piece["efficiency"].to_numpy() >= _AT_OPTIMUM).sum())
        changes = piece["round"].to_numpy()[piece["reallocated"].to_numpy() > 0]
        last_change = int(changes.max(initial=last_change))
    proven, final_share = run.optimum.proven, float((final["efficiency"] >= _AT_OPTIMUM).mean())
    held_for = run.played - last_change + 1

    bidders = _summarise_bidders(run)
    present = [bidder for bidder in bidders if bidder.utility is not None]
    known = [bidder.regret for bidder in present if bidder.regret is not None]
    return Summary(
        rounds=run.played,
        window=run.window,
        optimal_welfare=run.optimum.benchmark,
        optimum_proven=proven,
        optimum_bounds=(run.optimum.welfare, run.optimum.upper_bound),
        clearing_prices=run.optimum.clearing_prices,
        early_efficiency=float(run.table("rounds", last=run.window)["efficiency"].mean()),
        final_efficiency=float(final["efficiency"].mean()),
        settled_round=last_change if held_for >= max(run.window, 2) else None,
        share_at_optimum=optimal_rounds / run.played if proven else None,
        final_share_at_optimum=final_share if proven else None,
        revenue=float(final["revenue"].mean()),
        stranded=float(final["stranded"].mean()),
        negative_surplus=float(final["negative_surplus"].mean()),
        belief_drift=float(final["belief_drift"].mean()),
        mean_regret=sum(known) / len(known) if known and len(known) == len(present) else None,
        bidders_at_a_loss=sum((b.surplus or 0) < -1e-12 * abs(b.utility or 0) for b in present),
        bidders=bidders,
    )


def _summarise_bidders(run: Record) -> list[BidderSummary]:
    assert run.optimum is not None
    measures = ["value", "spent", "utility", "surplus", "stranded"]
    means = run.final("outcomes").groupby("bidder")[measures].mean().to_dict("index")
    holdings, regret = _holdings(run.table("sales", first=run.played)), regrets(run)
    return [
        BidderSummary(
            name=spec.name,
            solver=solver_label(spec.solver),
            learner=_learner_of(spec),
            holdings=holdings.get(spec.name, []),
            optimal_holdings=run.optimum.allocation.get(spec.name, []),
            regret=regret.get(spec.name),
            **{measure: means.get(spec.name, {}).get(measure) for measure in measures},
        )
        for spec in run.scenario.bidders
    ]


def _holdings(sales: pd.DataFrame) -> dict[str, list[str]]:
    return {str(name): list(won) for name, won in sales.groupby("winner")["resource"]}


def _learner_of(spec: BidderSpec) -> str | None:
    return learner_label(spec.learner) if isinstance(spec.solver, Solver) else None
