"""Which measures differ between the combinations of a sweep's settings, and which differs most.

Two combinations are compared by their differences seed by seed. Since we look for the largest of
many, a difference is *established* only if it passes a t test at 5% shared among all the pairs and
measures (Bonferroni), or is the same in each of several seeds. See `sim.results.samples`.

Its *size* is the difference over the larger of the two means, which makes it free of units. So that
a figure near 0 does not win by going to 0, that divisor is at least a tenth of the optimal welfare.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from sim.results.measures import Measure, measure_named
from sim.results.samples import SeedSample, difference, sample_of
from sim.theory.intervals import FALLS, RISES, Interval

COMPARED = tuple(
    map(measure_named, ("final_efficiency", "revenue", "exploitability", "surplus", "stranded"))
)

_LEAST_DIVISOR = 0.1
_MOST_EXTREMES = 5  # so many of the lowest means are each compared with as many of the highest


class Change(NamedTuple):
    """From one sample to a later one. They are given by their places in a list."""

    measure: Measure
    before: int
    after: int
    difference: Interval  # its plain 95% interval
    size: float


def established_changes(
    combinations: Sequence[pd.DataFrame], measures: Sequence[Measure] = COMPARED
) -> list[Change]:
    """Each measure's largest established change, the largest first.

    Args:
        combinations: The rows of each in a sweep's `runs`.
    """
    found = [
        largest_change([sample_of(measure, runs) for runs in combinations], len(measures))
        for measure in measures
        if measure.name in combinations[0]
    ]
    return sorted(filter(None, found), key=lambda change: -change.size)


def largest_change(samples: Sequence[SeedSample], measures: int) -> Change | None:
    """Among samples of one measure, where it is one of so many that were looked at."""
    levels = pd.Series([sample.level().mean for sample in samples], dtype=float)
    ranked = list(levels.dropna().sort_values(kind="stable").index)
    extremes = itertools.product(ranked[:_MOST_EXTREMES], ranked[-_MOST_EXTREMES:])
    pairs = sorted({(min(pair), max(pair)) for pair in extremes if pair[0] != pair[1]})
    changes = []
    for before, after in pairs:
        measure, tests = samples[before].measure, measures * math.comb(len(samples), 2)
        found = difference(samples[before], samples[after], tests)
        if found.verdict in RISES + FALLS and not math.isnan(found.interval.mean):
            scale = 1.0 if measure.is_share else samples[before].welfare
            divisor = max(abs(levels[before]), abs(levels[after]), _LEAST_DIVISOR * scale)
            size = abs(found.interval.mean) / (1.0 if measure.reached else divisor)
            changes.append(Change(measure, before, after, found.interval, size))
    return max(changes, key=lambda change: change.size, default=None)
