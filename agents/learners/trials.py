"""Trials: bids that depart from the plan, to find out how rivals answer."""

import math
from typing import NamedTuple

import numpy as np

from policies import PASS, Problem
from policies.beliefs.by_history import Prospect

_OUTBIDS_BY = 2  # standard deviations of the belief
_ALSO_FLIPPED = 0.1  # the chance of each auction, besides the one that a trial is sure to flip


class Trial(NamedTuple):
    """It outbids everyone in the auctions at these stages, and in the others follows its plan."""

    stages: frozenset[int]
    flips: bool  # whether it passes instead, where its plan would win

    def bid(self, auction: Prospect, floor: int, tick: float) -> int:
        """In ticks, or PASS. The bidder cuts it down to the money that it has left."""
        mean, sd = auction.belief.mean / tick, auction.belief.sd / tick
        # Rounding keeps the outcome the same in any unit of money.
        if self.flips and auction.planned > max(round(mean, 9), PASS):
            return PASS
        return max(math.ceil(round(mean + _OUTBIDS_BY * sd, 9)), floor, auction.planned)


class TrialBid(NamedTuple):
    """One auction of a trial, as it is logged. The bids are in money, and None for a pass."""

    stage: int
    bid: float | None
    planned_bid: float | None


def random_trial(problem: Problem, rng: np.random.Generator) -> Trial:
    """Half go for a random bundle, and half flip a few random auctions."""
    resources = problem.resources
    if rng.random() < 0.5 and problem.bundles:
        bundle = problem.bundles[int(rng.integers(len(problem.bundles)))]
        return Trial(frozenset(map(resources.index, bundle.resources)), flips=False)
    flipped = rng.random(len(resources)) < _ALSO_FLIPPED
    flipped[rng.integers(len(resources))] = True
    return Trial(frozenset(np.flatnonzero(flipped).tolist()), flips=True)
