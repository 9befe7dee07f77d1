"""Beliefs about the best rival bid in one auction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np

from policies.arrays import Floats
from policies.errors import InputError

# Weights that sum to 1 within this stay as they are, so a stored belief reads back bit for bit.
_ROUNDING = 1e-14


@dataclass(frozen=True, slots=True)
class Gaussian:
    """A bid z wins with probability Φ((z − mean) / sd)."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.mean) and 0 < self.sd < math.inf):
            raise InputError(f"a Gaussian needs a finite mean and a finite sd above 0, got {self}")

    def win_probability(self, bid: float) -> float:
        return 0.5 * math.erfc((self.mean - bid) / (self.sd * math.sqrt(2)))


_set_mean, _set_sd = (vars(Gaussian)[name].__set__ for name in ("mean", "sd"))


def fitted_gaussian(mean: float, sd: float) -> Gaussian:
    """For numbers that a learner's arithmetic keeps valid. It takes a third of the time."""
    belief = object.__new__(Gaussian)
    _set_mean(belief, mean)
    _set_sd(belief, sd)
    return belief


@dataclass(frozen=True, slots=True)
class Mixture:
    """A weighted sum of Gaussians. The weights are scaled to sum to 1."""

    weights: Sequence[float]
    parts: Sequence[Gaussian]

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", _normalised(self.weights, len(self.parts)))
        object.__setattr__(self, "parts", tuple(self.parts))

    @property
    def mean(self) -> float:
        return sum(weight * part.mean for weight, part in self._pairs())

    @property
    def sd(self) -> float:
        mean = self.mean
        return math.sqrt(sum(w * (p.sd**2 + (p.mean - mean) ** 2) for w, p in self._pairs()))

    def win_probability(self, bid: float) -> float:
        return sum(weight * part.win_probability(bid) for weight, part in self._pairs())

    def _pairs(self) -> "zip[tuple[float, Gaussian]]":
        return zip(self.weights, self.parts, strict=True)


@dataclass(frozen=True)
class Histogram:
    """Point masses on increasing prices. The weights are scaled to sum to 1.

    A bid equal to a price wins `tie_share` of its weight. A negative price stands for
    "no rival bid": every bid beats it, and `mean` and `sd` count it as 0.
    """

    prices: Sequence[float]
    weights: Sequence[float]
    tie_share: float = 0.5

    def __post_init__(self) -> None:
        prices = np.asarray(self.prices, dtype=float)
        if not (np.isfinite(prices).all() and (prices[1:] > prices[:-1]).all()):
            raise InputError("a histogram's prices must be finite and increasing")
        if not 0 <= self.tie_share <= 1:
            raise InputError(f"tie_share must be from 0 to 1, got {self.tie_share}")
        object.__setattr__(self, "prices", tuple(prices.tolist()))
        object.__setattr__(self, "weights", _normalised(self.weights, len(prices)))

    @cached_property
    def arrays(self) -> tuple[Floats, Floats]:
        """The prices and the weights."""
        return np.array(self.prices), np.array(self.weights)

    @cached_property
    def mean(self) -> float:
        return _moments(np.maximum(self.prices, 0), self.arrays[1])[0]

    @cached_property
    def sd(self) -> float:
        return _moments(np.maximum(self.prices, 0), self.arrays[1])[1]

    def win_probability(self, bid: float) -> float:
        tied = np.isclose(self.prices, bid, rtol=1e-12, atol=0)
        return float(np.where(tied, self.tie_share, np.less(self.prices, bid)) @ self.weights)


def binned_histogram(width: float, counts: list[float], tie_share: float) -> Histogram:
    """For a learner's counts for "no rival bid" and then for 0, `width`, and so on, unchecked."""
    listed, prices, amounts = _bins(width, len(counts))
    weights = np.fromiter(counts, np.float64, len(counts))
    if abs((total := math.fsum(counts)) - 1) >= _ROUNDING:
        weights /= total
    mean, sd = _moments(amounts, weights)
    belief = object.__new__(Histogram)
    belief.__dict__.update(prices=listed, weights=tuple(weights.tolist()), tie_share=tie_share)
    belief.__dict__.update(arrays=(prices, weights), mean=mean, sd=sd)
    return belief


@lru_cache(maxsize=256)
def _bins(width: float, count: int) -> tuple[tuple[float, ...], Floats, Floats]:
    prices = np.arange(-1.0, count - 1) * width
    return tuple(prices.tolist()), prices, np.maximum(prices, 0)


def _moments(amounts: Floats, weights: Floats) -> tuple[float, float]:
    mean = float(amounts.dot(weights))
    gaps = amounts - mean
    return mean, math.sqrt((gaps * gaps).dot(weights))


class Belief(Protocol):
    """A `Gaussian`, a `Mixture`, a `Histogram` or a `ByPrice`."""

    @property
    def mean(self) -> float: ...

    @property
    def sd(self) -> float: ...

    def win_probability(self, bid: float) -> float: ...


Beliefs = Mapping[str, Belief]


def _normalised(weights: Sequence[float], expected: int) -> tuple[float, ...]:
    if len(weights) != expected:
        raise InputError(f"expected {expected} weights, got {len(weights)}")
    total = math.fsum(weights)
    if not (0 < total < math.inf and min(weights) >= 0):
        raise InputError("weights must be finite, not negative, and not all 0")
    scale = 1.0 if abs(total - 1) < _ROUNDING else total
    return tuple(np.divide(weights, scale).tolist())
