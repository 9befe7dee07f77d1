"""All that a bidder gets to see of a round. Money is in the scenario's units."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from policies import Bundle, Gaussian, Problem
from policies.problem.graph import StateGraph


class Seen(NamedTuple):
    """One auction, as the disclosure rule shows it to one bidder."""

    bid: float | None  # the bidder's own; None for a pass
    won: bool
    price: float | None  # what the winner paid; None if unsold
    rival: float | None  # the best rival bid; None if there was none, or if it is hidden
    hidden: bool = False  # a win under `price` disclosure: no rival bid more than `price`
    rival_bids: tuple[float, ...] = ()  # under `all` disclosure


class Resold(NamedTuple):
    """One auction of the resale."""

    own: bool  # whether the bidder was the seller
    seen: Seen


class Observation(NamedTuple):
    """One round, as one bidder saw it, with what the bidder knows of itself."""

    round: int
    auctions: Mapping[str, Seen]  # for each resource that it can use
    bundle: Bundle | None  # the one that it used
    surplus: float  # its utility, less that of keeping its endowment
    problem: Problem
    priors: Mapping[str, Gaussian]
    tie_share: float  # the share of ties that the tie rule gives it
    rng: np.random.Generator  # its own stream
    events: tuple[str, ...] = ()  # those of its own that happened
    resales: Mapping[str, Resold] = MappingProxyType({})
    most: float | None = None  # the most that it would ever pay for a bundle, whatever its draw


def price_told(auction: Seen) -> float | None:
    """What beliefs by price go by: the price that the bidder paid, or the bid that beat it."""
    return auction.price if auction.won else auction.rival


def states_met(graph: StateGraph, seen: Observation) -> list[int]:
    """For each auction that the bidder saw, the state in which it chose; −1 if it had no choice."""
    held = [name for name, auction in seen.auctions.items() if auction.won]
    held += seen.events
    state, chose_in = 0, {}
    while state < len(graph.win):
        chose_in[name := graph.shape.waits_for[state]] = state
        state = graph.win[state] if name in held else graph.lose[state]
    return [chose_in.get(name, -1) for name in seen.auctions]
