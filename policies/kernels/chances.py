"""The chance F(z) that a bid of z ticks wins.

A belief is an array (components, 3), whose rows are (weight, mean, sd) in ticks:

    F(z) = Σ over the rows of weight · Φ((z − mean) / sd).

A row with sd 0 is a step: a bid of `mean` ticks or more wins its weight. Steps come in rising order
and are never mixed with Gaussians. A histogram has two for each price, to tie it and to beat it.
"""

import math

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.inputs import PackedBeliefs
from policies.kernels.jit import kernel

WEIGHT, MEAN, SD = 0, 1, 2

# The columns of a `chance_table`'s windows: the lowest bid worth considering, where its chance
# stands, and how many such bids there are.
LOWEST, OFFSET, COUNT = 0, 1, 2

ONE_OVER_ROOT_2 = 0.7071067811865476
PEAK_DENSITY = 0.3989422804014327  # of the standard normal

# This many sd below the mean a bid gains less than rounding noise; this many above, Φ is 1.0.
TAIL = 8.3

# A higher bid must be better by this factor, so that rounding never breaks a tie upward.
TIE = 1 + 1e-12


@kernel
def normal_cdf(x: float) -> float:
    return 0.5 * math.erfc(-x * ONE_OVER_ROOT_2)


@kernel
def win_chance(belief: Floats, bid: float) -> float:
    chance = 0.0
    for k in range(len(belief)):
        if belief[k, SD] > 0:
            chance += belief[k, WEIGHT] * normal_cdf((bid - belief[k, MEAN]) / belief[k, SD])
        elif bid >= belief[k, MEAN]:
            chance += belief[k, WEIGHT]
    return chance


@kernel
def support(belief: Floats) -> tuple[float, float]:
    """Bids below the first amount never win, and bids above the second win no more often."""
    low, high = math.inf, -math.inf
    for k in range(len(belief)):
        half_width = TAIL * belief[k, SD]
        if half_width > 0:
            half_width = max(
                half_width, 1e-14 * abs(belief[k, MEAN])
            )  # a tiny sd must still leave the mean
        low = min(low, belief[k, MEAN] - half_width)
        high = max(high, belief[k, MEAN] + half_width)
    return max(low, 0.0), max(high, 0.0)


@kernel
def chance_table(beliefs: PackedBeliefs, levels: int) -> tuple[Floats, Ints]:
    """The winning chances of every whole bid worth considering, for each belief.

    Returns the chances end to end, and the windows (beliefs, 3) that say where each belief's are.
    """
    components, starts, floors = beliefs.components, beliefs.starts, beliefs.floors
    windows = np.empty((len(starts) - 1, 3), dtype=np.int64)
    size = 0
    for index in range(len(windows)):
        low, high = support(components[starts[index] : starts[index + 1]])
        low, high = max(low, floors[index]), max(high, floors[index])
        lowest = math.ceil(min(low, levels))
        windows[index, LOWEST] = lowest
        windows[index, OFFSET] = size
        windows[index, COUNT] = math.ceil(min(high, levels - 1)) + 1 - lowest
        size += windows[index, COUNT]
    chances = np.empty(size)
    for index in range(len(windows)):
        belief = components[starts[index] : starts[index + 1]]
        lowest, start = windows[index, LOWEST], windows[index, OFFSET]
        passed, total = 0, 0.0
        for i in range(windows[index, COUNT]):
            if belief[0, SD] > 0:
                total = win_chance(belief, float(lowest + i))
            else:
                while passed < len(belief) and belief[passed, MEAN] <= lowest + i:
                    total += belief[passed, WEIGHT]
                    passed += 1
            chances[start + i] = total
    return chances, windows
