"""Backward induction over whole ticks, where only who wins matters.

With W and L the next values after a win and a loss, and r what a win adds at once,

    V(d) = L(d) + max(0, max over z ≤ d of F(z) · (W(d − z) + r − L(d))).

Where utility is linear in money, a state has a *slack* level from which the budget never binds.
From there on the bid is constant, and V(d) = premium + utility(d), where the state's *premium* is
what its holdings and the auctions to come add. Those are found first, with no levels. Only the
levels below are then listed, state after state, in one array of bids and one of values.
`rows` (states, 4) says where:

    START  the index of a state's first listed level
    FIRST  that level; the ones below cannot be reached
    SLACK  the slack level, at which the listing ends
    BID    the bid from there on

The plain twin is a recursion over raw holdings in tests/reference.py, and
`test_equals_brute_force_over_raw_holdings` holds the two together.
"""

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.kernels.best_bids import monotone_search, scan
from policies.kernels.chances import COUNT, LOWEST, OFFSET, SD, TIE, chance_table
from policies.kernels.inputs import NO_PASS, PASS, PackedBeliefs, Payoffs
from policies.kernels.jit import kernel

START, FIRST, SLACK, BID = 0, 1, 2, 3


@kernel
def backward_induction(
    beliefs: PackedBeliefs, payoffs: Payoffs, opening_only: bool, search_from: int
) -> tuple[Ints, Bids, Floats, Floats]:
    """Returns the rows (states, 4), the listed bids and values, and the premiums (states,).

    With `opening_only`, levels that cannot be reached from the opening state are left out. The
    monotone search replaces the scan where there are at least `search_from` bids to try.
    """
    transitions, starts = beliefs.transitions, beliefs.starts
    rewards, utilities, noise = payoffs.rewards, payoffs.utilities, payoffs.noise
    levels = len(utilities)
    rows, premiums = np.zeros((len(payoffs.worth), 4), dtype=np.int64), payoffs.worth.copy()
    chances, windows = chance_table(beliefs, levels)
    if payoffs.linear:
        _solve_without_budget(beliefs, payoffs, chances, windows, rows, premiums)
    else:
        for state in range(len(transitions)):
            rows[state, SLACK] = levels
    if opening_only:
        _mark_reachable(transitions, windows, levels, rows)
    size = 0
    for state in range(len(transitions)):
        rows[state, START] = size
        size += max(rows[state, SLACK] - rows[state, FIRST], 0)
    bids, values = np.empty(size, dtype=np.int32), np.empty(size)
    if size == 0:
        return rows, bids, values, premiums

    tick_worth = utilities[-1] - utilities[0]
    for money in range(1, levels):
        tick_worth = min(tick_worth, utilities[money] - utilities[money - 1])
    won, lost, scratch = np.empty(levels), np.empty(levels), np.empty(levels)
    best = np.empty(levels, dtype=np.int64)
    for state in range(len(transitions) - 1, -1, -1):
        first, last = rows[state, FIRST], rows[state, SLACK]
        if first >= last:
            continue
        belief, win, lose = transitions[state]
        lowest, start, count = windows[belief]
        least_kept = max(first - max(lowest + count - 1, 0), 0)
        _expand(rows, values, premiums, utilities, win, least_kept, last, won)
        _expand(rows, values, premiums, utilities, lose, first, last, lost)
        if rewards[state] != 0:
            for level in range(least_kept, last):
                won[level] += rewards[state]

        stake = 0.0
        for level in range(first, last):
            d = np.uint64(level)  # spares Numba's check for negative indices
            stake = max(stake, won[d] - lost[d])
            best[d] = PASS
        count = _bids_worth_trying(chances, start, count, stake, tick_worth)
        tried = chances[start : start + count]
        part = starts[belief]
        gaussian = starts[belief + 1] == part + 1 and beliefs.components[part, SD] > 0
        if beliefs.floors[belief] == NO_PASS:
            best[first:last] = 0
        elif gaussian and count >= search_from:
            monotone_search(won, lost, tried, lowest, first, last, noise, best)
        else:
            scan(won, lost, tried, lowest, first, last, noise, best, scratch)

        offset = rows[state, START] - first
        for level in range(first, last):
            bid, value = best[np.uint64(level)], lost[np.uint64(level)]
            if bid != PASS:
                value += tried[np.uint64(bid - lowest)] * (won[np.uint64(level - bid)] - value)
            bids[np.uint64(offset + level)], values[np.uint64(offset + level)] = bid, value
    return rows, bids, values, premiums


@kernel
def _solve_without_budget(
    beliefs: PackedBeliefs,
    payoffs: Payoffs,
    chances: Floats,
    windows: Ints,
    rows: Ints,
    premiums: Floats,
) -> None:
    """Fill in each state's premium, and its bid and slack level."""
    transitions = beliefs.transitions
    rewards, utilities, noise = payoffs.rewards, payoffs.utilities, payoffs.noise
    for state in range(len(transitions) - 1, -1, -1):
        belief, win, lose = transitions[state]
        lowest, start = windows[belief, LOWEST], windows[belief, OFFSET]
        stake = premiums[win] - premiums[lose] + rewards[state]
        bid, best_gain, to_beat = PASS, 0.0, noise
        for i in range(windows[belief, COUNT]):
            surplus = stake - (utilities[lowest + i] - utilities[0])
            if surplus <= to_beat:
                break
            gain = chances[start + i] * surplus
            if gain > to_beat:
                bid, best_gain, to_beat = lowest + i, gain, gain * TIE
        if beliefs.floors[belief] == NO_PASS:
            bid, best_gain = 0, chances[start] * stake
        premiums[state] = premiums[lose] + best_gain
        needed = bid + rows[win, SLACK] if bid != PASS else 0
        rows[state, SLACK] = min(max(needed, rows[lose, SLACK]), len(utilities))
        rows[state, BID] = bid


@kernel
def _mark_reachable(transitions: Ints, windows: Ints, levels: int, rows: Ints) -> None:
    """Set each state's first level to the least money with which a round can arrive there."""
    for state in range(len(rows)):
        rows[state, FIRST] = levels - 1 if state == 0 else levels
    for state in range(len(transitions)):
        least = rows[state, FIRST]
        if least == levels:
            continue
        belief, win, lose = transitions[state]
        rows[lose, FIRST] = min(rows[lose, FIRST], least)
        highest_bid = rows[state, BID]
        if least < rows[state, SLACK]:
            highest_bid = max(windows[belief, LOWEST] + windows[belief, COUNT] - 1, 0)
        if highest_bid != PASS:
            rows[win, FIRST] = min(rows[win, FIRST], max(least - highest_bid, 0))


@kernel
def _expand(
    rows: Ints,
    values: Floats,
    premiums: Floats,
    utilities: Floats,
    state: int,
    first: int,
    last: int,
    out: Floats,
) -> None:
    """Write a state's values at the levels from `first` up to `last` into `out[level]`."""
    offset, slack = rows[state, START] - rows[state, FIRST], rows[state, SLACK]
    premium = premiums[state]
    for money in range(first, min(slack, last)):
        out[np.uint64(money)] = values[np.uint64(offset + money)]
    for money in range(max(slack, first), last):
        out[np.uint64(money)] = premium + utilities[np.uint64(money)]


@kernel
def _bids_worth_trying(
    chances: Floats, start: int, count: int, stake: float, tick_worth: float
) -> int:
    """Stop at the bid where even winning for certain would not repay one more tick."""
    for i in range(count):
        if (1 - chances[start + i]) * stake < chances[start + i] * tick_worth:
            return i + 1
    return count
