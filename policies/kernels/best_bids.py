"""The best whole bid at every money level of one state, found in two ways.

With d ticks in hand, that is the lowest bid z ≤ d with the greatest

    gain(z, d) = F(z) · (won[d − z] − lost[d]),

if that is above `noise`. Both ways take

    won, lost      (levels,) the values after a win and a loss, by the money then left
    chances        (bids,) F(lowest + i)
    first, last    the levels to solve: from `first` up to, but not including, `last`
    bids           (levels,) which holds PASS on entry, and is written

`scan` is the plain one. `test_monotone_search_equals_the_scan` holds the other to it.
"""

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.chances import TIE
from policies.kernels.jit import kernel


@kernel
def scan(
    won: Floats,
    lost: Floats,
    chances: Floats,
    lowest: int,
    first: int,
    last: int,
    noise: float,
    bids: Ints,
    to_beat: Floats,
) -> None:
    """Try every bid at every level. Valid for any belief. `to_beat` is scratch space."""
    for level in range(first, last):
        to_beat[np.uint64(level)] = noise
    for i in range(len(chances)):
        chance, bid = chances[i], lowest + i
        if i > 0 and chance <= chances[i - 1]:
            continue
        # Unsigned indices and selects instead of branches let the compiler vectorise this.
        for level in range(max(first, bid), last):
            d, kept = np.uint64(level), np.uint64(level - bid)
            gain = chance * (won[kept] - lost[d])
            better = gain > to_beat[d]
            bids[d] = bid if better else bids[d]
            to_beat[d] = gain * TIE if better else to_beat[d]


@kernel
def monotone_search(
    won: Floats,
    lost: Floats,
    chances: Floats,
    lowest: int,
    first: int,
    last: int,
    noise: float,
    bids: Ints,
) -> None:
    """Divide and conquer, for log-concave `chances`: the money kept never falls as money rises.

    The proof is in docs/methods.md. It covers only the levels at which some bid gains, so the
    others are left out first: they say nothing about their neighbours.
    """
    gaining = np.empty(last - first, dtype=np.int32)
    count = 0
    for money in range(max(first, lowest), last):
        if won[money - lowest] - lost[money] > noise:
            gaining[count] = money
            count += 1
    best_kept = np.empty(count, dtype=np.int32)
    stride = 1
    while 2 * stride <= count:
        stride *= 2
    while stride > 0:
        for i in range(stride - 1, count, 2 * stride):
            money = gaining[i]
            most = money - lowest
            least = max(most - len(chances) + 1, 0)
            if i >= stride:
                least = max(least, best_kept[i - stride])
            if i + stride < count:
                most = min(most, best_kept[i + stride])
            best, to_beat = most, 0.0
            for kept in range(most, least - 1, -1):
                chance = chances[np.uint64(money - kept - lowest)]
                gain = chance * (won[np.uint64(kept)] - lost[money])
                if gain > to_beat:
                    best, to_beat = kept, gain * TIE
            best_kept[i] = best
            if to_beat > noise * TIE:
                bids[money] = money - best
        stride //= 2
