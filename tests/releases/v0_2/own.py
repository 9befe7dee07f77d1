"""A user's own classes and functions.

The stored folders hold fingerprints of this code. Any edit to it, but for comments and blank
lines, makes it another user's code, and those folders are then rightly refused.
"""

from dataclasses import dataclass

import seqauction as sa
from seqauction import Bundle, Gaussian, Turn


@dataclass(frozen=True)
class RecentHigh(sa.Learner):
    rounds: int = 3

    def refit(self, beliefs, seen, memory):
        for name, auction in seen.auctions.items():
            memory[name] = [*memory.get(name, []), auction.price or 0.0][-self.rounds :]
        return {name: Gaussian(max(memory[name]), seen.priors[name].sd) for name in seen.auctions}


class EveryOtherRound(sa.ByHoldingsLearner):
    def refit(self, beliefs, seen, memory):
        return super().refit(beliefs, seen, memory) if seen.round % 2 else beliefs


class Follower(sa.Bidder):
    def bid(self, turn):
        offer = self.memory.get(turn.resource, 0) + self.rng.integers(2) * self.problem.tick
        return offer if offer <= min(turn.money, 4) else None

    def learn(self, seen):
        for name, auction in seen.auctions.items():
            self.memory[name] = (auction.price or 0) + (0 if auction.won else self.problem.tick)


@dataclass(frozen=True)
class Wary(sa.Solver):
    doubt: float = 2.0

    def solve(self, problem, beliefs):
        wider = {name: Gaussian(b.mean, self.doubt * b.sd) for name, b in beliefs.items()}
        return sa.Exact().solve(problem, wider)


class ThirdOfWhatIsLeft(sa.Policy):
    def bid_at(self, state, ticks):
        return ticks // 3 if ticks else sa.PASS

    def value_at(self, state, money):
        return self.problem.graph.worth[state] + self.problem.money_utility(money)


class Thrifty(sa.Solver):
    def solve(self, problem, beliefs):
        return ThirdOfWhatIsLeft(problem)


@dataclass(frozen=True)
class EntryFee(sa.FirstPrice):
    def decide(self, bids, reserve, draw):
        sale = super().decide(bids, reserve, draw)
        return sale._replace(fees={s: min(bid, 0.5) for s, bid in bids.items() if s != sale.winner})


class HalfPrice(sa.AuctionRule):
    def decide(self, bids, reserve, draw):
        sale = sa.FirstPrice().decide(bids, reserve, draw)
        return sale if sale.winner is None else sale._replace(price=sale.price / 2)


def by_name(turn: Turn):
    """Names our classes as globals, which a fingerprint follows to their modules."""
    assert isinstance(turn, Turn)
    wanted = Bundle([turn.resource], Gaussian(2, 1).mean + turn.round % 3)
    return min(wanted.value, turn.money)


def steady(turn):
    return min(3, turn.money)


def echo(turn):
    """Goes by the price before."""
    before = turn.prices[-1] if turn.prices else None
    return min((before or 2) + 0.5, turn.money)


def square_root(money):
    return 3 * money**0.5


def holding(thing):
    """A script whose fingerprint takes in that of `thing`."""
    return lambda turn: None if thing is None else min(1, turn.money)
