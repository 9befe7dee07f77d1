"""Confidence intervals across independent markets or draws."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


class Interval(NamedTuple):
    """A mean and its 95% Student's t interval. The ends are NaN for a single value."""

    mean: float
    low: float
    high: float


def interval(values: ArrayLike) -> Interval:
    """Missing values are left out."""
    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    if len(sample) < 2:
        return Interval(float(sample[0]) if len(sample) else math.nan, math.nan, math.nan)
    mean = float(sample.mean())
    reach = float(stdtrit(len(sample) - 1, 0.975) * sample.std(ddof=1)) / math.sqrt(len(sample))
    return Interval(mean, mean - reach, mean + reach)


def share_interval(flags: ArrayLike) -> Interval:
    """Wilson's 95% interval for a share, which stays within 0 and 1."""
    sample = np.asarray(flags, dtype=float)
    sample = sample[~np.isnan(sample)]
    if len(sample) < 2:
        return interval(sample)
    share, spread = float(sample.mean()), 1.959964**2 / len(sample)
    reach = math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = ((share + spread / 2 + sign * reach) / (1 + spread) for sign in (-1, 1))
    return Interval(share, min(max(low, 0.0), share), max(min(high, 1.0), share))


def paired(differences: ArrayLike, scale: float) -> tuple[Interval, str]:
    """The interval for paired differences between figures of about this size, and its verdict.

    Where all are the same, the markets did not vary, and so say nothing about other markets.
    """
    sample = np.asarray(differences, dtype=float)
    sample, found = sample[~np.isnan(sample)], interval(sample)
    if len(sample) and not sample.any():
        return found, "exactly zero"
    if not len(sample) or (
        len(sample) > 1 and np.ptp(sample) <= 1e-9 * max(scale, abs(found.mean))
    ):
        return Interval(found.mean, math.nan, math.nan), "no verdict"
    verdict = (
        "higher" if found.low > 0 else "lower" if found.high < 0 else "cannot be told from zero"
    )
    return found, verdict
