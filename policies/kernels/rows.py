"""Beliefs as the rows that `policies.kernels.chances` describes."""

import numpy as np

from policies.arrays import Floats
from policies.kernels.jit import kernel


@kernel
def steps_of(
    prices: Floats, weights: Floats, tie_share: float, tick: float, on_tick: float
) -> Floats:
    """Each price becomes two steps: the lowest bid to tie it, and the lowest to beat it."""
    steps = np.zeros((2 * len(prices), 3))
    for k in range(len(prices)):
        ticks = prices[k] / tick
        steps[2 * k, 0], steps[2 * k, 1] = (
            weights[k] * tie_share,
            max(np.ceil(ticks - on_tick), 0.0),
        )
        steps[2 * k + 1, 0] = weights[k] * (1 - tie_share)
        steps[2 * k + 1, 1] = max(np.floor(ticks + on_tick) + 1, 0.0)
    return steps


@kernel
def gaussians_of(moments: Floats, tick: float) -> Floats:
    """From means and sds in money, end to end."""
    rows = np.ones((len(moments) // 2, 3))
    for k in range(len(rows)):
        rows[k, 1], rows[k, 2] = moments[2 * k] / tick, moments[2 * k + 1] / tick
    return rows
