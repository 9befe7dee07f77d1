"""One round as a game between bidders who know each other's values, solved from its end.

After Paes Leme, Syrgkanis and Tardos, "Sequential Auctions and Externalities" (SODA 2012). A *joint
state* is each bidder's state in its own graph. Budgets and ticks are ignored, so money is no part
of it. In one auction, let v[k][w] be what bidder k goes on to gain, in money, if w wins. Winner i,
price setter j and price p are an equilibrium if

    v[k][k] − p ≤ v[k][i] for every k other than i,    v[i][i] − p ≥ v[i][j],    and
    p ≤ max over w of v[j][j] − v[j][w], so that j's bid is not dominated.

Of several, the lowest price is taken, and then the winner who is listed first; never the highest
welfare. The payoffs v[·][i], less p for i, are then those of the auction before.

The money that bidder k may need from a joint state on is found in the same pass. In any auction it
may come to win at the going price: as the price setter, if the winner drops out, or by a deviation.
It never pays more than at_stake[k], the most that its holdings can still gain. So

    need[k] = max over w of (need[k] after w wins) + (min(p, at_stake[k]) if w is k, else 0).

Arrays have a row for each joint state that an auction can open in.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from policies import Problem, TooLargeError
from policies.arrays import Floats, Ints, Mask

MAX_CELLS = 30_000_000  # joint states × bidders²


class SolvedAuction(NamedTuple):
    states: Ints  # (joint states, bidders)
    next_row: Ints  # (joint states, winners) in the next auction's arrays
    winners: Ints  # (joint states,)
    prices: Floats  # (joint states,)


class SolvedRound(NamedTuple):
    auctions: list[SolvedAuction]
    needs: Floats  # (bidders,) the most money that each may need, on or off the path
    has_ties: bool  # whether any auction has two winners at its lowest price

    def path(self) -> list[tuple[int, float]]:
        """The winner and the price of each auction, when all play the equilibrium."""
        sales, row = [], 0
        for auction in self.auctions:
            winner = int(auction.winners[row])
            sales.append((winner, float(auction.prices[row])))
            row = auction.next_row[row, winner]
        return sales


class _JoinedGraphs(NamedTuple):
    """All the bidders' graphs end to end, in money, with final states leading to themselves."""

    offsets: Ints  # where each bidder's states begin, and the last one's end
    stage: Ints
    win: Ints
    lose: Ints
    reward: Floats
    worth: Floats
    at_stake: Floats  # the most that any further wins add to `worth`


class _OpenAuction(NamedTuple):
    states: Ints  # as in `SolvedAuction`, but numbered in the joined graphs
    next_row: Ints
    rewards: Floats  # (joint states, bidders) for a win


class JointGame:
    """The joint states that a round can reach.

    Attributes:
        cells: The joint states times the square of the bidders, which is what a solve costs.
        tolerance: Amounts of money that are closer than this count as equal.
    """

    def __init__(self, problems: Sequence[Problem]) -> None:
        self._graphs = graphs = _end_to_end(problems)
        self.tolerance = 1e-11 * max(each.graph.most / each.money_utility(1.0) for each in problems)
        self._auctions: list[_OpenAuction] = []
        self.cells = 0
        states, seats = graphs.offsets[None, :-1], range(len(problems))
        for stage in range(len(problems[0].resources)):
            self.cells += len(states) * len(seats) ** 2
            require_few_cells(self.cells)
            deciding = graphs.stage[states] == stage
            won = np.where(deciding, graphs.win[states], states)
            lost = np.where(deciding, graphs.lose[states], states)
            after = np.repeat(lost[:, None], len(seats), axis=1)  # (joint states, winners, bidders)
            after[:, seats, seats] = won
            distinct, next_row = _distinct(after.reshape(-1, len(seats)), graphs.offsets)
            rewards = np.where(deciding, graphs.reward[states], 0)
            self._auctions.append(_OpenAuction(states, next_row.reshape(-1, len(seats)), rewards))
            states = distinct
        self._final_states = states

    def solve(self, listing: Sequence[int] | None = None) -> SolvedRound:
        """`listing` is the order in which the seats get a tie; by default, their own."""
        graphs = self._graphs
        payoffs = graphs.worth[self._final_states]
        seats = range(payoffs.shape[1])
        ranked = np.array(seats if listing is None else listing)
        needs, has_ties, solved = np.zeros_like(payoffs), False, []
        for states, next_row, rewards in reversed(self._auctions):
            rows = np.arange(len(states))
            v = payoffs[next_row].transpose(0, 2, 1)  # (joint states, k, w)
            v[:, seats, seats] += rewards
            can_win, prices = _lowest_equilibria(v, self.tolerance)
            winners = ranked[can_win[:, ranked].argmax(axis=1)]
            has_ties = has_ties or bool((can_win.sum(axis=1) > 1).any())
            payoffs = v[rows, :, winners]
            payoffs[rows, winners] -= prices
            needs_after = needs[next_row]  # (joint states, w, k)
            needs_after[:, seats, seats] += np.minimum(prices[:, None], graphs.at_stake[states])
            needs = needs_after.max(axis=1)
            own_states = states - graphs.offsets[:-1]
            solved.append(SolvedAuction(own_states, next_row, winners, prices))
        return SolvedRound(solved[::-1], needs[0], has_ties)


def require_few_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLargeError(
            f"the equilibrium needs more joint states × bidders² than the limit of {MAX_CELLS:,}; "
            "use fewer bidders or resources"
        )


def _lowest_equilibria(v: Floats, tolerance: float) -> tuple[Mask, Floats]:
    """Who can win at the lowest price, and that price.

    If all would rather lose, anyone can get the resource for 0.
    """
    seats = range(v.shape[1])
    edge = v.diagonal(axis1=1, axis2=2)[:, :, None] - v  # what k gains by winning in place of w
    least = edge.max(axis=1)  # that each winner must pay, for nobody to outbid it
    limits = edge.max(axis=2)  # the most that each price setter would bid
    # (joint states, i, j) whether i would pay its least to keep j from winning, and j would bid it
    supports = np.minimum(edge, limits[:, None, :]) >= least[:, :, None] - tolerance
    supports[:, seats, seats] = False
    prices = np.where(supports.any(axis=2), least, np.inf)
    lowest = prices.min(axis=1)
    can_win = prices <= lowest[:, None] + tolerance
    return can_win, np.where(np.isfinite(lowest) & (lowest > tolerance), lowest, 0.0)


def _end_to_end(problems: Sequence[Problem]) -> _JoinedGraphs:
    offsets = np.cumsum([0, *(len(problem.graph) for problem in problems)])
    win, lose, reward = np.arange(offsets[-1]), np.arange(offsets[-1]), np.zeros(offsets[-1])
    for problem, offset in zip(problems, offsets[:-1], strict=True):
        graph = problem.graph
        deciding = slice(offset, offset + len(graph.win))
        win[deciding] = offset + np.array(graph.win, dtype=np.int64)
        lose[deciding] = offset + np.array(graph.lose, dtype=np.int64)
        reward[deciding] = graph.rewards / problem.money_utility(1.0)
    stage = np.concatenate([problem.graph.stage for problem in problems])
    worth = np.concatenate([p.graph.worth / p.money_utility(1.0) for p in problems])
    best = worth.copy()  # that can be reached
    for state in reversed(range(len(best))):
        best[state] = max(best[win[state]] + reward[state], best[lose[state]])
    return _JoinedGraphs(offsets, stage, win, lose, reward, worth, at_stake=best - worth)


def _distinct(states: Ints, offsets: Ints) -> tuple[Ints, Ints]:
    """The distinct rows, and which of them each row is."""
    keys, span = np.zeros(len(states), dtype=np.int64), 1
    for column, size in enumerate(np.diff(offsets).tolist()):
        if span * size >= 2**63:  # number the keys afresh, before they overflow
            _, keys = np.unique(keys, return_inverse=True)
            span = len(keys)
        keys = keys * size + (states[:, column] - offsets[column])
        span *= size
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return states[first], which
