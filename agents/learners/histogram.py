"""A histogram of the best rival bid under a Dirichlet prior.

Bin 0 is for "no rival bid", and the others are for equal ranges of price. The belief's weight on
bin i is prior[i] + counts[i], and each round makes

    new counts[i] = (1 − forgetting) · counts[i] + e[i].

e is 1 in the bin of a rival bid that was seen. If the bidder's own win hid the bid, e is the
present belief, given that the bid lost to the price.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from operator import add

import numpy as np

from agents.learners.base import Learner
from agents.observation import Observation, hidden_tie_share
from agents.turn import Memory
from policies import Gaussian, Histogram, Problem
from policies.arrays import Floats
from policies.beliefs.base import Beliefs
from policies.problem.money import ON_TICK

_MAX_BINS = 2048  # higher prices share the last bin
_FLAT_SHARE = 0.1  # of the prior is spread evenly, so that no low price is ruled out


@dataclass(frozen=True)
class HistogramLearner(Learner):
    """Learns a histogram for each resource: the mean of a Dirichlet posterior over price bins.

    One bin is for "no rival bid". A hidden rival bid is shared among the bins that it could have
    been in.

    Args:
        prior_rounds: How many rounds the prior counts for.
        forgetting: The share of the counts so far that each round forgets.

    Example:
        >>> import seqauction
        >>> learner = seqauction.HistogramLearner(forgetting=0)
        >>> market = seqauction.load("transport").vary(learner=learner)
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
                tie_share = hidden_tie_share(seen, name)
                evidence = _hidden_below(auction.price or 0.0, posterior, width, tie_share)
                counts = (evidence + counts).tolist()
            else:
                counts[seen_in] += 1
            notes["counts"] = counts
            weights = list(map(add, notes["prior"], counts))
            refitted[name] = Histogram(_bin_prices(width, len(counts)), weights, seen.tie_share)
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


@lru_cache(maxsize=256)
def _bin_prices(width: float, bins: int) -> tuple[float, ...]:
    return tuple([(index - 1) * width for index in range(bins)])


def _bin(price: float, width: float) -> int:
    """Bin 0 is "no rival bid", and bin i the price (i − 1) × width."""
    return min(math.floor(price / width + 0.5 + ON_TICK) + 1, _MAX_BINS - 1)


def _hidden_below(price: float, posterior: Floats, width: float, tie_share: float) -> Floats:
    """How the count for a rival bid that lost to this price is shared among the bins."""
    shares, tied = np.zeros(len(posterior)), _bin(price, width)
    shares[: tied + 1] = posterior[: tied + 1]
    shares[tied : tied + 1] *= tie_share
    return shares / float(shares.sum())
