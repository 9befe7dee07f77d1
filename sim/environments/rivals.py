"""What bidders have learned, carried from one market to another that has the same seats."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any, NamedTuple

from agents.turn import Memory
from scenarios import ResolvedScenario
from scenarios.schema.fields import plans
from sim.market import Market


class Learned(NamedTuple):
    rounds: int  # that have been played
    snapshots: dict[int, dict[str, Any]]  # by seat; none for a bidder that is as it began


def warmed_up(spec: ResolvedScenario, rounds: int) -> Learned:
    """After the scenario's own bidders have played so many rounds, on the scenario's seed."""
    if not rounds:
        return Learned(0, {})
    market = Market(spec)
    for _ in range(rounds):
        next(market.play_round(market.open_round(), pauses=False, logged=False), None)
    return learned_in(market, range(len(spec.bidders)))


def learned_in(market: Market, seats: Iterable[int]) -> Learned:
    return Learned(market.round, {seat: market.bidders[seat].snapshot() for seat in seats})


def with_learned(market: Market, learned: Learned, seats: Iterable[int]) -> None:
    """Have these seats of a new market go on from there, each with its own new random stream."""
    market.round = learned.rounds
    for seat in learned.snapshots.keys() & seats:
        bidder = market.bidders[seat]
        bidder.restore(deepcopy(learned.snapshots[seat]) | {"rng": bidder.rng.bit_generator.state})


def freeze(market: Market, seats: Iterable[int]) -> dict[int, Memory]:
    """Stop these seats' trials, and return the memories that each round must begin with.

    A planner changes only as it is shown a round, but a script can take notes as it bids.
    """
    memories = {}
    for seat in seats:
        market.bidders[seat].makes_trials = False
        if not plans(market.spec.bidders[seat].solver):
            memories[seat] = deepcopy(market.bidders[seat].memory)
    return memories
