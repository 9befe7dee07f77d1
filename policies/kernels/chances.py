"""The chance that a bid wins.

A belief is rows of (weight, mean, sd). A row with sd 0 is a step: a bid of `mean` ticks or more
wins its weight. Steps come in rising order and are never mixed with Gaussians.
"""

import math

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.inputs import PackedBeliefs
from policies.kernels.jit import kernel

WEIGHT, MEAN, SD = 0, 1, 2

# This many sd below the mean a bid gains less than rounding noise; this many above, Φ is 1.0.
TAIL = 8.3

# A higher bid must be better by this factor, so that rounding never breaks a tie upward.
TIE = 1 + 1e-12


@kernel
def normal_cdf(x: float) -> float:
    return 0.5 * math.erfc(-x * 0.7071067811865476)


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
        reach = TAIL * belief[k, SD]
        if reach > 0:
            reach = max(reach, 1e-14 * abs(belief[k, MEAN]))  # a tiny sd must still leave the mean
        low = min(low, belief[k, MEAN] - reach)
        high = max(high, belief[k, MEAN] + reach)
    return max(low, 0.0), max(high, 0.0)


@kernel
def chance_table(beliefs: PackedBeliefs, levels: int) -> tuple[Floats, Ints]:
    """The winning chances of every whole bid worth considering, for each belief.


    Returns the chances end to end, and (beliefs, 3): the lowest such bid, where its chance
    stands, and how many bids there are.
    """
    components, starts, floors = beliefs.components, beliefs.starts, beliefs.floors
    windows = np.empty((len(starts) - 1, 3), dtype=np.int64)
    size = 0
    for resource in range(len(windows)):
        low, high = support(components[starts[resource] : starts[resource + 1]])
        low, high = max(low, floors[resource]), max(high, floors[resource])
        lowest = math.ceil(min(low, levels))
        windows[resource, 0] = lowest
        windows[resource, 1] = size
        windows[resource, 2] = math.ceil(min(high, levels - 1)) + 1 - lowest
        size += windows[resource, 2]
    chances = np.empty(size)
    for resource in range(len(windows)):
        belief = components[starts[resource] : starts[resource + 1]]
        lowest, start = windows[resource, 0], windows[resource, 1]
        passed, total = 0, 0.0
        for i in range(windows[resource, 2]):
            if belief[0, SD] > 0:
                total = win_chance(belief, float(lowest + i))
            else:
                while passed < len(belief) and belief[passed, MEAN] <= lowest + i:
                    total += belief[passed, WEIGHT]
                    passed += 1
            chances[start + i] = total
    return chances, windows
