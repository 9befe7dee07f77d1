"""How a model's beliefs compare with what the lots of a sale really fetched."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from sim.buying.prices.learning.predictor import Lots, Predictor
from sim.buying.prices.learning.stored import Stored

RARE_BELOW = 10  # past prices in a group
WIDTHS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)  # of the intervals that are tried

_MOST_STRETCHES = 20
_FEWEST_IN_A_STRETCH = 15
_SURE = 3  # standard errors


class Stretch(NamedTuple):
    """Sold lots that followed each other. `low`, `median` and `high` are medians of beliefs."""

    place: float  # in the order of sale, from 0 to 1
    price: float  # their median
    low: float
    median: float
    high: float


class Accuracy(NamedTuple):
    """Of the beliefs about some lots. An error is the log of the price over the median belief."""

    prices: int
    coverage: float  # of the 80% intervals, ends included
    width: float  # their median high over low
    typical_error: float  # the median size of an error


class AlongOrder(Stored):
    """Prices and beliefs from the start of a sale to its end."""

    sale: str
    stretches: list[Stretch]
    missed_trend: float | None  # the last third's mean error less the first's, if beyond chance


class Check(Stored):
    """How a model did on a sale that it had not seen. Errors are as in `Accuracy`."""

    sale: str
    fitted_to: list[str]
    lots: int
    overall: Accuracy
    by_rarity: dict[str, Accuracy]  # by the rarest of a lot's groups
    below: float  # the share of prices under their 80% interval
    above: float
    coverages: list[float]  # for each of `WIDTHS`
    mean_error: float
    median_error: float  # near 0 for right beliefs, however skewed
    error_sd: float
    typical_error_without_columns: float  # where every belief is the past prices' median
    typical_error_of_estimates: float | None  # the house's own
    expected_sold: float
    level_error: float  # in logs: the price of like lots, beside the level that was forecast


class SoldLots:
    """The sold lots of one sale, in its order, beside a predictor's beliefs about them."""

    def __init__(self, predictor: Predictor, lots: Lots, prices: Floats) -> None:
        self._predictor = predictor
        self._lots = lots
        self._sold = ~np.isnan(prices)
        self._prices = prices[self._sold]
        self._low, self._median, self._high = self._quantiles([0.1, 0.5, 0.9])
        self._errors = np.log(self._prices / self._median)

    def check(self, sale: str, fitted_to: Sequence[str], past_median: float) -> Check:
        widths = np.array(WIDTHS)
        lows, highs = self._quantiles((1 - widths) / 2), self._quantiles((1 + widths) / 2)
        estimates = self._lots.estimates[self._sold]
        estimate_errors = np.log(self._prices / estimates)[~np.isnan(estimates)]
        return Check(
            sale=sale,
            fitted_to=list(fitted_to),
            lots=len(self._lots),
            overall=self._accuracy(np.full(len(self._prices), True)),
            by_rarity={name: self._accuracy(rows) for name, rows in self._rarities().items()},
            below=np.mean(self._prices < self._low),
            above=np.mean(self._prices > self._high),
            coverages=np.mean((lows <= self._prices) & (self._prices <= highs), axis=1).tolist(),
            mean_error=self._errors.mean(),
            median_error=np.median(self._errors),
            error_sd=self._errors.std(),
            typical_error_without_columns=_typical(np.log(self._prices / past_median)),
            typical_error_of_estimates=_typical(estimate_errors) if estimate_errors.size else None,
            expected_sold=self._predictor.sold_chance(self._lots).sum(),
            level_error=self._level_error(),
        )

    def along_order(self, sale: str) -> AlongOrder:
        places = (np.flatnonzero(self._sold) + 0.5) / len(self._sold)
        count = int(np.clip(len(places) // _FEWEST_IN_A_STRETCH, 1, _MOST_STRETCHES))
        stretches = [
            Stretch(
                place=float(places[rows].mean()),
                price=float(np.median(self._prices[rows])),
                low=float(np.median(self._low[rows])),
                median=float(np.median(self._median[rows])),
                high=float(np.median(self._high[rows])),
            )
            for rows in np.array_split(np.arange(len(places)), count)
        ]
        return AlongOrder(sale=sale, stretches=stretches, missed_trend=self._missed_trend())

    def _quantiles(self, shares: Sequence[float] | Floats) -> Floats:
        """Shares x sold lots."""
        return self._predictor.quantiles(self._lots, np.array(shares))[self._sold].T

    def _accuracy(self, rows: np.ndarray) -> Accuracy:
        low, prices, high = self._low[rows], self._prices[rows], self._high[rows]
        return Accuracy(
            prices=len(prices),
            coverage=float(np.mean((low <= prices) & (prices <= high))),
            width=float(np.median(high / low)),
            typical_error=_typical(self._errors[rows]),
        )

    def _rarities(self) -> dict[str, np.ndarray]:
        if not self._lots.features:
            return {}
        seen = [self._predictor.lots_seen(self._lots, column) for column in self._lots.features]
        fewest = np.min(seen, axis=0)[self._sold]
        rarities = {
            "common": fewest >= RARE_BELOW,
            "rare": (fewest > 0) & (fewest < RARE_BELOW),
            "new": fewest == 0,
        }
        return {name: rows for name, rows in rarities.items() if rows.any()}

    def _level_error(self) -> float:
        """Without the estimates, which rise and fall with the level."""
        centres = self._predictor.plain.centre.predict(self._lots.features, len(self._lots)).mean
        return float(np.mean(np.log(self._prices) - centres[self._sold]))

    def _missed_trend(self) -> float | None:
        first, _, last = np.array_split(self._errors, 3)
        if len(last) < _FEWEST_IN_A_STRETCH:
            return None
        change = float(last.mean() - first.mean())
        standard_error = np.sqrt(first.var() / len(first) + last.var() / len(last))
        return change if abs(change) > _SURE * standard_error else None


def _typical(errors: Floats) -> float:
    return float(np.median(np.abs(errors)))
