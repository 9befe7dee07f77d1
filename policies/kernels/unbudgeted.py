"""A short cut for the common round: Gaussian beliefs, linear utility, and a budget to spare.

Without a budget, a state's value is its *premium* P plus the utility of the money, and it has one
best bid. With r what a win adds at once, and stake = P(after a win) + r − P(after a loss),

    P = P(after a loss) + max(0, max over z of F(z) · (stake − utility(z))).

That gain is log-concave in z, so a walk from near the mean finds the best bid from a few chances in
place of all. A state's *slack* is the money that pays for all the bids that can follow it.

The plain twin is `policies.kernels.exact`, which takes over wherever this does not apply.
`test_the_short_cut_for_ample_budgets_bids_as_the_full_search` holds the two together.
"""

import math

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.chances import TAIL, normal_cdf
from policies.kernels.inputs import PASS, PackedGaussians, Payoffs
from policies.kernels.jit import kernel

_CLEARLY = 1 + 1e-9  # gains closer than this are left to the full search and its rule for ties


@kernel
def free_bids(beliefs: PackedGaussians, tick: float, payoffs: Payoffs) -> tuple[bool, Ints, Ints]:
    """Whether the short cut applies and, if so, each state's bid and slack: both (states,)."""
    transitions, moments, floors = beliefs.transitions, beliefs.moments, beliefs.floors
    rewards, utilities, noise = payoffs.rewards, payoffs.utilities, payoffs.noise
    levels, premiums = len(utilities), payoffs.worth.copy()
    bids, slack = np.zeros(len(premiums), np.int64), np.zeros(len(premiums), np.int64)
    if not payoffs.linear or levels < 2 or utilities[1] == utilities[0]:
        return False, bids, slack
    for state in range(len(transitions) - 1, -1, -1):
        belief, win, lose = transitions[state]
        mean, sd = moments[belief]
        mean, sd = mean / tick, sd / tick
        stake = premiums[win] - premiums[lose] + rewards[state]
        half_width = max(TAIL * sd, 1e-14 * abs(mean))
        lowest = math.ceil(min(max(mean - half_width, floors[belief]), levels))
        highest = math.ceil(min(max(mean + half_width, floors[belief]), levels - 1))
        affordable = stake / (utilities[1] - utilities[0]) - 1
        if lowest > highest or stake - (utilities[lowest] - utilities[0]) <= noise:
            premiums[state], bids[state], slack[state] = premiums[lose], PASS, slack[lose]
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
                    return False, bids, slack
                bid, gain = bid + step, other
            if bid != start:
                break
        if gain <= noise:
            bid, gain = PASS, 0.0
        premiums[state], bids[state] = premiums[lose] + gain, bid
        slack[state] = max(0 if bid == PASS else bid + slack[win], slack[lose])
    return slack[0] < levels, bids, slack


@kernel
def _gain(mean: float, sd: float, utilities: Floats, stake: float, bid: int) -> float:
    return float(normal_cdf((bid - mean) / sd) * (stake - (utilities[bid] - utilities[0])))
