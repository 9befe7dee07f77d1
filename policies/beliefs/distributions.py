"""Distributions of the best rival bid m in one auction. Amounts are in money.

A solver needs only F(z), the chance that a bid z wins:

    Gaussian     Φ((z − mean) / sd)
    Mixture      Σ weight · F(z) of its Gaussians
    Histogram    P(m < z) + tie_share · P(m = z)

`components` gives each to the kernels as rows of numbers in ticks: see `policies.kernels.chances`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from policies.arrays import Floats
from policies.beliefs.base import AuctionBelief, Belief
from policies.errors import InputError
from policies.kernels.rows import steps_of
from policies.problem.money import ON_TICK

# Weights that sum to 1 within this stay as they are, so a stored belief reads back bit for bit.
_ROUNDING = 1e-14
_MOST_MASSES = 400


@dataclass(frozen=True, slots=True)
class Gaussian(AuctionBelief):
    """A normal belief about the best rival bid: a bid z wins with chance Φ((z − mean) / sd).

    Args:
        mean: In money.
        sd: The standard deviation, in money, and above 0.

    Example:
        >>> import seqauction
        >>> seqauction.Gaussian(mean=4, sd=1).win_probability(4)
        0.5
    """

    stored_keys = ("mean", "sd")

    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.mean) and 0 < self.sd < math.inf):
            raise InputError(f"a Gaussian needs a finite mean and a finite sd above 0, got {self}")

    def win_probability(self, bid: float) -> float:
        """The chance that a bid of this much money wins."""
        return 0.5 * math.erfc((self.mean - bid) / (self.sd * math.sqrt(2)))

    def components(self, tick: float) -> Floats:
        return np.array([(1.0, self.mean / tick, self.sd / tick)])


@dataclass(frozen=True, slots=True)
class Mixture(AuctionBelief):
    """A belief that is a weighted sum of Gaussians, for prices with several peaks.

    Args:
        weights: One for each part. They are scaled to sum to 1.
        parts: The Gaussians.

    Example:
        >>> import seqauction
        >>> parts = [seqauction.Gaussian(2, 0.5), seqauction.Gaussian(6, 0.5)]
        >>> seqauction.Mixture([3, 1], parts).mean
        3.0
    """

    stored_keys = ("weights", "parts")

    weights: Sequence[float]
    parts: Sequence[Gaussian]

    def __post_init__(self) -> None:
        weights = _normalised(self.weights, len(self.parts))
        object.__setattr__(self, "weights", tuple(weights.tolist()))
        object.__setattr__(self, "parts", tuple(self.parts))

    @property
    def mean(self) -> float:
        """The mean of the best rival bid, in money."""
        return sum(weight * part.mean for weight, part in self._pairs())

    @property
    def sd(self) -> float:
        """Its standard deviation, in money."""
        mean = self.mean
        return math.sqrt(sum(w * (p.sd**2 + (p.mean - mean) ** 2) for w, p in self._pairs()))

    def win_probability(self, bid: float) -> float:
        """The chance that a bid of this much money wins."""
        return sum(weight * part.win_probability(bid) for weight, part in self._pairs())

    def components(self, tick: float) -> Floats:
        return np.array([(w, part.mean / tick, part.sd / tick) for w, part in self._pairs()])

    def to_data(self) -> dict[str, Any]:
        return {"weights": self.weights, "parts": [part.to_data() for part in self.parts]}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        return cls(data["weights"], [Gaussian.from_data(part) for part in data["parts"]])

    def _pairs(self) -> zip[tuple[float, Gaussian]]:
        return zip(self.weights, self.parts, strict=True)


@dataclass(frozen=True)
class Histogram(AuctionBelief):
    """A belief that the best rival bid is one of some prices.

    Args:
        prices: In money. A negative one stands for "no rival bid": every bid beats it, and `mean`
            and `sd` count it as 0.
        weights: One for each price, and the prices must then increase. They are scaled to sum to
            1. Without them, the prices are observations in any order, and each counts once.
        tie_share: The share of a price's weight that a bid equal to it wins.

    Example:
        >>> import seqauction
        >>> seqauction.Histogram(prices=[2, 5], weights=[1, 1]).win_probability(5)
        0.75
        >>> seqauction.Histogram([5, 2, 5, 5])
        Histogram(prices=(2.0, 5.0), weights=(0.25, 0.75), tie_share=0.5)
    """

    stored_keys = ("prices", "weights", "tie_share")

    prices: Sequence[float]
    weights: Sequence[float] = ()
    tie_share: float = 0.5
    if TYPE_CHECKING:  # derived, and no fields
        _arrays: tuple[Floats, Floats] = field(init=False)
        _mean: float = field(init=False)
        _sd: float = field(init=False)

    def __post_init__(self) -> None:
        if len(self.weights) == 0:
            distinct, counts = _counted(self.prices)
            vars(self).update(prices=distinct, weights=counts)
        prices = _checked_prices(tuple(self.prices))
        if not 0 <= self.tie_share <= 1:
            raise InputError(f"tie_share must be from 0 to 1, got {self.tie_share}")
        weights = _normalised(self.weights, len(prices.listed))
        mean = float(prices.amounts.dot(weights))
        gaps = prices.amounts - mean
        vars(self).update(  # since the class is frozen
            prices=prices.listed,
            weights=tuple(weights.tolist()),
            _arrays=(prices.array, weights),
            _mean=mean,
            _sd=math.sqrt((gaps * gaps).dot(weights)),
        )

    @property
    def mean(self) -> float:
        """The mean of the best rival bid, in money."""
        return self._mean

    @property
    def sd(self) -> float:
        """Its standard deviation, in money."""
        return self._sd

    def win_probability(self, bid: float) -> float:
        """The chance that a bid of this much money wins."""
        tied = np.isclose(self.prices, bid, rtol=1e-12, atol=0)
        return float(np.where(tied, self.tie_share, np.less(self.prices, bid)) @ self.weights)

    def components(self, tick: float) -> Floats:
        prices, weights = self._arrays
        return steps_of(prices, weights, float(self.tie_share), tick, ON_TICK)

    def __getstate__(self) -> dict[str, Any]:
        return self.to_data()  # so that what is derived never enters a fingerprint

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


class PointMasses(NamedTuple):
    """As in a `Histogram`, but the weights may leave out a far tail."""

    prices: Sequence[float]
    weights: Sequence[float]
    tie_share: float


def point_masses(belief: Belief, tick: float, including: float) -> PointMasses:
    """A histogram as it is, and any other belief rounded up to some whole ticks and `including`."""
    if isinstance(belief, Histogram):
        return PointMasses(belief.prices, belief.weights, belief.tie_share)
    low, high = (max(belief.mean + side * 9 * belief.sd, 0) / tick for side in (-1, 1))
    ticks = np.unique(np.linspace(math.floor(low), math.ceil(high), _MOST_MASSES).round())
    prices = sorted({*(ticks * tick).tolist(), including})
    weights = np.diff([0, *map(belief.win_probability, prices)]).tolist()
    return PointMasses(prices, weights, tie_share=1.0)


class _Prices(NamedTuple):
    listed: tuple[float, ...]
    array: Floats
    amounts: Floats  # with "no rival bid" as 0


@lru_cache(maxsize=256)  # a learner makes new weights for the same prices in every round
def _checked_prices(listed: tuple[float, ...]) -> _Prices:
    prices = np.array(listed, dtype=float)
    if not (np.isfinite(prices).all() and (prices[1:] > prices[:-1]).all()):
        raise InputError(
            "a histogram's prices must be finite and increasing; to count observed prices, give "
            "no weights"
        )
    return _Prices(tuple(prices.tolist()), prices, amounts=np.maximum(prices, 0))


def _counted(observed: Sequence[float]) -> tuple[list[float], list[int]]:
    """The distinct prices in order, and how often each was observed."""
    try:
        prices = np.array(observed, dtype=float)
    except (TypeError, ValueError):
        prices = np.zeros(0)
    if prices.ndim != 1 or len(prices) == 0:
        raise InputError(f"a histogram takes a list of one or more prices, got {observed!r:.60}")
    if not np.isfinite(prices).all():
        raise InputError(
            "a histogram's prices must be finite; leave out missing ones, or give -1 where there "
            "was no rival bid"
        )
    distinct, counts = np.unique(prices, return_counts=True)
    return distinct.tolist(), counts.tolist()


def _normalised(weights: Sequence[float], expected: int) -> Floats:
    if len(weights) != expected:
        raise InputError(f"expected {expected} weights, got {len(weights)}")
    total = math.fsum(weights)
    if not (0 < total < math.inf and min(weights) >= 0):
        raise InputError("weights must be finite, not negative, and not all 0")
    scaled = np.fromiter(weights, np.float64, expected)
    if abs(total - 1) >= _ROUNDING:
        scaled /= total
    return scaled
