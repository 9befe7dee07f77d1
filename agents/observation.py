"""All that a bidder gets to see of a round. Money is in the scenario's units."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from policies import Bundle, Gaussian, Problem
from policies.problem.money import ticks_to_meet
from policies.problem.traits import Trait


class Seen(NamedTuple):
    """One auction, as the disclosure rule shows it to one bidder. Amounts are in money.

    Args:
        bid: The bidder's own; None for a pass.
        won: Whether the bidder won.
        price: What the winner paid; None if the resource went unsold.
        rival: The best rival bid; None if there was none, or if it is hidden.
        hidden: After a win under `price` disclosure, if all it knows is that no rival bid more
            than `price`.
        rival_bids: Under `all` or `named` disclosure, every rival's.

    Example:
        >>> import seqauction
        >>> outbid = seqauction.Seen(bid=3, won=False, price=4, rival=4)
        >>> outbid.hidden
        False
    """

    bid: float | None
    won: bool
    price: float | None
    rival: float | None
    hidden: bool = False
    rival_bids: tuple[float, ...] = ()


class NamedBids(NamedTuple):
    """One auction as `named` disclosure shows it to everyone."""

    winner: str | None  # None if the resource went unsold
    bids: tuple[tuple[str, float], ...]  # each bidder's name and its bid, in the scenario's order


class Resold(NamedTuple):
    """One auction of the resale."""

    own: bool  # whether the bidder was the seller
    seen: Seen


class Observation(NamedTuple):
    """One round as one bidder saw it, with what the bidder knows of itself. A learner gets it.

    Args:
        round: Counts from 1.
        auctions: Of each resource that it can use, by name and in order.
        bundle: The one that it used, if any.
        surplus: Its utility, less that of keeping its endowment.
        problem: Its own, at this round's values.
        priors: What it first believed.
        tie_share: The share of ties that the tie rule gives it.
        rng: Its own random stream.
        events: Those of its own that happened.
        resales: The resale's auctions of resources that it can use.
        most: The most money that it would ever pay for a bundle, whatever its draw.
        named: Under `named` disclosure, for every resource, the `winner`'s name and all the `bids`
            as pairs of a name and an amount. Under any other, it is empty.

    Example:
        >>> import seqauction
        >>> def lost(seen: seqauction.Observation) -> list[str]:
        ...     return [name for name, auction in seen.auctions.items() if not auction.won]
    """

    round: int
    auctions: Mapping[str, Seen]
    bundle: Bundle | None
    surplus: float
    problem: Problem
    priors: Mapping[str, Gaussian]
    tie_share: float
    rng: np.random.Generator
    events: tuple[str, ...] = ()
    resales: Mapping[str, Resold] = MappingProxyType({})
    most: float | None = None
    named: Mapping[str, NamedBids] = MappingProxyType({})


def paid_only_the_reserve(seen: Observation, resource: str) -> bool:
    """Whether the bidder won under a second price, for the least that it could have paid."""
    auction, problem = seen.auctions[resource], seen.problem
    if not auction.hidden or Trait.PAYS_RIVAL_BID not in problem.traits:
        return False
    least = ticks_to_meet(problem.reserves.get(resource, 0.0), problem.tick)
    return round((auction.price or 0.0) / problem.tick) == least


def hidden_tie_share(seen: Observation, resource: str) -> float:
    """The chance that the bidder would have won, had a hidden rival bid equalled the price."""
    auction = seen.auctions[resource]
    if paid_only_the_reserve(seen, resource) and auction.bid != auction.price:
        return 1.0
    return float(seen.tie_share)
