"""What a run came to."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from agents import SettlingLearner
from policies import InputError, Solver
from scenarios import ResolvedScenario
from scenarios.scenario import has_draws
from scenarios.schema.fields import learner_label, solver_label
from scenarios.schema.parts import BidderSpec
from sim.results.regret import regrets
from sim.results.tables.record import Record
from sim.results.uncertainty import Range, batch_interval, efficiency_bounds, gain_interval
from sim.theory.equilibrium import Equilibrium, equilibrium_of
from sim.views.cards import as_html
from sim.views.text.run_cards import summary_card, summary_line

_AT_OPTIMUM = 1 - 1e-9
_WITH_INTERVALS = {"final_efficiency": "efficiency", "revenue": "revenue", "stranded": "stranded"}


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
    gain: float | None = None  # from a best response, over the final rounds that were sampled

    @property
    def kind(self) -> str:
        return self.solver if self.learner is None else f"{self.solver}, {self.learner}"


@dataclass(frozen=True)
class Summary:
    """Unless it says otherwise, a number is a mean per round over the last `window` rounds."""

    rounds: int
    window: int
    optimal_welfare: float  # in the last round; an upper bound unless proven
    optimum_proven: bool  # in every round
    optimum_bounds: tuple[float, float]  # in the last round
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
    exploitability: float | None = None  # the mean gain, over the final rounds that were sampled
    exploitability_exact: bool | None = None  # or else a lower bound
    surplus: float | None = None  # per bidder
    scheduled: bool = False  # whether any bidder learns by the schedule of `settling`
    early_efficiency_bounds: Range | None = None  # the ends differ where the optimum is unproven
    final_efficiency_bounds: Range | None = None
    equilibrium_efficiency: float | None = None  # with complete information, in the last round
    equilibrium_revenue: float | None = None
    equilibrium_over_budget: bool | None = None
    prices: dict[str, float | None] = field(default_factory=dict)  # over the rounds with a sale
    # 95% intervals, by the names above. Those for prices are in `price_intervals`.
    intervals: dict[str, Range] = field(default_factory=dict)
    price_intervals: dict[str, Range] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __repr__(self) -> str:
        return summary_line(self)

    def _repr_html_(self) -> str:
        return as_html(summary_card, self)


def summarise(run: Record) -> Summary:
    assert run.optimum is not None
    final, optimal_rounds, last_change, proven = run.final("rounds"), 0, 1, True
    for piece in run.pieces("rounds"):
        optimal_rounds += int((piece["efficiency"].to_numpy() >= _AT_OPTIMUM).sum())
        changes = piece["round"].to_numpy()[piece["reallocated"].to_numpy() > 0]
        last_change = int(changes.max(initial=last_change))
        proven &= bool(piece["optimum_proven"].to_numpy().all())
    final_share = float((final["efficiency"] >= _AT_OPTIMUM).mean())
    held_for = run.played - last_change + 1

    early, gains, sales = (
        run.table("rounds", last=run.window),
        run.final("exploitability"),
        run.final("sales"),
    )
    bidders, ideal = _summarise_bidders(run, gains), _equilibrium(run)
    prices = dict(list(sales.groupby("resource", sort=False)["price"]))
    present = [bidder for bidder in bidders if bidder.utility is not None]
    known = [bidder.regret for bidder in present if bidder.regret is not None]
    return Summary(
        rounds=run.played,
        window=run.window,
        optimal_welfare=run.optimum.benchmark,
        optimum_proven=proven,
        optimum_bounds=(run.optimum.welfare, run.optimum.upper_bound),
        clearing_prices=run.optimum.clearing_prices,
        early_efficiency=float(early["efficiency"].mean()),
        final_efficiency=float(final["efficiency"].mean()),
        settled_round=last_change if held_for >= max(run.window, 2) else None,
        share_at_optimum=optimal_rounds / run.played if proven else None,
        final_share_at_optimum=final_share if final["optimum_proven"].all() else None,
        revenue=float(final["revenue"].mean()),
        stranded=float(final["stranded"].mean()),
        negative_surplus=float(final["negative_surplus"].mean()),
        belief_drift=float(final["belief_drift"].mean()),
        mean_regret=sum(known) / len(known) if known and len(known) == len(present) else None,
        bidders_at_a_loss=sum((b.surplus or 0) < -1e-12 * abs(b.utility or 0) for b in present),
        bidders=bidders,
        exploitability=_mean(gains["gain"]),
        exploitability_exact=bool(gains["exact"].all()) if len(gains) else None,
        surplus=_mean(pd.Series([bidder.surplus for bidder in present], dtype=float)),
        scheduled=is_scheduled(run.scenario),
        early_efficiency_bounds=efficiency_bounds(run, early),
        final_efficiency_bounds=efficiency_bounds(run, final),
        equilibrium_efficiency=ideal.efficiency if ideal else None,
        equilibrium_revenue=ideal.revenue if ideal else None,
        equilibrium_over_budget=bool(ideal.over_budget) if ideal else None,
        prices={str(name): _mean(own) for name, own in prices.items()},
        intervals=_intervals(run, {name: final[column] for name, column in _WITH_INTERVALS.items()})
        | ({"exploitability": found} if (found := gain_interval(gains)) else {}),
        price_intervals=_intervals(run, prices),
    )


def is_scheduled(spec: ResolvedScenario) -> bool:
    return any(
        isinstance(b.solver, Solver) and type(b.learner) is SettlingLearner for b in spec.bidders
    )


def _equilibrium(run: Record) -> Equilibrium | None:
    """With values drawn afresh, no one round's equilibrium speaks for the others."""
    try:
        return (
            None
            if has_draws(run.scenario)
            else equilibrium_of(run.scenario, run.played, run.optimum)
        )
    except InputError:
        return None


def _intervals(run: Record, series: Mapping[Any, "pd.Series[float]"]) -> dict[str, Range]:
    if not has_draws(run.scenario):
        return {}
    return {str(name): found for name, own in series.items() if (found := batch_interval(own))}


def _mean(values: "pd.Series[float]") -> float | None:
    return None if math.isnan(mean := float(values.mean())) else mean


def _summarise_bidders(run: Record, gains: pd.DataFrame) -> list[BidderSummary]:
    assert run.optimum is not None
    measures = ["value", "spent", "utility", "surplus", "stranded"]
    means = run.final("outcomes").groupby("bidder")[measures].mean().to_dict("index")
    holdings, regret = _holdings(run.table("sales", first=run.played)), regrets(run)
    gain = gains.groupby("bidder")["gain"].mean().to_dict()
    return [
        BidderSummary(
            name=spec.name,
            solver=solver_label(spec.solver),
            learner=_learner_of(spec),
            holdings=holdings.get(spec.name, []),
            optimal_holdings=run.optimum.allocation.get(spec.name, []),
            regret=regret.get(spec.name),
            gain=gain.get(spec.name),
            **{measure: means.get(spec.name, {}).get(measure) for measure in measures},
        )
        for spec in run.scenario.bidders
    ]


def _holdings(sales: pd.DataFrame) -> dict[str, list[str]]:
    return {str(name): list(won) for name, won in sales.groupby("winner")["resource"]}


def _learner_of(spec: BidderSpec) -> str | None:
    return learner_label(spec.learner) if isinstance(spec.solver, Solver) else None
