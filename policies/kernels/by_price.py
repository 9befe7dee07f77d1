"""Backward induction where the best rival bid matters beyond who wins.

That is so under a second price, where it is paid, and where beliefs depend on the price before.
A *node* is a state, or an auction that a state sits out but whose price still tells. Each node has
a value for each *context*, the range that the price before fell in. Money levels are listed as in
`policies.kernels.exact`, with a row for each context.
"""

from typing import NamedTuple

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.kernels.chances import MEAN, SD, TIE, WEIGHT, support, win_chance
from policies.kernels.exact import FIRST, SLACK, START
from policies.kernels.inputs import NO_PASS, Payoffs
from policies.kernels.jit import kernel

# The columns of `nodes`, whose final nodes come last. Where the bidder sits out, WIN is −1 and
# STATE is the one that it waits in.
BELIEF, WIN, LOSE, STATE = 0, 1, 2, 3

# The chance that the best rival bid is m ticks, split by whether a bid of m wins or loses to it.
# The last column, past any price, is for "no rival bid".
YIELDS, HOLDS = 0, 1

FREE = -2  # in place of a given bid


class Odds(NamedTuple):
    """Beliefs as the chance of each whole price."""

    floors: Ints  # each belief's least allowed bid
    chances: Floats  # (rows, YIELDS or HOLDS, prices + 1)
    rows_of: Ints  # (beliefs, contexts) a row of `chances`, or −1 past the belief's last context
    contexts: Ints  # (beliefs, prices) the context that each price before sets


class Task(NamedTuple):
    """What is asked of `backward_induction`."""

    second_price: bool
    bids_worth: bool  # under a second price, bid all that winning is worth, and not a tick less
    highest_bid: int  # that can pay under a second price
    opening_only: bool  # leave out the levels that cannot be reached from the opening state
    given: Bids  # (nodes, contexts, levels) bids to value, in place of the best; or empty


class Tables(NamedTuple):
    """What it finds for the levels at which the budget cannot bind."""

    rows: Ints  # (nodes, 3) START, FIRST and SLACK
    premiums: Floats  # (nodes, contexts)
    free_bids: Bids  # (nodes, contexts) the bids from the slack level on


class _Auction(NamedTuple):
    floor: int  # the least bid allowed
    reach: int  # the highest to try
    second_price: bool
    bids_worth: bool
    price_tells: bool  # whether the price sets a context that matters to what follows
    noise: float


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
def spread_rows(
    weights: Floats, prices: Floats, tick: float, tie_share: float, odds: Floats
) -> None:
    """Likewise for each row of histogram weights over these prices, which are in money."""
    top = odds.shape[2] - 2
    columns, shares = np.empty(len(prices), dtype=np.uint64), np.empty(len(prices))
    for k in range(len(prices)):
        ticks = prices[k] / tick
        price = np.ceil(ticks - 1e-7)
        shares[k] = tie_share if abs(price - ticks) < 1e-7 and price >= 0 else 1.0
        columns[k] = int(min(price, top)) if ticks > -1e-7 else top + 1
    total = weights[0].sum()
    for row in range(len(weights)):
        own, following = weights[row], weights[min(row + 1, len(weights) - 1)]
        yields, holds = odds[row, YIELDS], odds[row, HOLDS]
        scale, total = 1 / total, 0.0
        for k in range(len(prices)):
            total += following[k]  # a sum takes no time beside other work
            chance, column, share = scale * own[k], columns[k], shares[k]
            yields[column] += chance * share
            holds[column] += chance * (1 - share)


@kernel
def backward_induction(
    nodes: Ints, odds: Odds, payoffs: Payoffs, task: Task
) -> tuple[Ints, Floats, Bids, Bids, Floats]:
    """The three `Tables`, and then the listed bids and values."""
    tables = _blank_tables(nodes, payoffs.worth, odds.rows_of.shape[1])
    rows = tables.rows
    levels, prices = len(payoffs.utilities), odds.chances.shape[2] - 1
    deciding = int(np.count_nonzero(nodes[:, LOSE] >= 0))
    highest_bid = min(task.highest_bid if task.second_price else prices, levels - 1)

    rows[:deciding, SLACK] = levels
    if payoffs.linear and len(task.given) == 0:
        _solve_without_budget(nodes, odds, payoffs, task, highest_bid, tables)
    if task.opening_only:
        _mark_reachable(nodes[:deciding], highest_bid, levels, rows)

    size = 0
    for node in range(deciding):
        rows[node, START] = size
        listed = max(rows[node, SLACK] - rows[node, FIRST], 0)
        size += listed * _count_contexts(odds, nodes[node, BELIEF])
    bids, values = np.empty(size, dtype=np.int32), np.empty(size)

    premiums, utilities, noise = tables.premiums, payoffs.utilities, payoffs.noise
    won, lost = np.empty(levels), np.zeros(prices)
    one_context, follows = odds.rows_of.shape[1] == 1, len(task.given) > 0
    for node in range(deciding - 1, -1, -1):
        belief, win, lose, state = nodes[node]
        floor, contexts = odds.floors[belief], _count_contexts(odds, belief)
        for money in range(rows[node, FIRST], rows[node, SLACK]):
            unsold = value_of(rows, values, premiums, utilities, lose, 0, money)
            reach = money if follows else min(highest_bid, money)
            if win < 0:
                reach = -1
            for price in range(reach + 1):
                context = odds.contexts[nodes[win, BELIEF], min(price, prices - 1)]
                after = value_of(rows, values, premiums, utilities, win, context, money - price)
                won[price] = after - unsold + payoffs.rewards[state]
                if one_context and won[price] < -noise and not follows:  # so at any higher price
                    reach = price
                    break
            for price in range(0 if one_context else prices):
                context = odds.contexts[nodes[lose, BELIEF], price]
                after = value_of(rows, values, premiums, utilities, lose, context, money)
                lost[price] = after - unsold

            auction = _Auction(
                floor, reach, task.second_price, task.bids_worth, not one_context, noise
            )
            for context in range(contexts):
                chances = odds.chances[odds.rows_of[belief, context]]
                given = int(task.given[node, context, money]) if follows else FREE
                bid, gain = _choose(auction, chances, won, lost, given)
                index = index_of(rows, node, context, money)
                bids[index], values[index] = bid, unsold + gain
    return rows, premiums, tables.free_bids, bids, values


@kernel
def _blank_tables(nodes: Ints, worth: Floats, contexts: int) -> Tables:
    """A node's premium starts as what its holdings are worth."""
    premiums = np.empty((len(nodes), contexts))
    for node in range(len(nodes)):
        premiums[node] = worth[nodes[node, STATE]]
    rows = np.zeros((len(nodes), 3), dtype=np.int64)
    return Tables(rows, premiums, np.zeros((len(nodes), contexts), dtype=np.int32))


@kernel
def _solve_without_budget(
    nodes: Ints, odds: Odds, payoffs: Payoffs, task: Task, highest_bid: int, tables: Tables
) -> None:
    """Fill in each node's premiums, its free bids and its slack level."""
    utilities = payoffs.utilities
    rows, premiums = tables.rows, tables.premiums
    prices = odds.chances.shape[2] - 1
    won, lost = np.empty(len(utilities)), np.zeros(prices)
    for node in range(np.count_nonzero(nodes[:, LOSE] >= 0) - 1, -1, -1):
        belief, win, lose, state = nodes[node]
        unsold = premiums[lose, 0]
        reach = highest_bid if win >= 0 else -1
        for price in range(reach + 1):
            context = odds.contexts[nodes[win, BELIEF], min(price, prices - 1)]
            spent = utilities[price] - utilities[0]
            won[price] = premiums[win, context] - unsold + payoffs.rewards[state] - spent
        for price in range(prices):
            lost[price] = premiums[lose, odds.contexts[nodes[lose, BELIEF], price]] - unsold

        price_tells = _is_uneven(premiums[lose]) or (win >= 0 and _is_uneven(premiums[win]))
        floor, noise = odds.floors[belief], payoffs.noise
        auction = _Auction(floor, reach, task.second_price, task.bids_worth, price_tells, noise)
        needed = int(rows[lose, SLACK])
        for context in range(_count_contexts(odds, belief)):
            chances = odds.chances[odds.rows_of[belief, context]]
            bid, gain = _choose(auction, chances, won, lost, FREE)
            tables.free_bids[node, context] = bid
            premiums[node, context] = unsold + gain
            if bid >= 0:
                needed = max(needed, bid + rows[win, SLACK])
        rows[node, SLACK] = min(needed, len(utilities))


@kernel
def _is_uneven(premiums: Floats) -> bool:
    """Whether a node's context matters. After the last auction, for one, it does not."""
    for premium in premiums:  # noqa: SIM110  (Numba compiles no generator)
        if premium != premiums[0]:
            return True
    return False


@kernel
def _count_contexts(odds: Odds, belief: int) -> int:
    count = odds.rows_of.shape[1]
    while odds.rows_of[belief, count - 1] < 0:
        count -= 1
    return int(count)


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
    auction: _Auction, odds: Floats, won: Floats, lost: Floats, given: int
) -> tuple[int, float]:
    """The best bid, or the given one, and its expected value.

    `won[m]` and `lost[m]` are the values of a win and of a loss at price m. They, and the result,
    are counted from the value if the resource goes unsold.
    """
    floor, reach, second_price, bids_worth, price_tells, noise = auction
    if floor == NO_PASS:
        floor, given = 0, 0
    prices = len(lost)
    chance, passing = odds[YIELDS, -1], 0.0
    for price in range(prices if price_tells else min(floor, prices)):
        if price < floor:  # such a bid is not allowed, so it stands for none
            chance += odds[YIELDS, price] + odds[HOLDS, price]
        else:
            passing += (odds[YIELDS, price] + odds[HOLDS, price]) * lost[price]
    if floor > reach or given == -1:
        return -1, passing
    if given == FREE and not second_price and not price_tells:
        return _best_own_bid(auction, odds, won, chance)
    # Summed over the rival bids that are beaten: what losing to them, and paying them, is worth.
    forgone, paying = 0.0, chance * won[floor]
    best, best_gain, to_beat = -1, 0.0, noise
    gained_below = False  # whether a win at the price a tick lower gains
    for bid in range(floor, reach + 1):
        yields, holds = (odds[YIELDS, bid], odds[HOLDS, bid]) if bid < prices else (0.0, 0.0)
        losing = lost[min(bid, prices - 1)]
        chance += yields
        forgone += yields * losing
        paying += yields * won[bid]
        gain = (paying if second_price else chance * won[bid]) - forgone
        if bid == given:
            return bid, passing + gain
        # Under a second price it bids on for as long as winning would gain, however unlikely, and
        # then the price at which it breaks even.
        gains = won[bid] - losing > noise
        breaks_even = bids_worth and gained_below and won[bid] - losing >= -noise
        truthful = second_price and (gains or breaks_even) and gain >= best_gain - noise
        gained_below = gains
        if gain > to_beat or truthful:
            best, best_gain = bid, gain
            to_beat = max(gain * TIE, gain + noise if second_price else gain, noise)
        chance += holds
        forgone += holds * losing
        paying += holds * won[bid]
    return best, passing + best_gain


@kernel
def _best_own_bid(auction: _Auction, odds: Floats, won: Floats, chance: float) -> tuple[int, float]:
    """`_choose` under a first price, if that tells nothing. `chance` is of no rival bid."""
    prices = odds.shape[1] - 1
    best, best_gain, to_beat = -1, 0.0, auction.noise
    for bid in range(auction.floor, auction.reach + 1):
        column = np.uint64(bid)  # which spares the check for a negative index
        if won[column] + auction.noise < to_beat:  # even a sure win; and so at any higher bid
            break
        chance += odds[YIELDS, column] if bid < prices else 0.0
        gain = chance * won[column]
        if gain > to_beat:
            best, best_gain, to_beat = bid, gain, gain * TIE
        chance += odds[HOLDS, column] if bid < prices else 0.0
    return best, best_gain


@kernel
def _mark_reachable(nodes: Ints, highest_bid: int, levels: int, rows: Ints) -> None:
    """Set each node's first level to the least money with which a round can arrive there."""
    rows[:, FIRST] = levels
    rows[0, FIRST] = levels - 1
    for node in range(len(nodes)):
        win, lose = nodes[node, WIN], nodes[node, LOSE]
        rows[lose, FIRST] = min(rows[lose, FIRST], rows[node, FIRST])
        if win >= 0:
            rows[win, FIRST] = min(rows[win, FIRST], max(rows[node, FIRST] - highest_bid, 0))
