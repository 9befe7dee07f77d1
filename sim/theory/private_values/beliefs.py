"""What the price before tells bidders about their rivals.

A winning bid shows that everyone who is left would have bid less, which bounds their values. It
also hints at which kind of bidder has won and gone. Both follow from the bid curves by Bayes' rule.

A *case* is a count n(k) of the bidders of each kind k who remain. After the price before p, let
G(k) be the chance that one bidder of kind k bids at most b, and g(k) its density. The chance that
the price before was p, the case was n, and a bidder of kind k has now won with b, is

    joint(p, n, k, b) = P(p) · P(n | p) · n(k) · g(k) · Π over kinds j of G(j) ^ (n(j) − [j = k]).

The next auction's beliefs keep only b. Dividing by the sum over all else gives the posterior:

    P(case n' | b)   the sum over the (n, k) that leave n'
    bound(j | b)     Σ over p of P(p | b) · G(j) · bound(j | p),

where a kind's *bound* is the share of its draws that are low enough for a bidder to remain.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import log_softmax, logsumexp, softmax

from policies.arrays import Floats, Ints
from sim.theory.private_values.curves import Curves
from sim.theory.private_values.sale import Kind

_THINNING = 8
_LEVELS = 20 * _THINNING + 1
_SMOOTHING = 3.0  # an sd, in levels
_TINY = 1e-12  # in place of a chance of 0, so that there is a belief after every price


@dataclass(frozen=True, eq=False)
class RivalBeliefs:
    """Who is still in the sale as an auction opens, after each of some prices before.

    Attributes:
        prices_before: (prices,) increasing, in money.
        log_chances: (prices,) of each price, but for a constant. Some are too small for floats.
        remaining: (cases, kinds) each possible count of the bidders left, by kind.
        weights: (prices, cases) the chance of each case.
        bounds: (prices, kinds) the share of a kind's draws that are low enough to be left.
    """

    prices_before: Floats
    log_chances: Floats
    remaining: Ints
    weights: Floats
    bounds: Floats

    @property
    def chances(self) -> Floats:
        return softmax(self.log_chances)

    def thinned(self) -> "RivalBeliefs":
        """After fewer prices, with the lowest and the highest among them."""
        step = _THINNING
        return RivalBeliefs(
            prices_before=self.prices_before[::step],
            log_chances=self.log_chances[::step],
            remaining=self.remaining,
            weights=self.weights[::step],
            bounds=self.bounds[::step],
        )


@dataclass(frozen=True, eq=False)
class Bidding:
    """How the bids of one auction are distributed.

    Attributes:
        beliefs: As it opens.
        levels: (levels,) from the lowest bid to the highest, in money.
        below: (prices before, levels, kinds) the chance that one bidder bids at most the level.
    """

    beliefs: RivalBeliefs
    levels: Floats
    below: Floats

    def log_shares(self) -> Floats:
        """(levels,) the log of the chance that no bid is above the level."""
        beliefs = self.beliefs
        log_prior = log_softmax(beliefs.log_chances)[:, None] + np.log(beliefs.weights)
        by_counts = np.log(self.below) @ beliefs.remaining.T
        return np.asarray(logsumexp(log_prior[:, None, :] + by_counts, axis=(0, 2)))

    def chances_to_win(self, kind: int) -> Floats:
        """(prices before, levels) for a bidder of this kind who bids the level."""
        remaining = self.beliefs.remaining
        weights = self.beliefs.weights * remaining[:, kind]  # it knows that it is left itself
        weights = weights / weights.sum(axis=1, keepdims=True)
        chances = np.zeros(self.below.shape[:2])
        for counts, weight in zip(remaining, weights.T, strict=True):
            if counts[kind]:
                rivals = _without_one(counts, kind)
                chances += weight[:, None] * np.prod(self.below**rivals, axis=2)
        return chances


def prior(counts: Sequence[int]) -> RivalBeliefs:
    """These many of each kind are left, and nothing is known of their values."""
    return RivalBeliefs(
        prices_before=np.zeros(1),
        log_chances=np.zeros(1),
        remaining=np.array([counts], np.int64),
        weights=np.ones((1, 1)),
        bounds=np.ones((1, len(counts))),
    )


def bidding_under(
    beliefs: RivalBeliefs, kinds: Sequence[Kind], curves: Sequence[Curves]
) -> Bidding:
    """With levels that are closest where the winning bid is likeliest."""
    lowest = min(own.bids.min() for own in curves)
    highest = max(own.bids.max() for own in curves)
    even, few = np.linspace(lowest, highest, _LEVELS), beliefs.thinned()
    rough = Bidding(few, even, _chances_below(few, kinds, curves, even))
    levels = respaced(even, np.exp(rough.log_shares()))
    return Bidding(beliefs, levels, _chances_below(beliefs, kinds, curves, levels))


def respaced(even: Floats, shares: Floats) -> Floats:
    """As many points, closer together where these cumulative shares rise steeply."""
    steps = np.linspace(0, 1, len(even))
    mixed = steps + shares - shares[0]
    return np.asarray(np.interp(steps * mixed[-1], mixed, even))


def _chances_below(
    beliefs: RivalBeliefs, kinds: Sequence[Kind], curves: Sequence[Curves], levels: Floats
) -> Floats:
    prices = beliefs.prices_before
    below = np.empty((len(prices), len(levels), len(kinds)))
    for index, (kind, own) in enumerate(zip(kinds, curves, strict=True)):
        knots = own.knots_after(prices)
        bids = own.at(knots, prices[:, None])
        values = [
            np.interp(levels, row_bids, row_knots, right=np.inf)
            for row_bids, row_knots in zip(bids, knots, strict=True)
        ]
        below[:, :, index] = kind.values.share_below(np.array(values))
    below = np.clip(below / beliefs.bounds[:, None, :], _TINY, 1.0)
    below[:, -1] = 1.0
    return below


def beliefs_after(bidding: Bidding) -> RivalBeliefs:
    """As the next auction opens, for a winning bid at each level. Earlier prices are forgotten."""
    before = bidding.beliefs
    log_below = np.log(bidding.below)
    log_density = np.log(_densities(bidding.below) + _TINY)
    log_prior = before.log_chances[:, None] + np.log(before.weights)

    # For each case and each kind that may win in it: who is left, and how likely that is.
    left, log_chances = [], []
    for index, counts in enumerate(before.remaining):
        for winner in np.flatnonzero(counts).tolist():
            others = _without_one(counts, winner)
            wins = np.log(counts[winner]) + log_density[:, :, winner] + log_below @ others
            left.append(others)
            log_chances.append(log_prior[:, index, None] + wins)
    logs = np.array(log_chances)  # (outcomes, prices before, levels)
    largest = logs.max(axis=(0, 1))
    joint = np.exp(logs - largest)
    totals = joint.sum(axis=(0, 1))
    posterior = joint / totals

    remaining, row_of_case = np.unique(np.array(left), axis=0, return_inverse=True)
    weights = np.full((len(remaining), len(bidding.levels)), _TINY)
    np.add.at(weights, row_of_case.ravel(), posterior.sum(axis=1))
    chance_of_price = posterior.sum(axis=0)  # (prices before, levels) P(p | b)
    # For each level l and kind k, a sum over the prices before p.
    bounds = np.einsum("pl,plk,pk->lk", chance_of_price, bidding.below, before.bounds)
    return RivalBeliefs(
        prices_before=bidding.levels,
        log_chances=np.log(totals) + largest,
        remaining=remaining,
        weights=weights.T,
        bounds=np.clip(bounds, _TINY, 1.0),
    )


def _densities(below: Floats) -> Floats:
    """(prices before, levels, kinds) the chance that one bidder bids at the level.

    Which kind has won is read from the slopes of the curves, so a ripple in a curve comes back
    larger in the next iteration. Smoothing each kind's share of the wins stops that.
    """
    hazards = np.gradient(below, axis=1) / below + _TINY**2
    total = hazards.sum(axis=2, keepdims=True)
    shares = gaussian_filter1d(hazards / total, _SMOOTHING, axis=1, mode="nearest")
    return np.asarray(shares * total * below)


def _without_one(counts: Ints, kind: int) -> Ints:
    rest = counts.copy()
    rest[kind] -= 1
    return rest
