"""Backward induction where the best rival bid m matters beyond who wins.

That is so in every plan for a second price, where m is paid, and where beliefs depend on the price
before, so that m tells of later auctions.

Terms:
    node      A state, or an auction that a state sits out but whose price still tells.
    context   The range that the price before fell in. If no belief depends on that, there is one.
              Where the bidder's own wins are kept apart, each range has a second context for them.
    pmf       P(m | c), the chance of each whole m in context c. It is split in two, by whether a
              bid of m would win the tie or lose it.

With W and L the next nodes' values after a win and a loss, r what a win adds at once, and c(m) the
context that a price sets, a bid z with d ticks in hand is worth

    first price     Q(z) = F(z | c) · (W(c(z), d − z) + r) + losing(z)
    second price    Q(z) = Σ over beaten m of P(m | c) · (W(c(m), d − m) + r) + losing(z)

    losing(z) = Σ over the m that beat z of P(m | c) · L(c(m), d).

V(c, d) is the greatest Q(z), or that of a pass. Running sums give Q for every z in one pass.

Money levels are listed as in `policies.kernels.exact`, with a row of them for each context. The
plain twin is a recursion over whole histories of prices in tests/reference_rules.py, and
`test_the_exact_solver_equals_brute_force` holds the two together.
"""

from typing import NamedTuple

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.kernels.chances import MEAN, SD, TIE, WEIGHT, support, win_chance
from policies.kernels.exact import FIRST, SLACK, START
from policies.kernels.inputs import BELIEF, LOSE, NO_PASS, PASS, WIN, Payoffs
from policies.kernels.jit import kernel

# `nodes` has the columns of `transitions` and then STATE. Its final nodes come last. Where the
# bidder sits out, WIN is NO_NODE, and STATE is the one that it waits in.
STATE = 3
NO_NODE = -1
NO_ROW = -1  # of pmfs, past a belief's last context

TIE_WON, TIE_LOST = 0, 1  # the two rows of a pmf
NO_RIVAL = -1  # its last column, past any price: the chance that no rival bids

FREE = -2  # in place of a given bid


class PricePmfs(NamedTuple):
    """Beliefs as the chance of each whole price."""

    floors: Ints  # each belief's least allowed bid
    chances: Floats  # (rows, TIE_WON or TIE_LOST, prices + 1)
    rows_of: Ints  # (beliefs, contexts) a row of `chances`, or NO_ROW
    contexts: Ints  # (beliefs, prices) the context that each price before sets
    after_a_win: Ints  # (beliefs,) how much further on the context is if the bidder paid it


class Task(NamedTuple):
    """What is asked of `backward_induction`."""

    second_price: bool
    bids_worth: bool  # under a second price, bid all that winning is worth, and not a tick less
    highest_bid: int  # that can pay under a second price
    opening_only: bool  # leave out the levels that cannot be reached from the opening state
    given: Bids  # (nodes, contexts, levels) bids to value, in place of the best; or empty


class Unbudgeted(NamedTuple):
    """What `backward_induction` finds for the levels at which the budget cannot bind."""

    rows: Ints  # (nodes, 3) START, FIRST and SLACK
    premiums: Floats  # (nodes, contexts)
    free_bids: Bids  # (nodes, contexts) the bids from the slack level on


class _BiddingTerms(NamedTuple):
    floor: int  # the least bid allowed
    highest: int  # bid to try; PASS where the bidder sits out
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
def fill_pmfs(components: Floats, starts: Ints, pmfs: Floats) -> None:
    """Fill in a pmf (2, prices + 1) for each plain belief."""
    top = pmfs.shape[2] - 2
    for index in range(len(starts) - 1):
        belief, own = components[starts[index] : starts[index + 1]], pmfs[index]
        if belief[0, SD] > 0:
            low, high = support(belief)
            own[TIE_WON, NO_RIVAL] = below = win_chance(belief, 0.0)
            for price in range(max(int(min(low, top)), 1), int(min(high + 1, top)) + 1):
                chance = win_chance(belief, float(price))
                own[TIE_WON, price], below = chance - below, chance
            own[TIE_LOST, top] = 1 - below
            continue
        for k in range(len(belief)):
            tying = k - k % 2  # steps come in pairs, but for an event's one
            to_tie, to_beat = belief[tying, MEAN], belief[min(tying + 1, len(belief) - 1), MEAN]
            price = int(min(to_tie, top)) if to_beat > 0 else NO_RIVAL
            own[TIE_LOST if belief[k, MEAN] > to_tie else TIE_WON, price] += belief[k, WEIGHT]


@kernel
def fill_pmfs_from_rows(
    weights: Floats, prices: Floats, tick: float, tie_share: float, pmfs: Floats
) -> None:
    """Likewise for each row of histogram weights over these prices, which are in money."""
    top = pmfs.shape[2] - 2
    columns, shares = np.empty(len(prices), dtype=np.uint64), np.empty(len(prices))
    for k in range(len(prices)):
        ticks = prices[k] / tick
        price = np.ceil(ticks - 1e-7)
        shares[k] = tie_share if abs(price - ticks) < 1e-7 and price >= 0 else 1.0
        columns[k] = int(min(price, top)) if ticks > -1e-7 else top + 1
    total = weights[0].sum()
    for row in range(len(weights)):
        own, following = weights[row], weights[min(row + 1, len(weights) - 1)]
        tie_won, tie_lost = pmfs[row, TIE_WON], pmfs[row, TIE_LOST]
        scale, total = 1 / total, 0.0
        for k in range(len(prices)):
            total += following[k]  # a sum takes no time beside other work
            chance, column, share = scale * own[k], columns[k], shares[k]
            tie_won[column] += chance * share
            tie_lost[column] += chance * (1 - share)


@kernel
def backward_induction(
    nodes: Ints, pmfs: PricePmfs, payoffs: Payoffs, task: Task
) -> tuple[Ints, Floats, Bids, Bids, Floats]:
    """The fields of `Unbudgeted`, and then the listed bids and values."""
    unbudgeted = _before_solving(nodes, payoffs.worth, pmfs.rows_of.shape[1])
    rows = unbudgeted.rows
    levels, prices = len(payoffs.utilities), pmfs.chances.shape[2] - 1
    deciding = int(np.count_nonzero(nodes[:, LOSE] != NO_NODE))
    highest_bid = min(task.highest_bid if task.second_price else prices, levels - 1)

    rows[:deciding, SLACK] = levels
    if payoffs.linear and len(task.given) == 0:
        _solve_without_budget(nodes, pmfs, payoffs, task, highest_bid, unbudgeted)
    if task.opening_only:
        _mark_reachable(nodes[:deciding], highest_bid, levels, rows)

    size = 0
    for node in range(deciding):
        rows[node, START] = size
        listed = max(rows[node, SLACK] - rows[node, FIRST], 0)
        size += listed * _count_contexts(pmfs, nodes[node, BELIEF])
    bids, values = np.empty(size, dtype=np.int32), np.empty(size)

    premiums, utilities, noise = unbudgeted.premiums, payoffs.utilities, payoffs.noise
    won, lost = np.empty(levels), np.zeros(prices)
    one_context, follows = pmfs.rows_of.shape[1] == 1, len(task.given) > 0
    for node in range(deciding - 1, -1, -1):
        belief, win, lose, state = nodes[node]
        floor, contexts = pmfs.floors[belief], _count_contexts(pmfs, belief)
        for money in range(rows[node, FIRST], rows[node, SLACK]):
            unsold = value_of(rows, values, premiums, utilities, lose, 0, money)
            highest = money if follows else min(highest_bid, money)
            if win == NO_NODE:
                highest = PASS
            for price in range(highest + 1):
                context = _context_after_a_win(pmfs, nodes[win, BELIEF], price)
                after = value_of(rows, values, premiums, utilities, win, context, money - price)
                won[price] = after - unsold + payoffs.rewards[state]
                if one_context and won[price] < -noise and not follows:  # so at any higher price
                    highest = price
                    break
            for price in range(0 if one_context else prices):
                context = pmfs.contexts[nodes[lose, BELIEF], price]
                after = value_of(rows, values, premiums, utilities, lose, context, money)
                lost[price] = after - unsold

            bidding = _BiddingTerms(
                floor, highest, task.second_price, task.bids_worth, not one_context, noise
            )
            for context in range(contexts):
                pmf = pmfs.chances[pmfs.rows_of[belief, context]]
                given = int(task.given[node, context, money]) if follows else FREE
                bid, gain = _choose(bidding, pmf, won, lost, given)
                index = index_of(rows, node, context, money)
                bids[index], values[index] = bid, unsold + gain
    return rows, premiums, unbudgeted.free_bids, bids, values


@kernel
def _before_solving(nodes: Ints, worth: Floats, contexts: int) -> Unbudgeted:
    """A node's premium starts as what its holdings are worth."""
    premiums = np.empty((len(nodes), contexts))
    for node in range(len(nodes)):
        premiums[node] = worth[nodes[node, STATE]]
    rows = np.zeros((len(nodes), 3), dtype=np.int64)
    return Unbudgeted(rows, premiums, np.zeros((len(nodes), contexts), dtype=np.int32))


@kernel
def _solve_without_budget(
    nodes: Ints,
    pmfs: PricePmfs,
    payoffs: Payoffs,
    task: Task,
    highest_bid: int,
    unbudgeted: Unbudgeted,
) -> None:
    """Fill in each node's premiums, its free bids and its slack level."""
    utilities = payoffs.utilities
    rows, premiums = unbudgeted.rows, unbudgeted.premiums
    prices = pmfs.chances.shape[2] - 1
    won, lost = np.empty(len(utilities)), np.zeros(prices)
    for node in range(np.count_nonzero(nodes[:, LOSE] != NO_NODE) - 1, -1, -1):
        belief, win, lose, state = nodes[node]
        unsold = premiums[lose, 0]
        highest = highest_bid if win != NO_NODE else PASS
        for price in range(highest + 1):
            context = _context_after_a_win(pmfs, nodes[win, BELIEF], price)
            spent = utilities[price] - utilities[0]
            won[price] = premiums[win, context] - unsold + payoffs.rewards[state] - spent
        for price in range(prices):
            lost[price] = premiums[lose, pmfs.contexts[nodes[lose, BELIEF], price]] - unsold

        price_tells = _is_uneven(premiums[lose]) or (win != NO_NODE and _is_uneven(premiums[win]))
        floor, noise = pmfs.floors[belief], payoffs.noise
        bidding = _BiddingTerms(
            floor, highest, task.second_price, task.bids_worth, price_tells, noise
        )
        needed = int(rows[lose, SLACK])
        for context in range(_count_contexts(pmfs, belief)):
            pmf = pmfs.chances[pmfs.rows_of[belief, context]]
            bid, gain = _choose(bidding, pmf, won, lost, FREE)
            unbudgeted.free_bids[node, context] = bid
            premiums[node, context] = unsold + gain
            if bid != PASS:
                needed = max(needed, bid + rows[win, SLACK])
        rows[node, SLACK] = min(needed, len(utilities))


@kernel
def _context_after_a_win(pmfs: PricePmfs, belief: int, price: int) -> int:
    column = min(price, pmfs.contexts.shape[1] - 1)
    return int(pmfs.contexts[belief, column] + pmfs.after_a_win[belief])


@kernel
def _is_uneven(premiums: Floats) -> bool:
    """Whether a node's context matters. After the last auction, for one, it does not."""
    for premium in premiums:  # noqa: SIM110  (Numba compiles no generator)
        if premium != premiums[0]:
            return True
    return False


@kernel
def _count_contexts(pmfs: PricePmfs, belief: int) -> int:
    count = pmfs.rows_of.shape[1]
    while pmfs.rows_of[belief, count - 1] == NO_ROW:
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
    bidding: _BiddingTerms, pmf: Floats, won: Floats, lost: Floats, given: int
) -> tuple[int, float]:
    """The best bid, or the given one, and its expected value.

    `won[m]` and `lost[m]` are the values of a win and of a loss at price m. They, and the result,
    are counted from the value if the resource goes unsold.
    """
    floor, highest, second_price, bids_worth, price_tells, noise = bidding
    if floor == NO_PASS:
        floor, given = 0, 0
    prices = len(lost)
    chance, passing = pmf[TIE_WON, NO_RIVAL], 0.0
    for price in range(prices if price_tells else min(floor, prices)):
        if price < floor:  # such a bid is not allowed, so it stands for none
            chance += pmf[TIE_WON, price] + pmf[TIE_LOST, price]
        else:
            passing += (pmf[TIE_WON, price] + pmf[TIE_LOST, price]) * lost[price]
    if floor > highest or given == PASS:
        return PASS, passing
    if given == FREE and not second_price and not price_tells:
        return _best_own_bid(bidding, pmf, won, chance)
    # Summed over the rival bids that are beaten: what losing to them, and paying them, is worth.
    forgone, paying = 0.0, chance * won[floor]
    best, best_gain, to_beat = PASS, 0.0, noise
    gained_below = False  # whether a win at the price a tick lower gains
    for bid in range(floor, highest + 1):
        tie_won, tie_lost = (pmf[TIE_WON, bid], pmf[TIE_LOST, bid]) if bid < prices else (0.0, 0.0)
        losing = lost[min(bid, prices - 1)]
        chance += tie_won
        forgone += tie_won * losing
        paying += tie_won * won[bid]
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
        chance += tie_lost
        forgone += tie_lost * losing
        paying += tie_lost * won[bid]
    return best, passing + best_gain


@kernel
def _best_own_bid(
    bidding: _BiddingTerms, pmf: Floats, won: Floats, chance: float
) -> tuple[int, float]:
    """`_choose` under a first price, if that tells nothing. `chance` is of no rival bid."""
    prices = pmf.shape[1] - 1
    best, best_gain, to_beat = PASS, 0.0, bidding.noise
    for bid in range(bidding.floor, bidding.highest + 1):
        column = np.uint64(bid)  # which spares the check for a negative index
        if won[column] + bidding.noise < to_beat:  # even a sure win; and so at any higher bid
            break
        chance += pmf[TIE_WON, column] if bid < prices else 0.0
        gain = chance * won[column]
        if gain > to_beat:
            best, best_gain, to_beat = bid, gain, gain * TIE
        chance += pmf[TIE_LOST, column] if bid < prices else 0.0
    return best, best_gain


@kernel
def _mark_reachable(nodes: Ints, highest_bid: int, levels: int, rows: Ints) -> None:
    """Set each node's first level to the least money with which a round can arrive there."""
    rows[:, FIRST] = levels
    rows[0, FIRST] = levels - 1
    for node in range(len(nodes)):
        win, lose = nodes[node, WIN], nodes[node, LOSE]
        rows[lose, FIRST] = min(rows[lose, FIRST], rows[node, FIRST])
        if win != NO_NODE:
            rows[win, FIRST] = min(rows[win, FIRST], max(rows[node, FIRST] - highest_bid, 0))
