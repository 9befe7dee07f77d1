"""Beliefs about the best rival bid in one auction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from policies.errors import InputError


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


@dataclass(frozen=True, slots=True)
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

    @property
    def mean(self) -> float:
        return float(np.maximum(self.prices, 0) @ self.weights)

    @property
    def sd(self) -> float:
        prices = np.maximum(self.prices, 0)
        return math.sqrt((prices - prices @ self.weights) ** 2 @ self.weights)

    def win_probability(self, bid: float) -> float:
        tied = np.isclose(self.prices, bid, rtol=1e-12, atol=0)
        return float(np.where(tied, self.tie_share, np.less(self.prices, bid)) @ self.weights)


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
    # Weights that already sum to 1 stay as they are, so a stored belief reads back bit for bit.
    scale = 1.0 if abs(total - 1) < 1e-14 else total
    return tuple(np.divide(weights, scale).tolist())
