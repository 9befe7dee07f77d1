"""What a run came to."""

import math
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from policies.display import Shown
from scenarios.scenario import has_draws
from sim.results.analysis import AT_OPTIMUM, Analysis
from sim.results.bidders import BidderSummary
from sim.results.measures import MEASURES
from sim.results.tables.record import Record
from sim.results.uncertainty import Range, efficiency_bounds


@dataclass(frozen=True, repr=False)
class Summary(Shown):
    """The measures of a run, as `run.summary` gives them.

    Unless it says otherwise, a number is a mean per round over the last `window` rounds.
    Efficiencies and shares run from 0 to 1. Revenue, prices and stranded spending are in money;
    welfare, surplus, regret and exploitability are in utility.

    Attributes:
        rounds: How many were played.
        window: How many final rounds the means are over.
        optimal_welfare: The best possible welfare in the last round; an upper bound unless proven.
        optimum_proven: Whether the optimum was proven in every round.
        optimum_bounds: The least and the most that the last round's optimal welfare can be.
        clearing_prices: Whether item prices exist that clear the market; None if that is not known.
        early_efficiency: Efficiency over the first `window` rounds.
        final_efficiency: Welfare, as a share of the best possible.
        settled_round: The round from which every bidder keeps its bundle; None if the run did not
            settle.
        share_at_optimum: The share of all rounds with the best possible welfare; None unless the
            optimum is proven.
        final_share_at_optimum: The same, of the final rounds.
        revenue: What the seller gets.
        stranded: Money paid for resources that the winner does not use.
        negative_surplus: The summed losses of bidders who did worse than by staying out.
        belief_drift: How far a round moves the price that a bidder expects.
        mean_regret: The mean of the bidders' regret.
        bidders_at_a_loss: How many bidders have a mean surplus below 0.
        bidders: How each bidder did.
        exploitability: What a best response would gain the average bidder, over the final rounds
            that were sampled.
        exploitability_exact: Whether that is exact. If not, it is a lower bound.
        surplus: The average bidder's utility, less that of staying out.
        scheduled: Whether any bidder uses `settling`, which forces convergence by a schedule.
        early_efficiency_bounds: The least and the most that `early_efficiency` can be. They differ
            where the optimum is not proven.
        final_efficiency_bounds: The same for `final_efficiency`.
        equilibrium_efficiency: The efficiency of the last round's equilibrium with known values.
        equilibrium_revenue: That equilibrium's revenue.
        equilibrium_over_budget: Whether a bidder spends more than its endowment in that
            equilibrium.
        prices: Each resource's mean price, over the rounds in which it sold.
        intervals: 95% intervals, by the names above. Except for exploitability's, they are for this
            run's long-run mean. One that the run cannot support is left out.
        price_intervals: The same for `prices`, by resource.
        has_draws: Whether values or events are drawn afresh each round.
        trial_cost: An estimate of what exploratory bids cost the average bidder; None if no bidder
            made any.
        equilibrium_budgets_may_bind: Whether a budget could bind anywhere in the game. The
            equilibrium ignores budgets, and may then not be this market's.
        welfare_lost: The sum over all rounds of 1 − efficiency.
        rounds_to_target: The first round from which every stretch of `window` rounds has a mean
            efficiency of at least `efficiency_target`; None if the last one has not.
        efficiency_target: As the scenario sets it.

    Example:
        >>> import seqauction
        >>> summary = seqauction.run(seqauction.load("transport").vary(rounds=10)).summary
        >>> summary.rounds, summary.window, summary.optimal_welfare
        (10, 5, 28.0)
    """

    _view = "summary"

    rounds: int
    window: int
    optimal_welfare: float
    optimum_proven: bool
    optimum_bounds: tuple[float, float]
    clearing_prices: bool | None
    early_efficiency: float
    final_efficiency: float
    settled_round: int | None
    share_at_optimum: float | None
    final_share_at_optimum: float | None
    revenue: float
    stranded: float
    negative_surplus: float
    belief_drift: float
    mean_regret: float | None
    bidders_at_a_loss: int
    bidders: list[BidderSummary]
    exploitability: float | None = None
    exploitability_exact: bool | None = None
    surplus: float | None = None
    scheduled: bool = False
    early_efficiency_bounds: Range | None = None
    final_efficiency_bounds: Range | None = None
    equilibrium_efficiency: float | None = None
    equilibrium_revenue: float | None = None
    equilibrium_over_budget: bool | None = None
    prices: dict[str, float | None] = field(default_factory=dict)
    intervals: dict[str, Range] = field(default_factory=dict)
    price_intervals: dict[str, Range] = field(default_factory=dict)
    has_draws: bool = False
    trial_cost: float | None = None
    equilibrium_budgets_may_bind: bool | None = None
    welfare_lost: float | None = None
    rounds_to_target: int | None = None
    efficiency_target: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Every field, as plain data."""
        return asdict(self)


def summarise(record: Record) -> Summary:
    run = Analysis(record)
    names = {each.name for each in fields(Summary)}
    measured: dict[str, Any] = {m.name: m.of(run) for m in MEASURES if m.name in names}
    intervals = {m.name: m.interval(run) for m in MEASURES if m.interval is not None}
    return Summary(
        rounds=record.played,
        window=record.window,
        optimum_bounds=(run.optimum.welfare, run.optimum.upper_bound),
        final_share_at_optimum=_final_share_at_optimum(run),
        bidders_at_a_loss=run.bidders_at_a_loss,
        bidders=run.bidders,
        early_efficiency_bounds=efficiency_bounds(record, run.early),
        final_efficiency_bounds=run.final_efficiency_bounds,
        equilibrium_over_budget=bool(run.equilibrium.over_budget) if run.equilibrium else None,
        prices=mean_prices(record),
        intervals=_known(intervals),
        price_intervals=_known(run.long_run.price_intervals()),
        has_draws=has_draws(record.scenario),
        efficiency_target=record.scenario.efficiency_target,
        **measured,
    )


def mean_prices(record: Record) -> dict[str, float | None]:
    """By resource, over the final rounds in which it sold."""
    means = record.final("sales").groupby("resource", sort=False)["price"].mean()
    return {str(name): None if math.isnan(mean) else float(mean) for name, mean in means.items()}


def _final_share_at_optimum(run: Analysis) -> float | None:
    if not run.final["optimum_proven"].all():
        return None
    return float((run.final["efficiency"] >= AT_OPTIMUM).mean())


def _known(intervals: dict[str, Range | None]) -> dict[str, Range]:
    return {name: found for name, found in intervals.items() if found is not None}
