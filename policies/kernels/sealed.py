"""Local search for bids that all go in at once. Utility is linear in money.

A bid z(j) wins lot j with the chance p(j) = F(z(j)), whatever happens to the others. So the bids,
which together must stay within the budget, add

    expected worth of the holdings − cost · Σ over j of p(j) · z(j).

The expected worth takes one backward pass over the state graph, and is linear in each p(j). The
best z(j), given the rest, is then that of a single auction whose *stake* is the expected worth
with j won less that with j lost. The search improves each bid in turn until none moves.
"""

from typing import NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.chances import COUNT, LOWEST, OFFSET, TIE
from policies.kernels.inputs import PASS
from policies.kernels.jit import kernel

_MOST_SWEEPS = 200


class SealedSale(NamedTuple):
    """A *lot* is a useful resource or, after those, an event."""

    transitions: Ints
    worth: Floats
    rewards: Floats
    chances: Floats  # these two as from `chance_table`
    windows: Ints
    cost: float  # the utility of a tick
    budget: int
    noise: float


@kernel
def expected_worth(sale: SealedSale, wins: Floats, values: Floats) -> float:
    """Of holdings won independently with chances `wins`. Fills in the deciding states' values."""
    for state in range(len(sale.transitions) - 1, -1, -1):
        lot, win, lose = sale.transitions[state]
        stake = values[win] + sale.rewards[state] - values[lose]
        values[state] = values[lose] + wins[lot] * stake
    return float(values[0])


@kernel
def chance_of(sale: SealedSale, lot: int, bid: int) -> float:
    lowest, start, count = sale.windows[lot]
    if bid < lowest or count == 0:
        return 0.0
    return float(sale.chances[start + min(bid - lowest, count - 1)])


@kernel
def improve(sale: SealedSale, bids: Ints) -> float:
    """Improve `bids` in place, one at a time, and return the utility that they add.

    Where the budget holds a bid back, money is also moved between pairs of bids.
    """
    windows = sale.windows
    values, wins = sale.worth.copy(), np.empty(len(windows))
    for lot in range(len(wins)):
        wins[lot] = chance_of(sale, lot, bids[lot] if lot < len(bids) else 0)
    for _ in range(_MOST_SWEEPS):
        moved = held_back = False
        for lot in range(len(bids)):
            wins[lot] = 0.0
            stake = -expected_worth(sale, wins, values)
            wins[lot] = 1.0
            stake += expected_worth(sale, wins, values)
            room = sale.budget - np.maximum(bids, 0).sum() + max(bids[lot], 0)
            best, to_beat = PASS, sale.noise
            for i in range(windows[lot, COUNT]):
                bid = windows[lot, LOWEST] + i
                gain = sale.chances[windows[lot, OFFSET] + i] * (stake - sale.cost * bid)
                if gain > to_beat:
                    if bid > room:
                        held_back = True
                        break
                    best, to_beat = bid, gain * TIE
            moved |= best != bids[lot]
            bids[lot], wins[lot] = best, chance_of(sale, lot, best)
        if held_back and not moved:
            moved = _shift(sale, values, bids, wins)
        if not moved:
            break
    paid = (wins[: len(bids)] * np.maximum(bids, 0)).sum()
    return float(expected_worth(sale, wins, values) - sale.cost * paid)


@kernel
def _shift(sale: SealedSale, values: Floats, bids: Ints, wins: Floats) -> bool:
    """Split the money that two lots share in a better way, if there is one."""
    windows = sale.windows
    corners = np.empty((2, 2))  # the worth is bilinear in the two lots' chances
    for one in range(len(bids)):
        for other in range(len(bids)):
            if one == other or bids[other] <= 0:
                continue
            for wins_one in range(2):
                for wins_other in range(2):
                    wins[one], wins[other] = wins_one, wins_other
                    corners[wins_one, wins_other] = expected_worth(sale, wins, values)
            shared = sale.budget - np.maximum(bids, 0).sum() + max(bids[one], 0) + bids[other]
            before = bids[one]
            best = _pair_value(sale, corners, one, other, before, bids[other])
            for bid in range(
                max(before + 1, windows[one, LOWEST]), windows[one, LOWEST] + windows[one, COUNT]
            ):
                rest = min(shared - bid, bids[other])
                value = _pair_value(sale, corners, one, other, bid, rest)
                if rest >= 0 and value > best + sale.noise:
                    best, bids[one] = value, bid
            if bids[one] != before:
                bids[other] = min(shared - bids[one], bids[other])
            wins[one] = chance_of(sale, one, bids[one])
            wins[other] = chance_of(sale, other, bids[other])
            if bids[one] != before:
                return True
    return False


@kernel
def _pair_value(
    sale: SealedSale, corners: Floats, one: int, other: int, bid: int, rest: int
) -> float:
    """Of bidding `bid` on one lot and `rest` on the other."""
    p, q = chance_of(sale, one, bid), chance_of(sale, other, rest)
    without = corners[0, 0] + q * (corners[0, 1] - corners[0, 0])
    with_it = corners[1, 0] + q * (corners[1, 1] - corners[1, 0])
    return float(without + p * (with_it - without) - sale.cost * (p * bid + q * rest))
