"""Backward induction where the best rival bid matters beyond who wins.

That is so under a second price, where it is paid, and where beliefs depend on the price before.
A *node* is a state, or an auction that a state sits out but whose price still tells. Each node has
a value for each *context*, the range that the price before fell in. Money levels are listed as in
`policies.kernels.exact`, with a row for each context.
"""

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.kernels.chances import MEAN, SD, TIE, WEIGHT, support, win_chance
from policies.kernels.exact import FIRST, SLACK, START
from policies.kernels.jit import kernel

BELIEF, WIN, LOSE = 0, 1, 2  # columns of `nodes`; WIN is −1 where the bidder sits out

# The chance that the best rival bid is m ticks, split by whether a bid of m wins or loses to it.
# The last column, past any price, is for "no rival bid".
YIELDS, HOLDS = 0, 1

FREE = -2  # in place of a given bid


@kernel
def highest_price(components: Floats, starts: Ints) -> float:
    highest = 0.0
    for belief in range(len(starts) - 1):
        highest = max(highest, support(components[starts[belief] : starts[belief + 1]])[1])
    return highest


@kernel
def spread(components: Floats, starts: Ints, odds: Floats) -> None:
    """Fill in odds[belief] (2, prices + 1) for each plain belief."""
    top = odds.shape[2] - 2
    for index in range(len(starts) - 1):
        belief, own = components[starts[index] : starts[index + 1]], odds[index]
        if belief[0, SD] > 0:
            low, high = support(belief)
            own[YIELDS, -1] = below = win_chance(belief, 0.0)
            for price in range(max(int(min(low, top)), 1), int(min(high + 1, top)) + 1):
                chance = win_chance(belief, float(price))
                own[YIELDS, price], below = chance - below, chance
            own[HOLDS, top] = 1 - below
            continue
        for k in range(len(belief)):
            to_tie, to_beat = belief[k - k % 2, MEAN], belief[min(k | 1, len(belief) - 1), MEAN]
            price = int(min(to_tie, top)) if to_beat > 0 else -1
            own[HOLDS if belief[k, MEAN] > to_tie else YIELDS, price] += belief[k, WEIGHT]


@kernel
def spread_rows(weights: Floats, ticks: Floats, tie_share: float, odds: Floats) -> None:
    """Likewise for each row of histogram weights over prices in `ticks`."""
    top = odds.shape[2] - 2
    for row in range(len(weights)):
        scale = 1 / weights[row].sum()
        for k in range(len(ticks)):
            price = np.ceil(ticks[k] - 1e-7)
            share = tie_share if abs(price - ticks[k]) < 1e-7 and price >= 0 else 1.0
            column = int(min(price, top)) if ticks[k] > -1e-7 else -1
            odds[row, YIELDS, column] += scale * weights[row, k] * share
            odds[row, HOLDS, column] += scale * weights[row, k] * (1 - share)


@kernel
def backward_induction(
    nodes: Ints,
    rewards: Floats,
    floors: Ints,
    odds: Floats,
    rows_of: Ints,
    contexts: Ints,
    utilities: Floats,
    linear: bool,
    second_price: bool,
    highest_bid: int,
    noise: float,
    opening_only: bool,
    given: Bids,
    rows: Ints,
    premiums: Floats,
    free_bids: Bids,
) -> tuple[Bids, Floats]:
    """Fills in rows, premiums (nodes, contexts) and free_bids, the bids from the slack level on.

    `rows_of[belief, context]` is a row of `odds`, or −1 past the belief's last context.
    `contexts[belief, m]` is the context that a price of m sets. Final nodes come last, and have
    their worth as premiums. With `given` (nodes, contexts, levels) bids, it values those.
    """
    levels, prices = len(utilities), odds.shape[2] - 1
    deciding = np.count_nonzero(nodes[:, LOSE] >= 0)
    highest_bid = min(highest_bid, levels - 1) if second_price else min(prices, levels - 1)
    won, lost, plain = np.empty(levels), np.zeros(prices), rows_of.shape[1] == 1
    rows[:deciding, SLACK] = levels
    for node in range(deciding - 1 if linear and len(given) == 0 else -1, -1, -1):
        belief, win, lose = nodes[node]
        reach = highest_bid if win >= 0 else -1
        for price in range(reach + 1):
            context = contexts[nodes[win, BELIEF], min(price, prices - 1)]
            spent = utilities[price] - utilities[0]
            won[price] = premiums[win, context] - premiums[lose, 0] + rewards[node] - spent
        for price in range(prices):
            lost[price] = premiums[lose, contexts[nodes[lose, BELIEF], price]] - premiums[lose, 0]
        needed = int(rows[lose, SLACK])
        for context in range(np.count_nonzero(rows_of[belief] >= 0)):
            own = odds[rows_of[belief, context]]
            bid, gain = _choose(own, floors[belief], won, lost, reach, second_price, noise, FREE)
            free_bids[node, context], premiums[node, context] = bid, premiums[lose, 0] + gain
            needed = max(needed, bid + rows[win, SLACK] if bid >= 0 else 0)
        rows[node, SLACK] = min(needed, levels)

    if opening_only:
        _mark_reachable(nodes[:deciding], highest_bid, levels, rows)
    size = 0
    for node in range(deciding):
        rows[node, START] = size
        listed = max(rows[node, SLACK] - rows[node, FIRST], 0)
        size += listed * int(np.count_nonzero(rows_of[nodes[node, BELIEF]] >= 0))
    bids, values = np.empty(size, dtype=np.int32), np.empty(size)

    for node in range(deciding - 1, -1, -1):
        belief, win, lose = nodes[node]
        for money in range(rows[node, FIRST], rows[node, SLACK]):
            unsold = value_of(rows, values, premiums, utilities, lose, 0, money)
            reach = -1 if win < 0 else money if len(given) else min(highest_bid, money)
            for price in range(reach + 1):
                context = contexts[nodes[win, BELIEF], min(price, prices - 1)]
                after = value_of(rows, values, premiums, utilities, win, context, money - price)
                won[price] = after - unsold + rewards[node]
                if plain and won[price] < -noise and len(given) == 0:  # and so at any higher price
                    reach = price
                    break
            for price in range(0 if plain else prices):
                context = contexts[nodes[lose, BELIEF], price]
                after = value_of(rows, values, premiums, utilities, lose, context, money)
                lost[price] = after - unsold
            for context in range(np.count_nonzero(rows_of[belief] >= 0)):
                own = odds[rows_of[belief, context]]
                bid = int(given[node, context, money]) if len(given) else FREE
                bid, gain = _choose(own, floors[belief], won, lost, reach, second_price, noise, bid)
                index = index_of(rows, node, context, money)
                bids[index], values[index] = bid, unsold + gain
    return bids, values


@kernel
def index_of(rows: Ints, node: int, context: int, money: int) -> int:
    listed = rows[node, SLACK] - rows[node, FIRST]
    return int(rows[node, START] + context * listed + money - rows[node, FIRST])


@kernel
def value_of(
    rows: Ints,
    values: Floats,
    premiums: Floats,
    utilities: Floats,
    node: int,
    context: int,
    money: int,
) -> float:
    if money >= rows[node, SLACK]:
        return float(premiums[node, context] + utilities[money])
    return float(values[index_of(rows, node, context, money)])


@kernel
def _choose(
    odds: Floats,
    floor: int,
    won: Floats,
    lost: Floats,
    reach: int,
    second_price: bool,
    noise: float,
    given: int,
) -> tuple[int, float]:
    """The best bid up to `reach`, or the given one, and its expected value.

    `won[m]` and `lost[m]` are the values of a win and of a loss at price m. They, and the result,
    are counted from the value if the resource goes unsold.
    """
    prices = len(lost)
    chance, passing = odds[YIELDS, -1], 0.0
    for price in range(prices):
        if price < floor:  # such a bid is not allowed, so it stands for none
            chance += odds[YIELDS, price] + odds[HOLDS, price]
        else:
            passing += (odds[YIELDS, price] + odds[HOLDS, price]) * lost[price]
    if floor > reach or given == -1:
        return -1, passing
    # Summed over the rival bids that are beaten: what losing to them, and paying them, is worth.
    forgone, paying = 0.0, chance * won[floor]
    best, best_gain, to_beat = -1, 0.0, noise
    for bid in range(floor, reach + 1):
        yields, holds = (odds[YIELDS, bid], odds[HOLDS, bid]) if bid < prices else (0.0, 0.0)
        losing = lost[min(bid, prices - 1)]
        chance += yields
        forgone += yields * losing
        paying += yields * won[bid]
        gain = (paying if second_price else chance * won[bid]) - forgone
        if bid == given:
            return bid, passing + gain
        # Under a second price it bids on for as long as winning would gain, however unlikely.
        truthful = second_price and won[bid] - losing > noise and gain >= best_gain - noise
        if gain > to_beat or truthful:
            best, best_gain, to_beat = (
                bid,
                gain,
                max(gain * TIE, gain + second_price * noise, noise),
            )
        chance += holds
        forgone += holds * losing
        paying += holds * won[bid]
    return best, passing + best_gain


@kernel
def _mark_reachable(nodes: Ints, highest_bid: int, levels: int, rows: Ints) -> None:
    """Set each node's first level to the least money with which a round can arrive there."""
    rows[:, FIRST] = levels
    rows[0, FIRST] = levels - 1
    for node in range(len(nodes)):
        _, win, lose = nodes[node]
        rows[lose, FIRST] = min(rows[lose, FIRST], rows[node, FIRST])
        if win >= 0:
            rows[win, FIRST] = min(rows[win, FIRST], max(rows[node, FIRST] - highest_bid, 0))
