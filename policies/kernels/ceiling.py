"""An upper bound on the optimal value, from a grid on which the money left is rounded up.

Let `a` be the least utility of one tick, and write the optimal value as V(s, d) = a · d + W(s, d).
W never falls as d rises: a richer bidder can make the same bids, and keeps the difference. So with
⌈d⌉ the least point of the grid that is not below d, and F, r and the next states as in `exact`,

    U(s, d) = L + max(0, max over z ≤ d of F(z) · (U(win, ⌈d − z⌉) + r − a · z − L)),
    L = U(lose, d),

is at least W at every point. The points run down from the endowment in equal steps, so point k has
`top − k · step` ticks, and a bid z leads from it to point k + z // step.

Where there are too many bids to try, they are taken in *ranges*, each at the chance of its highest
bid and the cost of its lowest. That too can only raise U.

`test_the_bound_is_never_below_the_true_loss` holds it above a recursion over raw holdings.
"""

import math
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from policies.kernels.chances import support, win_chance
from policies.kernels.inputs import NO_PASS, PackedBeliefs
from policies.kernels.jit import kernel


class CeilingGrid(NamedTuple):
    top: int  # the endowment, in ticks
    step: int  # between points, in ticks
    tick_worth: float  # a
    highest_bid: int  # no higher one can gain
    most_ranges: int


@kernel
def fill_ceilings(
    beliefs: PackedBeliefs, rewards: Floats, grid: CeilingGrid, ceilings: Floats
) -> None:
    """`ceilings` (states, points) is U. The final states' rows are given, and the rest written."""
    for state in range(len(beliefs.transitions) - 1, -1, -1):
        index, win, lose = beliefs.transitions[state]
        belief = beliefs.components[beliefs.starts[index] : beliefs.starts[index + 1]]
        won, lost, floor = ceilings[win] + rewards[state], ceilings[lose], beliefs.floors[index]
        if floor == NO_PASS:
            ceilings[state] = lost + win_chance(belief, 0.0) * (won - lost)
        else:
            ceilings[state] = lost + _best_gains(belief, floor, won, lost, grid)


@kernel
def _best_gains(belief: Floats, floor: int, won: Floats, lost: Floats, grid: CeilingGrid) -> Floats:
    """(points,) the most that a bid can add to passing."""
    gains = np.zeros(len(lost))
    low, high = support(belief)
    first = math.ceil(min(max(low, floor), grid.highest_bid + 1))
    last = math.ceil(min(max(high, floor), grid.highest_bid))
    width = max((last - first) // grid.most_ranges + 1, 1)
    for bid in range(first, last + 1, width):
        chance, cost = win_chance(belief, float(bid + width - 1)), grid.tick_worth * bid
        after = won[bid // grid.step :]
        for point in range((grid.top - bid) // grid.step + 1):  # those that can afford it
            gains[point] = max(gains[point], chance * (after[point] - cost - lost[point]))
    return gains
