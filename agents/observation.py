"""All that a bidder gets to see of a round. Money is in the scenario's units."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from policies import Bundle, Gaussian, Problem


class Seen(NamedTuple):
    """One auction, as the disclosure rule shows it to one bidder."""

    bid: float | None  # the bidder's own; None for a pass
    won: bool
    price: float | None  # the winning bid; None if unsold
    rival: float | None  # the best rival bid; None if there was none, or if it is hidden
    hidden: bool = False  # a win under `price` disclosure: no rival bid more than `price`
    rival_bids: tuple[float, ...] = ()  # under `all` disclosure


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
