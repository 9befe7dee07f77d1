"""Backward induction over continuous money, on a few points for each state.

A state's value is taken to be straight lines through its `values` at its `points`. With W and L
those lines for the states after a win and a loss, a *backup* finds the value at one more point d:

    V(d) = L(d) + max(0, max over real z ≤ d of F(z) · (W(d − z) + reward − L(d))).

`bid_search` finds that maximum, and `second_price` its counterpart. The grid methods differ only in
the points that they back up: see `paper_grids` and `bend_grid`.

The plain twin is `policies.kernels.exact`. `test_errors_stay_within_their_bounds` and
`test_fine_grids_approach_the_exact_solver` hold the two together.
"""

import math
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.bid_search import best_bid, interpolate
from policies.kernels.chances import TIE, win_chance
from policies.kernels.inputs import BELIEF, LOSE, NO_PASS, PASS, WIN
from policies.kernels.jit import kernel
from policies.kernels.second_price import expected_gain, whole_bid


class Grids(NamedTuple):
    """A problem and the grids being filled in for it, from the last state to the first."""

    transitions: Ints  # this and the next three as in `PackedBeliefs`
    components: Floats
    starts: Ints
    floors: Ints
    worth: Floats
    rewards: Floats
    second_price: bool
    utilities: Floats  # of money, at even steps from 0 to `top`
    top: float  # the endowment, in ticks
    noise: float
    unsolved: int  # states from here on are final and linear, and come filled in
    points: Floats  # (states, most points) rising amounts of money
    values: Floats  # (states, most points)
    counts: Ints  # (states,) points in use


@kernel
def belief_at(grids: Grids, state: int) -> Floats:
    resource = grids.transitions[state, BELIEF]
    return grids.components[grids.starts[resource] : grids.starts[resource + 1]]


@kernel
def floor_at(grids: Grids, state: int) -> int:
    return max(int(grids.floors[grids.transitions[state, BELIEF]]), 0)


@kernel
def curve(grids: Grids, state: int) -> tuple[Floats, Floats]:
    count = grids.counts[state]
    return grids.points[state, :count], grids.values[state, :count]


@kernel
def value_of(grids: Grids, state: int, money: float) -> float:
    points, values = curve(grids, state)
    return interpolate(points, values, money)


@kernel
def backup(grids: Grids, state: int, money: float) -> float:
    """The state's value at this money, by the best bid against the next states' grids."""
    if state >= len(grids.transitions):  # final, with curved utility: `utilities` has every tick
        below = min(int(money), len(grids.utilities) - 1)
        low, high = grids.utilities[below], grids.utilities[min(below + 1, int(grids.top))]
        return float(grids.worth[state] + low + (high - low) * (money - below))
    lost = value_of(grids, grids.transitions[state, LOSE], money)
    points, values = curve(grids, grids.transitions[state, WIN])
    belief, floor = belief_at(grids, state), float(floor_at(grids, state))
    to_match = lost - grids.rewards[state]
    if grids.floors[grids.transitions[state, BELIEF]] == NO_PASS:
        stake = float(interpolate(points, values, money) - to_match)
        return lost + win_chance(belief, 0.0) * stake
    if grids.second_price:
        return lost + expected_gain(belief, floor, points, values, money, to_match)
    return lost + best_bid(belief, floor, points, values, money, to_match, grids.noise)[1]


@kernel
def add_point(grids: Grids, state: int, money: float) -> int:
    """Back up one more point, keeping the grid in order. Returns its index."""
    value = backup(grids, state, money)
    points, values, index = grids.points[state], grids.values[state], int(grids.counts[state])
    while index > 0 and points[index - 1] > money:
        points[index], values[index] = points[index - 1], values[index - 1]
        index -= 1
    points[index], values[index] = money, value
    grids.counts[state] += 1
    return index


@kernel
def legal_bid(grids: Grids, state: int, money: int) -> int:
    """The better of the two whole bids around the continuous optimum, or PASS."""
    belief, lost = (
        belief_at(grids, state),
        value_of(grids, grids.transitions[state, LOSE], float(money)),
    )
    points, values = curve(grids, grids.transitions[state, WIN])
    floor, lost = floor_at(grids, state), lost - grids.rewards[state]
    if grids.second_price:
        return whole_bid(belief, floor, points, values, money, lost, grids.noise)
    optimum, _ = best_bid(belief, float(floor), points, values, float(money), lost, grids.noise)
    best, to_beat = PASS, grids.noise
    if optimum != PASS:
        for bid in range(math.floor(optimum), min(math.ceil(optimum), money) + 1):
            surplus = interpolate(points, values, float(money - bid)) - lost
            gain = win_chance(belief, float(bid)) * surplus
            if gain > to_beat:
                best, to_beat = bid, gain * TIE
    return best


@kernel
def legal_bids(grids: Grids, state: int, levels: int) -> Ints:
    bids = np.empty(levels, dtype=np.int64)
    for money in range(levels):
        bids[money] = legal_bid(grids, state, money)
    return bids
