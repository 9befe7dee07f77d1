"""One first-price auction, traced from its top bid downward.

A bidder's *rank* is the chance that one of its kind has a lower value. At any bid b, the bidder of
each kind k who makes it must be indifferent to a small cut: the share of its chance to win that it
loses equals the share by which its gain grows. With rivals(k, j) the expected count of kind j among
its rivals, given that all bid at most b,

    Σ over j of rivals(k, j) · d log rank(j) / db = cost'(b) / (stake(k, rank(k)) − cost(b)).

These linear equations fix how quickly each kind's rank falls with the bid. `descend` follows them
in small steps, and fills in bids (steps,) and ranks (steps, kinds). Only the top bid is unknown,
and `first_price` searches for it.
"""

from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from policies.kernels.bid_search import piece_at
from policies.kernels.jit import kernel

# Depth is minus the log of the chance that all bids are lower. An error in the top bid grows as
# exp(depth), so the path is followed as far as floats can tell, and its deepest part is dropped.
_DEEPEST = 36.0
_DEEPEST_KEPT = 22.0
MOST_STEPS = 800
_GONE = 1e-8  # an expected count: the path has passed below all the bids of such a kind


class StakedAuction(NamedTuple):
    """Stakes and costs are in utility."""

    remaining: Floats  # (cases, kinds) each possible count of bidders, by kind
    weights: Floats  # (cases,) the chance of each
    ranks: Floats  # (kinds, knots) increasing to 1
    stakes: Floats  # (kinds, knots) what winning is worth at each rank, before paying
    prices: Floats  # (points,) evenly spread, from below any bid to above any bid
    costs: Floats  # (kinds, points) of paying each price


@kernel
def _read(x: float, xs: Floats, ys: Floats) -> float:
    """As `np.interp`, which is many times slower for one number."""
    if x <= xs[0]:
        return float(ys[0])
    if x >= xs[-1]:
        return float(ys[-1])
    low = piece_at(xs, x)
    return float(ys[low] + (ys[low + 1] - ys[low]) * (x - xs[low]) / (xs[low + 1] - xs[low]))


@kernel
def _cost_and_slope(auction: StakedAuction, kind: int, bid: float) -> tuple[float, float]:
    spacing = auction.prices[1] - auction.prices[0]
    point = min(max(int((bid - auction.prices[0]) / spacing), 0), len(auction.prices) - 2)
    slope = (auction.costs[kind, point + 1] - auction.costs[kind, point]) / spacing
    return auction.costs[kind, point] + slope * (bid - auction.prices[point]), slope


@kernel
def _count_rivals(remaining: Floats, weights: Floats, rivals: Floats, present: Floats) -> None:
    """Fill in the expected count of each kind: in all, and among each kind's rivals."""
    for kind in range(len(present)):
        present[kind] = 0.0
        for case in range(len(remaining)):
            present[kind] += weights[case] * remaining[case, kind]
        for other in range(len(present)):
            pairs = 0.0
            for case in range(len(remaining)):
                others = remaining[case, other] - (other == kind)
                pairs += weights[case] * remaining[case, kind] * others
            rivals[kind, other] = pairs / present[kind]


@kernel
def _eliminate(system: Floats) -> None:
    """Solve linear equations in place. The last column is their right side, and then the answer.

    `np.linalg.solve` takes longer to call than this takes to run.
    """
    size = len(system)
    for column in range(size):
        pivot = column
        for row in range(column, size):
            if abs(system[row, column]) > abs(system[pivot, column]):
                pivot = row
        divisor = system[pivot, column]
        for entry in range(size + 1):
            scaled = system[pivot, entry] / divisor
            system[pivot, entry] = system[column, entry]
            system[column, entry] = scaled
        for row in range(size):
            factor = system[row, column] if row != column else 0.0
            for entry in range(size + 1):
                system[row, entry] -= factor * system[column, entry]


@kernel
def _solve_falls(equations: Floats, scratch: Floats, falls: Floats) -> None:
    """Each kind's fall in log rank. A kind whose rank would have to rise does not bid this high."""
    size = len(falls)
    for _ in range(size + 1):
        for row in range(size):
            for column in range(size + 1):
                scratch[row, column] = equations[row, column]
        _eliminate(scratch)
        lowest = 0
        for kind in range(size):
            falls[kind] = scratch[kind, size]
            if falls[kind] < falls[lowest]:
                lowest = kind
        if not falls[lowest] < -1e-14:
            return
        _stay_out(equations, lowest)


@kernel
def _stay_out(equations: Floats, kind: int) -> None:
    for column in range(equations.shape[1]):
        equations[kind, column] = column == kind


@kernel
def descend(auction: StakedAuction, top: float, bids: Floats, ranks: Floats) -> tuple[int, int]:
    """Fill in the path from this top bid. Returns how many steps to keep, and how many it took."""
    kinds = len(auction.ranks)
    weights = auction.weights.copy()
    rivals, present = np.zeros((kinds, kinds)), np.zeros(kinds)
    equations, scratch = np.zeros((kinds, kinds + 1)), np.zeros((kinds, kinds + 1))
    floor = auction.prices[0]
    bids[0] = top
    for kind in range(kinds):
        ranks[0, kind] = 1.0

    # Each step's falls in log rank and in the bid are first guessed from the step before.
    falls, cut = np.zeros(kinds), 1e-9 * (top - floor)
    depth, stride, kept, length = 0.0, 1e-6, 1, 1
    for step in range(1, MOST_STEPS):
        _count_rivals(auction.remaining, weights, rivals, present)
        for kind in range(kinds):
            rank = ranks[step - 1, kind] * np.exp(-falls[kind] / 2)
            stake = _read(rank, auction.ranks[kind], auction.stakes[kind])
            cost, slope = _cost_and_slope(auction, kind, bids[step - 1] - cut / 2)
            if stake <= cost or present[kind] < _GONE:
                _stay_out(equations, kind)
                continue
            growth = slope * cut / (stake - cost)
            # A further fall lowers the stake. Allowing for that keeps the steps stable.
            lower = _read(rank * (1 - stride / 2), auction.ranks[kind], auction.stakes[kind])
            feedback = growth * 2 * (stake - lower) / (stride * (stake - cost))
            all_rivals = 0.0
            for other in range(kinds):
                equations[kind, other] = rivals[kind, other]
                all_rivals += rivals[kind, other]
            feedback = min(max(feedback, 1e-9), 0.3 * all_rivals)
            equations[kind, kind] -= feedback
            equations[kind, kinds] = growth - feedback * falls[kind]
        _solve_falls(equations, scratch, falls)

        fallen = 0.0
        for kind in range(kinds):
            fallen += present[kind] * falls[kind]
        if not fallen > 1e-13:
            break
        cut *= stride / fallen
        bids[step] = max(bids[step - 1] - cut, floor)
        for kind in range(kinds):
            falls[kind] = max(falls[kind], 0.0) * stride / fallen
            ranks[step, kind] = ranks[step - 1, kind] * np.exp(-falls[kind])
        _reweigh(auction.remaining, weights, falls)

        depth, length = depth + stride, step + 1
        if depth < _DEEPEST_KEPT:
            kept = length
        if bids[step] <= floor or depth > _DEEPEST:
            break
        longer = min(1.3, (0.005 + 0.003 * depth + 0.002 * depth**2) / stride)
        stride, cut = stride * longer, cut * longer
        for kind in range(kinds):
            falls[kind] *= longer
    return kept, length


@kernel
def _reweigh(remaining: Floats, weights: Floats, falls: Floats) -> None:
    """The chance of each case, given that all bids are lower still."""
    total = 0.0
    for case in range(len(remaining)):
        fall = 0.0
        for kind in range(len(falls)):
            fall += remaining[case, kind] * falls[kind]
        weights[case] *= np.exp(-fall)
        total += weights[case]
    for case in range(len(remaining)):
        weights[case] /= total
