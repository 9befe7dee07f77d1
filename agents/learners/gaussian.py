"""Gaussians refitted with exponential forgetting.

A belief N(μ, s²) about the best rival bid meets a round's evidence, whose mean is x and whose
variance is v. With the weight w, it becomes the Gaussian with the moments of their blend:

    new μ = μ + w · (x − μ)
    new s² = (1 − w) · (s² + w · (x − μ)²) + w · v

A rival bid that was seen is x itself, with v = 0. One that the bidder's own win hid is known only
to lie below the price, so x and v are the moments of the belief cut off there. That is online EM.
"""

import math
from dataclasses import dataclass

from agents.learners.base import Learner
from agents.learners.kernels import moments_below
from agents.observation import Observation, Seen
from agents.turn import Memory
from policies import Gaussian
from policies.beliefs.base import Belief, Beliefs


@dataclass(frozen=True)
class GaussianLearner(Learner):
    """Learns a Gaussian for each resource by online EM. A win is a sign that rivals bid less.

    Args:
        weight: The share of the fit that each round replaces.
        sd_floor: The sd stays above this share of the prior's.

    Example:
        >>> import seqauction
        >>> learner = seqauction.GaussianLearner(weight=0.2)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    weight: float = 0.1
    sd_floor: float = 0.2

    def __post_init__(self) -> None:
        self._require("weight", 0, 1)
        self._require("sd_floor", 1e-6)

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        refitted, reserves, priors = {}, seen.problem.reserves, seen.priors
        weight, sd_floor = self.weight, self.sd_floor
        for name, auction in seen.auctions.items():
            belief, rival = beliefs[name], auction.rival
            if rival is None:
                evidence = self._unseen(belief, auction, reserves.get(name, 0.0))
            else:
                evidence = rival, 0.0
            refitted[name] = absorb(belief, evidence, weight, sd_floor * priors[name].sd)
        return refitted

    def _unseen(self, belief: Belief, auction: Seen, reserve: float) -> tuple[float, float]:
        """The mean and variance to take for a best rival bid that was hidden, or absent."""
        return moments_below(belief.mean, belief.sd, ceiling(auction, reserve))


class AnnouncedLearner(GaussianLearner):
    """Learns a Gaussian of the announced prices, the bidder's own winning bids included.

    An unsold resource counts as the reserve.

    Args:
        weight: The share of the fit that each round replaces.
        sd_floor: The sd stays above this share of the prior's.

    Example:
        >>> import seqauction
        >>> learner = seqauction.AnnouncedLearner(weight=0.2)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    def _unseen(self, belief: Belief, auction: Seen, reserve: float) -> tuple[float, float]:
        return ceiling(auction, reserve), 0.0


def ceiling(auction: Seen, reserve: float) -> float:
    """What an unseen best rival bid lies below. Mass below the reserve means "no rival bid"."""
    return (auction.price or 0.0) if auction.hidden else reserve


def rival_moments(belief: Belief, auction: Seen, reserve: float) -> tuple[float, float]:
    """The mean and variance of the best rival bid, given the belief and what was seen."""
    if auction.rival is not None:
        return auction.rival, 0.0
    return moments_below(belief.mean, belief.sd, ceiling(auction, reserve))


def absorb(belief: Belief, evidence: tuple[float, float], weight: float, floor: float) -> Gaussian:
    """The Gaussian with the moments of a blend of the belief and the evidence."""
    (seen, unseen_variance), mean = evidence, belief.mean
    shift = seen - mean
    sd = math.sqrt(
        (1 - weight) * (belief.sd**2 + weight * shift * shift) + weight * unseen_variance
    )
    return Gaussian(mean + weight * shift, sd if sd > floor else floor)
