"""What a run came to."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

from policies.display import Shown
from scenarios.scenario import has_draws
from sim.results.analysis import AT_OPTIMUM, Analysis
from sim.results.bidders import BidderSummary
from sim.results.measures import MEASURES, mean_or_none
from sim.results.tables.record import Record
from sim.results.uncertainty import Range, efficiency_bounds


@dataclass(frozen=True, repr=False)
class Summary(Shown):
    """The measures of a run, as `run.summary` gives them.

    Unless it says otherwise, a number is a mean per round over the last `window` rounds.
    Efficiencies and shares run from 0 to 1. Revenue, prices and stranded spending are in money;
    welfare, surplus, regret and exploitability are in utility.

    Example:
        >>> import seqauction as sa
        >>> summary = sa.run(sa.load("transport").vary(rounds=10)).summary
        >>> summary.rounds, summary.window, summary.optimal_welfare
        (10, 5, 28.0)
    """

    _view = "summary"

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
    # 95% intervals, by the names above and by resource. But for exploitability's, they are for
    # this run's long-run mean. One that the run cannot support is left out.
    intervals: dict[str, Range] = field(default_factory=dict)
    price_intervals: dict[str, Range] = field(default_factory=dict)
    has_draws: bool = False  # whether values or events are drawn each round
    trial_cost: float | None = None  # per bidder, estimated; None where no bidder made a trial

    def to_dict(self) -> dict[str, Any]:
        """Every field, as plain data."""
        return asdict(self)


def summarise(record: Record) -> Summary:
    run = Analysis(record)
    names = {each.name for each in fields(Summary)}
    measured: dict[str, Any] = {m.name: m.of(run) for m in MEASURES if m.name in names}
    intervals = {m.name: m.interval(run) for m in MEASURES if m.interval is not None}
    by_resource = record.final("sales").groupby("resource", sort=False)["price"]
    prices = {str(name): own for name, own in by_resource}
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
        prices={name: mean_or_none(own) for name, own in prices.items()},
        intervals=_known(intervals),
        price_intervals=_known(run.long_run.price_intervals()),
        has_draws=has_draws(record.scenario),
        **measured,
    )


def _final_share_at_optimum(run: Analysis) -> float | None:
    if not run.final["optimum_proven"].all():
        return None
    return float((run.final["efficiency"] >= AT_OPTIMUM).mean())


def _known(intervals: dict[str, Range | None]) -> dict[str, Range]:
    return {name: found for name, found in intervals.items() if found is not None}
