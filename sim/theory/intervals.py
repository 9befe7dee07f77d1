"""95% confidence intervals across independent markets or draws.

For n values with the mean m and the sd s, Student's interval is m ± t · s / √n, where t is the
97.5% point with n − 1 degrees of freedom. `across_seeds` widens it where it passes a limit of the
figure. With x the values' distances from that limit, the far end is then at least

    mean(x) · exp(t · sd(x) / (√n · mean(x)))

from the limit. A share has Wilson's interval. A median's runs from the k-th least value to the
k-th greatest, for the largest k at which fewer than k heads in n tosses has a chance of 2.5% at
most. It assumes nothing about the values, and takes at least six.
"""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr, stdtrit

from policies.arrays import Floats

_ROUNDING = 1e-9  # figures that differ by less than this share of their size are the same


class Limits(NamedTuple):
    """The values that a figure can take."""

    least: float = -math.inf
    most: float = math.inf


UNLIMITED, NOT_NEGATIVE, SHARE = Limits(), Limits(least=0.0), Limits(0.0, 1.0)


class Interval(NamedTuple):
    """A mean and its 95% Student's t interval. The ends are NaN for a single value."""

    mean: float
    low: float
    high: float


class Verdict(StrEnum):
    """What paired differences show. Tables hold these words."""

    HIGHER = "higher"
    LOWER = "lower"
    ALWAYS_HIGHER = "higher in every seed"  # by the same amount, so that there is no interval
    ALWAYS_LOWER = "lower in every seed"
    ZERO = "exactly zero"
    UNCLEAR = "cannot be told from zero"
    NONE = "no verdict"


RISES = (Verdict.HIGHER, Verdict.ALWAYS_HIGHER)
FALLS = (Verdict.LOWER, Verdict.ALWAYS_LOWER)
BY_INTERVAL = (Verdict.HIGHER, Verdict.LOWER)
IN_EVERY_SEED = (Verdict.ALWAYS_HIGHER, Verdict.ALWAYS_LOWER)


def interval(values: ArrayLike) -> Interval:
    """Missing values are left out."""
    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    if len(sample) < 2:
        return Interval(float(sample[0]) if len(sample) else math.nan, math.nan, math.nan)
    mean = float(sample.mean())
    half_width = float(stdtrit(len(sample) - 1, 0.975) * sample.std(ddof=1)) / math.sqrt(
        len(sample)
    )
    return Interval(mean, mean - half_width, mean + half_width)


def share_interval(flags: ArrayLike) -> Interval:
    """Wilson's 95% interval for a share, which stays within 0 and 1."""
    sample = np.asarray(flags, dtype=float)
    sample = sample[~np.isnan(sample)]
    if len(sample) < 2:
        return interval(sample)
    share, spread = float(sample.mean()), 1.959964**2 / len(sample)
    half_width = math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = ((share + spread / 2 + sign * half_width) / (1 + spread) for sign in (-1, 1))
    return Interval(share, min(max(low, 0.0), share), max(min(high, 1.0), share))


def median_interval(values: ArrayLike) -> Interval:
    """The median in place of the mean. A value may be infinite, and then so may the ends."""
    sample = np.sort(np.asarray(values, dtype=float))
    sample = sample[~np.isnan(sample)]
    median = float(np.median(sample)) if len(sample) else math.nan
    k = int((bdtr(np.arange(len(sample)), len(sample), 0.5) <= 0.025).sum())
    if k == 0:
        return Interval(median, math.nan, math.nan)
    return Interval(median, float(sample[k - 1]), float(sample[-k]))


def across_seeds(values: ArrayLike, limits: Limits = UNLIMITED) -> Interval:
    """The interval for a mean over seeds, within the `limits` of the figure.

    A figure whose t interval passes a limit is mostly near it and now and then far from it, and a
    few seeds tend to miss the far ones. So the other end then reaches further.
    """
    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    plain = _unless_constant(sample)
    if math.isnan(plain.low):
        return plain
    cut = within(plain, limits, sample)
    low, high = plain.low, plain.high
    if cut.low > plain.low:
        high = max(high, limits.least + _furthest_mean(sample - limits.least))
    if cut.high < plain.high:
        low = min(low, limits.most - _furthest_mean(limits.most - sample))
    return within(Interval(plain.mean, low, high), limits, sample)


def _unless_constant(sample: Floats) -> Interval:
    """Student's interval, or none where every seed gave the same.

    A figure that differs in one seed of ten does that in a third of all studies of ten seeds.
    """
    found = interval(sample)
    if len(sample) < 2 or np.ptp(sample) <= _ROUNDING * np.abs(sample).max():
        return Interval(found.mean, math.nan, math.nan)
    return found


def _furthest_mean(distances: Floats) -> float:
    """The upper end of a t interval for the logarithm of their mean, by the delta method."""
    distances = np.maximum(distances, 0.0)
    mean = float(distances.mean())
    if mean == 0:
        return 0.0
    relative_error = float(distances.std(ddof=1)) / math.sqrt(len(distances)) / mean
    degrees = max(len(distances) - 1, 4)  # with fewer, the end could be 300,000 times the mean
    return mean * math.exp(stdtrit(degrees, 0.975) * relative_error)


def within(found: Interval, limits: Limits, sample: Floats) -> Interval:
    """Cut to those of the limits that the sample respects."""
    slack = _ROUNDING * np.abs(sample).max()
    low, high = found.low, found.high
    if sample.min() >= limits.least - slack:
        low = min(max(low, limits.least), found.mean)
    if sample.max() <= limits.most + slack:
        high = max(min(high, limits.most), found.mean)
    return Interval(found.mean, low, high)


def paired(
    differences: ArrayLike, scale: float, limits: Limits = UNLIMITED
) -> tuple[Interval, Verdict]:
    """The interval for paired differences between figures of about this size, and its verdict.

    Where all are the same there is no interval, and the verdict speaks only for these seeds.
    The `limits` are those of the figures.
    """
    sample = np.asarray(differences, dtype=float)
    sample = sample[~np.isnan(sample)]
    widest = limits.most - limits.least
    found = _unless_constant(sample)
    bare = Interval(found.mean, math.nan, math.nan)
    if not len(sample):
        return bare, Verdict.NONE
    found = within(found, Limits(-widest, widest), sample)
    rounding = _ROUNDING * max(scale, abs(found.mean))
    if np.abs(sample).max() <= rounding:
        return bare, Verdict.ZERO
    if len(sample) > 1 and np.ptp(sample) <= rounding:
        return bare, Verdict.ALWAYS_HIGHER if found.mean > 0 else Verdict.ALWAYS_LOWER
    if found.low > 0:
        return found, Verdict.HIGHER
    return found, Verdict.LOWER if found.high < 0 else Verdict.UNCLEAR


def by_signs(before: Floats, after: Floats, level: float) -> Verdict:
    """The sign test of paired values, which may be infinite. Ties tell nothing."""
    rises, falls = int((after > before).sum()), int((after < before).sum())
    if rises + falls == 0:
        return Verdict.ZERO if np.isfinite(after).all() else Verdict.UNCLEAR
    if 2 * bdtr(min(rises, falls), rises + falls, 0.5) > level:
        return Verdict.UNCLEAR
    return Verdict.HIGHER if rises > falls else Verdict.LOWER
