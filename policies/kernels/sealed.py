"""Local search for bids that all go in at once. Utility is linear in money."""

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.chances import TIE
from policies.kernels.jit import kernel

_MOST_SWEEPS = 200


@kernel
def expected_worth(links: Ints, rewards: Floats, wins: Floats, values: Floats) -> float:
    """Of holdings won independently with chances `wins`. Fills in the deciding states' values."""
    for state in range(len(links) - 1, -1, -1):
        lost = values[links[state, 2]]
        stake = values[links[state, 1]] + rewards[state] - lost
        values[state] = lost + wins[links[state, 0]] * stake
    return float(values[0])


@kernel
def chance_of(chances: Floats, windows: Ints, lot: int, bid: int) -> float:
    lowest, start, count = windows[lot, 0], windows[lot, 1], windows[lot, 2]
    return (
        0.0 if bid < lowest or count == 0 else float(chances[start + min(bid - lowest, count - 1)])
    )


@kernel
def improve(
    links: Ints,
    rewards: Floats,
    worth: Floats,
    chances: Floats,
    windows: Ints,
    cost: float,
    budget: int,
    noise: float,
    bids: Ints,
) -> float:
    """Improve `bids` in place, one at a time, and return the utility that they add.

    `cost` is the utility of a tick. Where the budget holds a bid back, money is also moved
    between pairs of bids. Beliefs past the last bid are events'.
    """
    values, wins = worth.copy(), np.empty(len(windows))
    for lot in range(len(wins)):
        wins[lot] = chance_of(chances, windows, lot, bids[lot] if lot < len(bids) else 0)
    for _ in range(_MOST_SWEEPS):
        moved = held_back = False
        for lot in range(len(bids)):
            wins[lot] = 0.0
            stake = -expected_worth(links, rewards, wins, values)
            wins[lot] = 1.0
            stake += expected_worth(links, rewards, wins, values)
            room = budget - np.maximum(bids, 0).sum() + max(bids[lot], 0)
            best, to_beat = -1, noise
            for i in range(windows[lot, 2]):
                bid = windows[lot, 0] + i
                gain = chances[windows[lot, 1] + i] * (stake - cost * bid)
                if gain > to_beat:
                    if bid > room:
                        held_back = True
                        break
                    best, to_beat = bid, gain * TIE
            moved |= best != bids[lot]
            bids[lot], wins[lot] = best, chance_of(chances, windows, lot, best)
        if held_back and not moved:
            moved = _shift(
                links, rewards, values, chances, windows, cost, budget, noise, bids, wins
            )
        if not moved:
            break
    paid = (wins[: len(bids)] * np.maximum(bids, 0)).sum()
    return float(expected_worth(links, rewards, wins, values) - cost * paid)


@kernel
def _shift(
    links: Ints,
    rewards: Floats,
    values: Floats,
    chances: Floats,
    windows: Ints,
    cost: float,
    budget: int,
    noise: float,
    bids: Ints,
    wins: Floats,
) -> bool:
    """Split the money that two lots share in a better way, if there is one."""
    corners = np.empty((2, 2))  # the worth is bilinear in the two lots' chances
    for one in range(len(bids)):
        for other in range(len(bids)):
            if one == other or bids[other] <= 0:
                continue
            for i in range(4):
                wins[one], wins[other] = i // 2, i % 2
                corners[i // 2, i % 2] = expected_worth(links, rewards, wins, values)
            shared = budget - np.maximum(bids, 0).sum() + max(bids[one], 0) + bids[other]
            before = bids[one]
            best = _pair_value(corners, chances, windows, cost, one, other, before, bids[other])
            for bid in range(max(before + 1, windows[one, 0]), windows[one, 0] + windows[one, 2]):
                rest = min(shared - bid, bids[other])
                value = _pair_value(corners, chances, windows, cost, one, other, bid, rest)
                if rest >= 0 and value > best + noise:
                    best, bids[one] = value, bid
            if bids[one] != before:
                bids[other] = min(shared - bids[one], bids[other])
            wins[one] = chance_of(chances, windows, one, bids[one])
            wins[other] = chance_of(chances, windows, other, bids[other])
            if bids[one] != before:
                return True
    return False


@kernel
def _pair_value(
    corners: Floats,
    chances: Floats,
    windows: Ints,
    cost: float,
    one: int,
    other: int,
    bid: int,
    rest: int,
) -> float:
    p, q = chance_of(chances, windows, one, bid), chance_of(chances, windows, other, rest)
    without = corners[0, 0] + q * (corners[0, 1] - corners[0, 0])
    with_it = corners[1, 0] + q * (corners[1, 1] - corners[1, 0])
    return float(without + p * (with_it - without) - cost * (p * bid + q * rest))
