"""A sale of identical lots, as the solver sees it. Values and costs are in utility."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from policies.arrays import Floats

_NORMAL_REACH = 4.5  # in sd; curves are flat beyond it, for 7 draws in a million


@dataclass(frozen=True)
class UniformValues:
    low: float
    high: float

    def share_below(self, values: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(values, float), (self.low, self.high), (0.0, 1.0)))

    def quantile(self, shares: ArrayLike) -> Floats:
        return np.asarray(self.low + (self.high - self.low) * np.asarray(shares, float))


@dataclass(frozen=True)
class NormalValues:
    """Draws below 0 count as 0."""

    mean: float
    sd: float

    @property
    def low(self) -> float:
        return max(self.mean - _NORMAL_REACH * self.sd, 0.0)

    @property
    def high(self) -> float:
        return self.mean + _NORMAL_REACH * self.sd

    def share_below(self, values: ArrayLike) -> Floats:
        return np.asarray(ndtr((np.asarray(values, float) - self.mean) / self.sd))

    def quantile(self, shares: ArrayLike) -> Floats:
        return np.asarray(np.maximum(self.mean + self.sd * ndtri(np.asarray(shares, float)), 0.0))


Values = UniformValues | NormalValues


@dataclass(frozen=True, eq=False)
class Costs:
    """The utility that a bidder gives up by paying each of some prices. Both increase."""

    prices: Floats
    utilities: Floats

    def of(self, prices: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(prices, float), self.prices, self.utilities))

    def price_for(self, utilities: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(utilities, float), self.utilities, self.prices))


@dataclass(frozen=True, eq=False)
class Kind:
    """Bidders who are alike, and so share their bid curves."""

    names: tuple[str, ...]
    values: Values
    costs: Costs
    poorest: str  # the name of the one with the least endowment
    endowment: float  # its endowment
    least_value: float  # below it, a lot is not worth the reserve

    @property
    def count(self) -> int:
        return len(self.names)

    @property
    def ever_bids(self) -> bool:
        return self.values.high > self.least_value

    @property
    def lowest_bidding_value(self) -> float:
        return max(self.values.low, self.least_value)


@dataclass(frozen=True, eq=False)
class LotSale:
    """Lots sold in turn to bidders who each want one, and who leave once they have it."""

    lots: tuple[str, ...]
    reserve: float
    pays_own_bid: bool  # or else the best rival bid
    kinds: tuple[Kind, ...]
