"""Which measures differ between the combinations of a sweep's settings, and which differs most.

Two combinations are compared by their differences seed by seed. Since we look for the largest of
many, a difference is *established* only if it passes a t test at 5% shared among all the pairs and
measures (Bonferroni), or is the same in each of several seeds.

Its *size* is the difference over the larger of the two means, which makes it free of units. So that
a figure near 0 does not win by going to 0, that divisor is at least a tenth of the optimal welfare.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd
from scipy.special import stdtrit

from sim.results.measures import Measure, measure_named
from sim.theory.intervals import Interval, Verdict, paired

COMPARED = ("final_efficiency", "revenue", "exploitability", "surplus", "stranded")

_LEAST_DIVISOR = 0.1
_MOST_EXTREMES = 5  # so many of the lowest means are each compared with as many of the highest


class Change(NamedTuple):
    """From one combination to a later one. They are given by their places in the sweep."""

    measure: Measure
    before: int
    after: int
    difference: Interval  # its plain 95% interval
    size: float


def established_changes(combinations: Sequence[pd.DataFrame]) -> list[Change]:
    """Each measure's largest established change, the largest first.

    Args:
        combinations: The rows of each in a sweep's `runs`.
    """
    by_seed = [runs.set_index("seed") for runs in combinations]
    tests = len(COMPARED) * math.comb(len(by_seed), 2)
    found = []
    for measure in (measure_named(name) for name in COMPARED if name in by_seed[0]):
        means = pd.Series([runs[measure.name].mean() for runs in by_seed], dtype=float)
        ranked = list(means.dropna().sort_values(kind="stable").index)
        extremes = itertools.product(ranked[:_MOST_EXTREMES], ranked[-_MOST_EXTREMES:])
        pairs = sorted({(min(pair), max(pair)) for pair in extremes if pair[0] != pair[1]})
        changes = [_change(measure, by_seed, *pair, tests) for pair in pairs]
        if any(changes):
            found.append(max(filter(None, changes), key=lambda change: change.size))
    return sorted(found, key=lambda change: -change.size)


def _change(
    measure: Measure, by_seed: Sequence[pd.DataFrame], before: int, after: int, tests: int
) -> Change | None:
    old, new = (by_seed[place][measure.name].astype(float) for place in (before, after))
    differences = (new - old).dropna()
    if len(differences) < 2:
        return None
    scale = 1.0 if measure.is_share else float(by_seed[before]["optimal_welfare"].mean())
    difference, verdict = paired(differences, scale, measure.limits)
    error = differences.std() / math.sqrt(len(differences))
    needed = error * stdtrit(len(differences) - 1, 1 - 0.025 / tests)
    if verdict == Verdict.ZERO or abs(difference.mean) <= needed:
        return None
    # What is only a lower bound cannot be shown to be the lower of two.
    if _is_lower_bound(measure, by_seed[before if difference.mean > 0 else after]):
        return None
    divisor = max(abs(old.mean()), abs(new.mean()), _LEAST_DIVISOR * scale)
    return Change(measure, before, after, difference, abs(difference.mean) / divisor)


def _is_lower_bound(measure: Measure, runs: pd.DataFrame) -> bool:
    """Efficiency is one too, where an optimum is not proven."""
    if measure.name == "final_efficiency":
        return not runs["optimum_proven"].all()
    return measure.is_lower_bound_in(runs)
