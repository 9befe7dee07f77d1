"""A short cut for the common round: Gaussian beliefs, linear utility, and a budget to spare.

Without a budget each state has one best bid. Its gain is log-concave in the bid, so a walk from
near the mean finds the bid that `policies.kernels.exact` would, from a few chances in place of all.
"""

import math

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.chances import TAIL, normal_cdf
from policies.kernels.inputs import PackedGaussians, Payoffs
from policies.kernels.jit import kernel

BID, SLACK = 0, 1

_CLEARLY = 1 + 1e-9  # gains closer than this are left to the full search and its rule for ties


@kernel
def free_bids(beliefs: PackedGaussians, tick: float, payoffs: Payoffs) -> Ints:
    """(2, states) each state's bid, and its slack level. Empty if the short cut does not apply."""
    links, moments, floors = beliefs.links, beliefs.moments, beliefs.floors
    rewards, utilities, noise = payoffs.rewards, payoffs.utilities, payoffs.noise
    levels, premiums = len(utilities), payoffs.worth.copy()
    found = np.zeros((2, len(premiums)), dtype=np.int64)
    if not payoffs.linear or levels < 2 or utilities[1] == utilities[0]:
        return found[:0]
    for state in range(len(links) - 1, -1, -1):
        index, win, lose = links[state, 0], links[state, 1], links[state, 2]
        mean, sd = moments[index, 0] / tick, moments[index, 1] / tick
        stake = premiums[win] - premiums[lose] + rewards[state]
        reach = max(TAIL * sd, 1e-14 * abs(mean))
        lowest = math.ceil(min(max(mean - reach, floors[index]), levels))
        highest = math.ceil(min(max(mean + reach, floors[index]), levels - 1))
        affordable = stake / (utilities[1] - utilities[0]) - 1
        if lowest > highest or stake - (utilities[lowest] - utilities[0]) <= noise:
            premiums[state] = premiums[lose]
            found[BID, state], found[SLACK, state] = -1, found[SLACK, lose]
            continue
        bid = int(max(min(mean + sd, affordable, highest), lowest))
        gain = _gain(mean, sd, utilities, stake, bid)
        for step in (1, -1):
            start = bid
            while gain > 0 and lowest <= bid + step <= highest:
                other = _gain(mean, sd, utilities, stake, bid + step)
                if other * _CLEARLY < gain:
                    break
                if other < gain * _CLEARLY:
                    return found[:0]
                bid, gain = bid + step, other
            if bid != start:
                break
        if gain <= noise:
            bid, gain = -1, 0.0
        premiums[state], found[BID, state] = premiums[lose] + gain, bid
        found[SLACK, state] = max(bid + found[SLACK, win] if bid >= 0 else 0, found[SLACK, lose])
    return found if found[SLACK, 0] < levels else found[:0]


@kernel
def _gain(mean: float, sd: float, utilities: Floats, stake: float, bid: int) -> float:
    return float(normal_cdf((bid - mean) / sd) * (stake - (utilities[bid] - utilities[0])))
