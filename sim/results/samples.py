"""A measure across the seeds of a study: its level, and its paired difference from another sample.

Seeds are independent, but runs with the same seed are not. So where several combinations of
settings are pooled, each seed's runs are first reduced to one value: their mean.

A round that may never come is infinite in the runs in which it did not, and has a median wherever
other measures have a mean. Two samples of it are compared by a sign test.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from policies.errors import InputError, unknown
from sim.results.measures import MEASURES, Measure
from sim.theory.intervals import (
    FALLS,
    NOT_NEGATIVE,
    RISES,
    SHARE,
    Interval,
    Verdict,
    across_seeds,
    by_signs,
    median_interval,
    paired,
    share_interval,
)


def measures_in(runs: pd.DataFrame) -> dict[str, Measure]:
    """Those that a sweep summarises, by name. A user's own are known by their columns alone."""
    ours = {measure.name: measure for measure in MEASURES}
    names = runs.columns[list(runs.columns).index("seed") + 1 :]
    found = [ours.get(name) or _users_own(name, runs[name]) for name in names]
    return {measure.name: measure for measure in found if measure.across_runs is not None}


def _users_own(name: str, values: "pd.Series[float]") -> Measure:
    """Its limit of 0 counts only where no value is below it."""
    if pd.api.types.is_bool_dtype(values):
        return Measure(name, lambda run: None, across_runs="share")
    return Measure(name, lambda run: None, limits=NOT_NEGATIVE)


def measure_in(runs: pd.DataFrame, name: str) -> Measure:
    measures = measures_in(runs)
    if name not in measures:
        raise InputError(unknown("measure", name, measures))
    return measures[name]


class SeedSample(NamedTuple):
    measure: Measure
    values: "pd.Series[float]"  # by seed
    too_low: bool = False  # whether they are only lower bounds
    too_high: bool = False
    welfare: float = 0.0  # the markets' optimum, beside which a small amount is only rounding

    def level(self) -> Interval:
        """Its mean, share or median, with the 95% interval."""
        if self.measure.reached:
            return median_interval(self.values)
        if self.measure.across_runs != "share":
            return across_seeds(self.values, self.measure.limits)
        is_binary = np.isin(self.values.dropna(), (0, 1)).all()
        return share_interval(self.values) if is_binary else across_seeds(self.values, SHARE)


def sample_of(measure: Measure, runs: pd.DataFrame, pooled: int = 1) -> SeedSample:
    """From rows of `runs` that hold `pooled` combinations. A seed that lacks one is left out."""
    values = runs[measure.name].to_numpy(dtype=float, na_value=np.nan)
    if measure.reached:
        never = runs[measure.reached].to_numpy(dtype=float, na_value=np.nan) == 0
        values = np.where(never, np.inf, values)
    by_seed = pd.Series(values, index=runs["seed"].to_numpy())
    if pooled > 1:
        groups = by_seed.groupby(level=0, sort=False)
        by_seed = (groups.median() if measure.reached else groups.mean()).where(
            groups.count() == pooled
        )
    errs = measure.if_unproven if measure.if_unproven and not runs["optimum_proven"].all() else None
    return SeedSample(
        measure,
        by_seed,
        too_low=errs == "too low" or measure.is_lower_bound_in(runs),
        too_high=errs == "too high",
        welfare=float(runs["optimal_welfare"].max()) if "optimal_welfare" in runs else 0.0,
    )


class Difference(NamedTuple):
    seeds: int  # that both samples have
    interval: Interval  # a plain 95% one; a difference of medians has no ends
    verdict: Verdict


def difference(before: SeedSample, after: SeedSample, tests: int = 1) -> Difference:
    """Paired by seed. The verdict's 5% is shared among so many `tests`."""
    old, new = (each.to_numpy() for each in before.values.align(after.values))
    known = ~np.isnan(old) & ~np.isnan(new)
    old, new, level = old[known], new[known], 0.05 / tests
    if not len(old):
        return Difference(0, Interval(math.nan, math.nan, math.nan), Verdict.NONE)
    if before.measure.reached:
        found = Interval(float(np.median(new)) - float(np.median(old)), math.nan, math.nan)
        verdict = by_signs(old, new, level)
        if (verdict in RISES and found.mean < 0) or (verdict in FALLS and found.mean > 0):
            verdict = Verdict.UNCLEAR
    else:
        scale = max(np.abs(old).max(), 0.0 if before.measure.is_share else before.welfare / 1000)
        found, verdict = paired(new - old, scale, before.measure.limits)
        if tests > 1 and not math.isnan(found.low):
            error = (new - old).std(ddof=1) / math.sqrt(len(old))
            if abs(found.mean) <= error * stdtrit(len(old) - 1, 1 - level / 2):
                verdict = Verdict.UNCLEAR
    # A lower bound cannot be shown to be the lower of two, nor an upper bound the higher.
    lower, higher = (before, after) if verdict in RISES else (after, before)
    if verdict in RISES + FALLS and (lower.too_low or higher.too_high):
        verdict = Verdict.NONE
    return Difference(len(old), found, verdict)
