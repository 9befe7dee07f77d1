"""What a bidder knows while a round goes on. Money is in the scenario's units."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from policies import Problem
from policies.problem.money import Purse

# A bidder's notes: numbers, text, lists and dicts, so that a run can be resumed.
Memory = dict[str, Any]


class Account(NamedTuple):
    """A bidder's line in the market's ledger."""

    purse: Purse
    ticks: int  # what it can still bid
    holdings: tuple[str, ...] = ()

    @property
    def money(self) -> float:
        """The ticks as money, with any change that is below a tick."""
        return self.purse.money_at(self.ticks)


def opening_account(problem: Problem) -> Account:
    purse = problem.purse
    return Account(purse, purse.levels - 1)


@dataclass(slots=True)
class Call:
    """What all bidders are told as an auction opens. The fields are those of a `Turn`."""

    round: int
    stage: int
    resource: str
    reserve: float
    prices: tuple[float | None, ...] = ()
    winning_bids: tuple[float | None, ...] = ()
    resale: tuple[str, ...] = ()
    winners: tuple[str | None, ...] = ()


class Turn(NamedTuple):
    """What a bidder knows when it is asked for a bid. Money is in the scenario's units.

    Args:
        round: Counts from 1.
        stage: The auction's place in the round, from 0.
        resource: The one on sale.
        holdings: What the bidder has won in this round.
        money: What it can still bid.
        prices: Of this round's earlier auctions; None where one went unsold.
        problem: The bidder's own. Its bundles carry this round's values.
        rng: The bidder's own random stream.
        memory: Its notes, which are kept from turn to turn and round to round.
        reserve: A bid below it is not submitted.
        winning_bids: Of the earlier auctions. Under a first price, the same as `prices`.
        events: Those of its own that it knows have happened.
        resale: In the resale, what is still on offer, from this resource on.
        winners: Under `named` disclosure, who won each earlier auction; None where one went
            unsold. Under any other, it is empty.

    Example:
        >>> import seqauction
        >>> def half_on_the_first(turn: seqauction.Turn) -> float | None:
        ...     return turn.money / 2 if turn.stage == 0 else None
    """

    round: int
    stage: int
    resource: str
    holdings: tuple[str, ...]
    money: float
    prices: tuple[float | None, ...]
    problem: Problem
    rng: np.random.Generator
    memory: Memory
    reserve: float = 0.0
    winning_bids: tuple[float | None, ...] = ()
    events: tuple[str, ...] = ()
    resale: tuple[str, ...] = ()
    winners: tuple[str | None, ...] = ()
