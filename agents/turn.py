"""What a bidder knows while a round goes on. Money is in the scenario's units."""

from typing import Any, NamedTuple

import numpy as np

from policies import Problem

# A bidder's notes: numbers, text, lists and dicts, so that a run can be resumed.
Memory = dict[str, Any]


class Account(NamedTuple):
    """A bidder's line in the market's ledger."""

    ticks: int  # what it can still bid
    money: float  # the same as money, with any change that is below a tick
    holdings: tuple[str, ...] = ()


def opening_account(problem: Problem) -> Account:
    purse = problem.purse
    return tuple.__new__(Account, (purse.levels - 1, purse.full, ()))


class Call(NamedTuple):
    """What all bidders are told as an auction opens. The fields are those of a `Turn`."""

    round: int
    stage: int
    resource: str
    reserve: float
    prices: tuple[float | None, ...]
    winning_bids: tuple[float | None, ...]
    resale: tuple[str, ...]


class Turn(NamedTuple):
    """What a bidder knows when it is asked for a bid."""

    round: int
    stage: int  # counts from 0
    resource: str
    holdings: tuple[str, ...]
    money: float
    prices: tuple[float | None, ...]  # of this round's earlier auctions; None if unsold
    problem: Problem  # its bundles carry this round's values
    rng: np.random.Generator  # the bidder's own stream
    memory: Memory  # kept from turn to turn and round to round
    reserve: float = 0.0  # a bid below it is not submitted
    winning_bids: tuple[float | None, ...] = ()  # the same as `prices` under a first price
    events: tuple[str, ...] = ()  # those of its own that it knows have happened
    resale: tuple[str, ...] = ()  # in the resale, what is still on offer, from this resource on
