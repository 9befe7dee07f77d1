"""Beliefs as the rows of (weight, mean, sd) that `policies.kernels.chances` describes."""

import math

import numpy as np

from policies.arrays import Floats
from policies.kernels.chances import MEAN, SD, WEIGHT
from policies.kernels.jit import kernel


@kernel
def steps_of(
    prices: Floats, weights: Floats, tie_share: float, tick: float, on_tick: float
) -> Floats:
    """Each price becomes two steps: the lowest bid to tie it, and the lowest to beat it."""
    steps = np.zeros((2 * len(prices), 3))
    for k in range(len(prices)):
        ticks = prices[k] / tick
        tying, beating = 2 * k, 2 * k + 1
        steps[tying, WEIGHT] = weights[k] * tie_share
        steps[tying, MEAN] = max(np.ceil(ticks - on_tick), 0.0)
        steps[beating, WEIGHT] = weights[k] * (1 - tie_share)
        steps[beating, MEAN] = max(np.floor(ticks + on_tick) + 1, 0.0)
    return steps


@kernel
def gaussians_of(moments: Floats, tick: float) -> Floats:
    """From rows of (mean, sd) in money."""
    rows = np.ones((len(moments), 3))
    for k in range(len(rows)):
        mean, sd = moments[k]
        rows[k, MEAN], rows[k, SD] = mean / tick, sd / tick
    return rows


@kernel
def row_moments(weights: Floats, row: int, prices: Floats) -> tuple[float, float]:
    """The mean and sd of a row, with no rival bid counting as 0."""
    total = moment = square = 0.0
    for k in range(len(prices)):
        price, weight = max(prices[k], 0.0), weights[row, k]
        total, moment, square = total + weight, moment + weight * price, square + weight * price**2
    return moment / total, math.sqrt(max(square / total - (moment / total) ** 2, 0.0))
