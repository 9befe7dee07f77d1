"""A Gaussian mixture refitted by online EM.

Part k has the weight π[k], and gives a round's evidence the likelihood L[k]: its density at a rival
bid that was seen, or its mass below the price that hid one. With the learner's weight w,

    r[k] = π[k] · L[k] / Σ π · L         the part's responsibility
    new π[k] = (1 − w) · π[k] + w · r[k]

The part absorbs the evidence as in `agents.learners.gaussian`, with the weight w · r[k] / new π[k].
"""

import math
from dataclasses import dataclass

from agents.learners.base import Learner
from agents.learners.gaussian import absorb, ceiling, rival_moments
from agents.observation import Observation, Seen
from agents.turn import Memory
from policies import Gaussian, InputError, Mixture
from policies.beliefs.base import Belief, Beliefs

_LEAST_WEIGHT = 1e-3  # a part that faded away could never come back


@dataclass(frozen=True)
class MixtureLearner(Learner):
    """Learns a mixture of Gaussians for each resource. A win is a sign that rivals bid less.

    Args:
        parts: How many Gaussians.
        weight: The share of the fit that each round replaces.
        sd_floor: Each part's sd stays above this share of the prior's.

    Example:
        >>> import seqauction
        >>> learner = seqauction.MixtureLearner(parts=3)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    parts: int = 2
    weight: float = 0.1
    sd_floor: float = 0.2

    def __post_init__(self) -> None:
        self._require("parts", 1, 16)
        self._require("weight", 0, 1)
        self._require("sd_floor", 1e-6)
        if not isinstance(self.parts, int):
            raise InputError(f"parts must be a whole number, got {self.parts!r}")

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        return {
            name: self._step(
                self._split(beliefs[name]),
                auction,
                seen.problem.reserves.get(name, 0.0),
                self.sd_floor * seen.priors[name].sd,
            )
            for name, auction in seen.auctions.items()
        }

    def _split(self, belief: Belief) -> Mixture:
        """Spread a prior into parts, keeping its mean and sd."""
        if isinstance(belief, Mixture):
            return belief
        offsets = [1.4 * (2 * k + 1 - self.parts) / self.parts for k in range(self.parts)]
        sd = belief.sd * math.sqrt(1 - sum(offset**2 for offset in offsets) / self.parts)
        parts = [Gaussian(belief.mean + offset * belief.sd, sd) for offset in offsets]
        return Mixture([1.0] * self.parts, parts)

    def _step(self, belief: Mixture, auction: Seen, reserve: float, floor: float) -> Mixture:
        fits = [_log_likelihood(part, auction, reserve) for part in belief.parts]
        best = max(fits)
        responsibilities = [
            w * math.exp(fit - best) for w, fit in zip(belief.weights, fits, strict=True)
        ]
        total = sum(responsibilities)
        weights, parts = [], []
        for weight, part, responsibility in zip(
            belief.weights, belief.parts, responsibilities, strict=True
        ):
            gained = self.weight * responsibility / total
            weights.append(max((1 - self.weight) * weight + gained, _LEAST_WEIGHT))
            evidence = rival_moments(part, auction, reserve)
            parts.append(absorb(part, evidence, gained / weights[-1], floor))
        return Mixture(weights, parts)


def _log_likelihood(part: Gaussian, auction: Seen, reserve: float) -> float:
    if auction.rival is not None:
        return -0.5 * ((auction.rival - part.mean) / part.sd) ** 2 - math.log(part.sd)
    x = (ceiling(auction, reserve) - part.mean) / part.sd
    if x < -30:
        return -0.5 * x * x - math.log(-x * math.sqrt(2 * math.pi))
    return math.log(part.win_probability(ceiling(auction, reserve)))
