"""A histogram of the best rival bid under a Dirichlet prior."""

import math
from dataclasses import dataclass
from operator import add

import numpy as np

from agents.learners.base import Learner
from agents.observation import Observation
from agents.turn import Memory
from policies import Gaussian, Problem
from policies.arrays import Floats
from policies.beliefs.distributions import Beliefs, binned_histogram
from policies.problem.money import ON_TICK

_MAX_BINS = 2048  # higher prices share the last bin
_FLAT_SHARE = 0.1  # of the prior is spread evenly, so that no low price is ruled out


@dataclass(frozen=True)
class HistogramLearner(Learner):
    """Believes the mean of a Dirichlet posterior over price bins, and one for "no rival bid".

    The prior counts for `prior_rounds` rounds. Each round forgets the share `forgetting` of the
    counts seen before. A hidden rival bid is shared among the bins that it could have been in.
    """

    prior_rounds: float = 2.0
    forgetting: float = 0.02

    def __post_init__(self) -> None:
        self._require("prior_rounds", 1e-6)
        self._require("forgetting", 0, 1)

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        refitted, kept = {}, 1 - self.forgetting
        for name, auction in seen.auctions.items():
            if name not in memory:
                memory[name] = self._start(seen.priors[name], seen.problem)
            notes = memory[name]
            width = notes["width"]
            seen_in = 0 if auction.rival is None else _bin(auction.rival, width)
            if seen_in >= len(notes["counts"]):
                unlisted = [0.0] * (seen_in + 1 - len(notes["counts"]))
                notes["prior"] += unlisted
                notes["counts"] += unlisted
            counts = [kept * count for count in notes["counts"]]
            if auction.hidden:
                posterior = np.add(notes["prior"], notes["counts"])
                evidence = _hidden_below(auction.price or 0.0, posterior, width, seen.tie_share)
                counts = (evidence + counts).tolist()
            else:
                counts[seen_in] += 1
            notes["counts"] = counts
            refitted[name] = binned_histogram(
                width, [*map(add, notes["prior"], counts)], seen.tie_share
            )
        return refitted

    def _start(self, prior: Gaussian, problem: Problem) -> Memory:
        highest = max(prior.mean + 4 * prior.sd, 0.0)
        finest = max(problem.price_scale / 64, highest / 256)
        width = problem.tick * max(math.ceil(finest / problem.tick - ON_TICK), 1)
        shares = prior_shares(prior, width, math.ceil(highest / width - ON_TICK) + 1)
        counts = [0.0] * len(shares)
        return {"width": width, "prior": (self.prior_rounds * shares).tolist(), "counts": counts}


def prior_shares(prior: Gaussian, width: float, prices: int) -> Floats:
    """For no rival bid, and then for so many prices from 0 in steps of `width`."""
    below = [prior.win_probability((i - 0.5) * width) for i in range(prices)]
    shares: Floats = np.diff([0.0, *below, 1.0])
    return (1 - _FLAT_SHARE) * shares + _FLAT_SHARE / len(shares)


def _bin(price: float, width: float) -> int:
    """Bin 0 is "no rival bid", and bin i the price (i − 1) × width."""
    return min(math.floor(price / width + 0.5 + ON_TICK) + 1, _MAX_BINS - 1)


def _hidden_below(price: float, posterior: Floats, width: float, tie_share: float) -> Floats:
    """How the count for a rival bid that lost to this price is shared among the bins."""
    shares, tied = np.zeros(len(posterior)), _bin(price, width)
    shares[: tied + 1] = posterior[: tied + 1]
    shares[tied : tied + 1] *= tie_share
    return shares / float(shares.sum())
