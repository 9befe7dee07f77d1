"""The measures of a run. The summary, sweeps, designs and their listings all follow this list.

To add one, write its function, and declare it at the end of `MEASURES`. To have it in a run's
summary too, give `Summary` a field of the same name. Runs that a folder stored before the measure
existed have a null for it, which means leave out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from scenarios import ResolvedScenario
from scenarios.scenario import learners_at_work
from sim.results.analysis import Analysis
from sim.results.trial_costs import mean_cost
from sim.results.uncertainty import Range, gain_interval
from sim.theory.intervals import NOT_NEGATIVE, SHARE, UNLIMITED, Limits


@dataclass(frozen=True)
class Measure:
    """One figure of a run.

    Attributes:
        name: Its column in a study's tables, and its field of `Summary` if it has one.
        of: Computes it for a run; None where it has no value.
        across_runs: How a sweep summarises it. A share is of the runs in which it is true.
        reached: For a round that may never come: names the measure that tells whether it did.
            A sweep then takes the median, and counts the other runs as later than any round.
        limits: The values that it can take, to which its intervals are cut.
        interval: Its 95% interval within one run, for `Summary.intervals`.
        label: With one, it has a row in the summary's listing, and needs a field of `Summary`.
        meaning: A sentence that explains it, wherever it is shown.
        sweep_heading: With one, it has a column in a sweep's listing of figures per round.
        design_heading: With one, `designs` compares it, under that name.
        exact_if: Names a measure that is false where this one is only a lower bound.
        if_unproven: Which way it errs where the optimum is not proven.
        summary_column: Its column in a sweep's `summary`, if that is not its name.
    """

    name: str
    of: Callable[[Analysis], float | bool | None]
    across_runs: Literal["mean", "share"] | None = "mean"
    limits: Limits = UNLIMITED
    interval: Callable[[Analysis], Range | None] | None = None
    label: str = ""
    meaning: str = ""
    sweep_heading: str = ""
    design_heading: str = ""
    exact_if: str = ""
    reached: str = ""
    if_unproven: Literal["too low", "too high"] | None = None
    summary_column: str = ""

    @property
    def words(self) -> str:
        return self.label or self.name.replace("_", " ")

    @property
    def is_share(self) -> bool:
        """Whether it is shown in percent."""
        return self.limits == SHARE or self.across_runs == "share"

    def is_lower_bound_in(self, runs: pd.DataFrame) -> bool:
        """Whether it is only a lower bound in any of these rows of a study's `runs`."""
        return bool(self.exact_if) and not runs[self.exact_if].all()


def mean_or_none(values: "pd.Series[float]") -> float | None:
    mean = float(values.mean())
    return None if math.isnan(mean) else mean


def final_efficiency(run: Analysis) -> float:
    return float(run.final["efficiency"].mean())


def revenue(run: Analysis) -> float:
    return float(run.final["revenue"].mean())


def stranded(run: Analysis) -> float:
    return float(run.final["stranded"].mean())


def share_at_optimum(run: Analysis) -> float | None:
    if not run.history.always_proven:
        return None
    return run.history.rounds_at_optimum / run.record.played


def settled_round(run: Analysis) -> int | None:
    held_for = run.record.played - run.history.last_change + 1
    return run.history.last_change if held_for >= max(run.record.window, 2) else None


def mean_regret(run: Analysis) -> float | None:
    """None unless it is known for every bidder who played."""
    known = [bidder.regret for bidder in run.present if bidder.regret is not None]
    return sum(known) / len(known) if known and len(known) == len(run.present) else None


def exploitability(run: Analysis) -> float | None:
    return mean_or_none(run.gains["gain"])


def exploitability_exact(run: Analysis) -> bool | None:
    return bool(run.gains["exact"].all()) if len(run.gains) else None


def trial_cost(run: Analysis) -> float | None:
    return mean_cost(run.trial_costs, len(run.present))


def surplus(run: Analysis) -> float | None:
    return mean_or_none(pd.Series([bidder.surplus for bidder in run.present], dtype=float))


def is_scheduled(spec: ResolvedScenario) -> bool:
    return any(learner.follows_schedule for learner in learners_at_work(spec))


def _interval_of(column: str, limits: Limits) -> Callable[[Analysis], Range | None]:
    return lambda run: run.long_run.interval(column, limits)


# In the order of a study's columns, which is released.
MEASURES = [
    Measure(
        "final_efficiency",
        final_efficiency,
        limits=SHARE,
        interval=_interval_of("efficiency", SHARE),
        label="efficiency",
        meaning="Welfare, as a share of the best possible.",
        design_heading="efficiency",
        if_unproven="too low",
    ),
    Measure("early_efficiency", lambda run: float(run.early["efficiency"].mean()), limits=SHARE),
    Measure(
        "share_at_optimum",
        share_at_optimum,
        limits=SHARE,
        label="rounds at the optimum",
        meaning="The share of rounds with the best possible welfare.",
    ),
    Measure(
        "settled_round",
        settled_round,
        limits=Limits(least=1.0),
        meaning="The median round from which every bidder keeps its bundle.",
        reached="settled",
        summary_column="settled_round_median",
    ),
    Measure(
        "revenue",
        revenue,
        limits=NOT_NEGATIVE,
        interval=_interval_of("revenue", NOT_NEGATIVE),
        label="revenue",
        meaning="What the seller gets in a round.",
        sweep_heading="revenue",
        design_heading="revenue",
    ),
    Measure(
        "stranded",
        stranded,
        limits=NOT_NEGATIVE,  # unless a resale makes a profit
        interval=_interval_of("stranded", NOT_NEGATIVE),
        label="stranded spending",
        meaning="Money paid for resources that the winner does not use.",
        sweep_heading="stranded",
        design_heading="stranded",
    ),
    Measure(
        "negative_surplus",
        lambda run: float(run.final["negative_surplus"].mean()),
        limits=Limits(most=0.0),
        label="negative surplus",
        meaning="The summed losses of bidders who did worse than by staying out.",
    ),
    Measure(
        "belief_drift",
        lambda run: float(run.final["belief_drift"].mean()),
        limits=NOT_NEGATIVE,
        label="belief drift",
        meaning="How far a round moves the price that a bidder expects.",
    ),
    Measure(
        "mean_regret",
        mean_regret,
        limits=NOT_NEGATIVE,
        label="regret per bidder",
        meaning="What planning for the bids that it met would add, if rivals did not react.",
        sweep_heading="regret",
    ),
    Measure(
        "above_99",
        lambda run: final_efficiency(run) > 0.99,
        across_runs="share",
        meaning="The share of runs with an efficiency above 99%.",
    ),
    Measure(
        "settled",
        lambda run: settled_round(run) is not None,
        across_runs="share",
        meaning="The share of runs in which no bidder's bundle changed in the final rounds.",
    ),
    Measure(
        "any_at_a_loss",
        lambda run: run.bidders_at_a_loss > 0,
        across_runs="share",
        meaning="The share of runs in which some bidder did worse than by staying out.",
    ),
    Measure("clearing_prices", lambda run: run.optimum.clearing_prices, across_runs="share"),
    Measure("optimum_proven", lambda run: run.history.always_proven, across_runs="share"),
    Measure("optimal_welfare", lambda run: run.optimum.benchmark, across_runs=None),
    Measure(
        "exploitability",
        exploitability,
        limits=NOT_NEGATIVE,
        interval=lambda run: gain_interval(run.gains),
        label="exploitability",
        meaning="What a best response would gain the average bidder; 0 in equilibrium.",
        design_heading="exploitability",
        exact_if="exploitability_exact",
    ),
    Measure(
        "surplus",
        surplus,
        label="surplus per bidder",
        meaning="A bidder's utility, less that of staying out.",
        sweep_heading="surplus",
    ),
    Measure(
        "equilibrium_efficiency",
        lambda run: run.equilibrium.efficiency if run.equilibrium else None,
        limits=SHARE,
        meaning="The efficiency of rational bidders who know each other's values.",
    ),
    Measure(
        "equilibrium_revenue",
        lambda run: run.equilibrium.revenue if run.equilibrium else None,
        limits=NOT_NEGATIVE,
        meaning="What rational bidders who know each other's values would pay.",
        sweep_heading="equilibrium revenue",
    ),
    Measure("efficiency_at_least", lambda run: run.final_efficiency_bounds[0], limits=SHARE),
    Measure("efficiency_at_most", lambda run: run.final_efficiency_bounds[1], limits=SHARE),
    Measure("exploitability_exact", exploitability_exact, across_runs="share"),
    Measure("scheduled", lambda run: is_scheduled(run.record.scenario), across_runs="share"),
    Measure(
        "trial_cost",
        trial_cost,
        label="cost of trials",
        meaning="What exploratory bids cost the average bidder; an estimate.",
    ),
    Measure(
        "equilibrium_budgets_may_bind",
        lambda run: run.equilibrium.budgets_may_bind if run.equilibrium else None,
        across_runs="share",
        meaning="The share of runs in which a budget could bind, which the equilibrium ignores.",
    ),
    Measure(
        "welfare_lost",
        lambda run: run.speed.welfare_lost,
        limits=NOT_NEGATIVE,
        meaning="The sum over all rounds of 1 − efficiency: so many rounds' best welfare.",
        if_unproven="too high",
    ),
    Measure(
        "rounds_to_target",
        lambda run: run.speed.rounds_to_target,
        limits=Limits(least=1.0),
        meaning="The median round from which efficiency stays at its target.",
        reached="reached_target",
        if_unproven="too high",
    ),
    Measure(
        "reached_target",
        lambda run: run.speed.rounds_to_target is not None,
        across_runs="share",
        meaning="The share of runs whose efficiency ended at its target.",
        if_unproven="too low",
    ),
]


def measure_named(name: str) -> Measure:
    return led_by(name)[0]


def led_by(*names: str) -> list[Measure]:
    """All the measures, with these first."""
    by_name = {measure.name: measure for measure in MEASURES}
    return [by_name[name] for name in dict.fromkeys([*names, *by_name])]
