"""Beliefs about log prices: a centre and a scale for each lot, and one shape for all.

    log price = centre + scale × error
    scale² = spread² × (noise + the variance of the lot's effects) + the variance of the drift

The spread and the shape are learnt from errors on lots that were held out: whole sales where there
are several, so that they include how groups rise and fall between sales.
"""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from policies.arrays import Floats
from sim.buying.prices.learning.drift import next_level
from sim.buying.prices.learning.effects import Effects, Features
from sim.buying.prices.learning.regression import Posterior, Regression
from sim.buying.prices.learning.shape import ErrorShape
from sim.buying.prices.learning.stored import Stored, Variance

FEWEST_PRICES = 5

_FOLDS = 10
_PRICE_GUESS = 0.25  # see `Regression.fit`
_SPREAD_GUESS = 0.01
_POOLED_LOTS = 10  # which steady the spread of a small sale
_LEAST_SPREAD = 1e-3
_SPREADS = (0.4, 2.5)  # the least and the most, beside the usual lot's


class LotBeliefs(NamedTuple):
    """About the log prices of some lots."""

    centre: Floats
    scale: Floats
    shape: ErrorShape
    normal_part: Floats  # of the variance: the effects' and the drift's, which have no skew

    def quantile(self, shares: Floats) -> Floats:
        """Lots x shares."""
        errors = self.shape.quantile(shares, self.normal_part)
        return self.centre[:, None] + self.scale[:, None] * errors

    def cdf(self, log_prices: Floats) -> Floats:
        errors = (log_prices - self.centre[:, None]) / self.scale[:, None]
        return self.shape.cdf(errors, self.normal_part)


class LogPrices(Stored):
    centre: Effects
    spread: Effects  # beside the usual lot's
    usual_spread: float = Field(gt=0)
    noise: float = Field(gt=0)
    drift: Variance
    shape: ErrorShape
    sale_levels: dict[int, float]  # by the sale's number

    @classmethod
    def fit(cls, log_prices: Floats, features: Features, sales: np.ndarray) -> "LogPrices":
        """`sales` holds the number of each lot's sale, which rises with time."""
        numbers, sales = np.unique(sales, return_inverse=True)
        mean = float(log_prices.mean())
        regression = Regression(features, sales)
        posterior = regression.fit(log_prices - mean, _PRICE_GUESS)
        levels = regression.levels(posterior)
        forecast = next_level(levels.mean + mean, levels.variance)

        folds, by_sale = _folds(sales)
        errors = _held_out_errors(regression, posterior, log_prices - mean, folds)
        if by_sale:
            errors = _without_levels(errors, sales)
        standard = errors.values / np.sqrt(errors.variance)
        spread, held_out_spreads = _fit_spread(features, standard, folds)
        standard /= held_out_spreads
        size = max(float(np.sqrt(np.mean(standard**2))), _LEAST_SPREAD)
        return cls(
            centre=regression.effects(posterior, forecast.level),
            spread=spread,
            usual_spread=_next_spread(standard, sales) if by_sale else size,
            noise=posterior.prior.noise,
            drift=forecast.variance,
            shape=ErrorShape.of(standard / size),
            sale_levels=dict(zip(numbers.tolist(), (levels.mean + mean).tolist(), strict=True)),
        )

    def belief(self, features: Features, lots: int) -> LotBeliefs:
        centre = self.centre.predict(features, lots)
        spread = self.usual_spread * np.clip(self.spread.predict(features, lots).mean, *_SPREADS)
        unknown = spread**2 * centre.variance + self.drift
        variance = spread**2 * self.noise + unknown
        return LotBeliefs(
            centre.mean, np.sqrt(variance), self.shape, normal_part=unknown / variance
        )


class _Errors(NamedTuple):
    values: Floats
    variance: Floats  # that the regression expected


def _folds(sales: np.ndarray) -> tuple[np.ndarray, bool]:
    """Each lot's fold, and whether folds are whole sales: not if one sale has most of the lots."""
    counts = np.bincount(sales)
    if counts.max() <= 0.8 * len(sales) and counts.mean() >= FEWEST_PRICES:
        return sales % _FOLDS, True
    shuffled = np.random.default_rng(0).permutation(len(sales))
    in_turn = np.lexsort([shuffled, sales])  # so that each fold has its share of each sale
    return np.argsort(in_turn) % _FOLDS, False


def _held_out_errors(
    regression: Regression, posterior: Posterior, target: Floats, folds: np.ndarray
) -> _Errors:
    held_out = regression.held_out(target, folds, posterior)
    return _Errors(target - held_out.mean, posterior.prior.noise + held_out.variance)


def _without_levels(errors: _Errors, sales: np.ndarray) -> _Errors:
    """A sale's own level is the drift's affair. Taking it out narrows the errors a little."""
    counts = np.bincount(sales)
    levels = np.bincount(sales, errors.values) / counts
    narrowing = np.maximum(1 - 1 / counts, 0.5)
    return _Errors(errors.values - levels[sales], errors.variance * narrowing[sales])


def _next_spread(errors: Floats, sales: np.ndarray) -> float:
    """The size of the next sale's errors, which drifts as the level does."""
    counts = np.bincount(sales)
    pooled = max(float(np.mean(errors**2)), _LEAST_SPREAD**2)
    squares = (np.bincount(sales, errors**2) + _POOLED_LOTS * pooled) / (counts + _POOLED_LOTS)
    square = np.exp(2 * next_level(np.log(squares) / 2, 1 / counts).level)
    # Any excess over 1 is the luck of groups at single sales. The next sale is predicted from one
    # sale more than these were, which averages more of that luck away.
    excess = max(square - 1, 0)
    return float(np.sqrt(square - excess / (2 * len(counts) - 1)))


def _fit_spread(features: Features, errors: Floats, folds: np.ndarray) -> tuple[Effects, Floats]:
    """How much wider than usual each kind of lot errs, and that for each lot when held out."""
    sizes = np.abs(errors) / max(np.abs(errors).mean(), 1e-12) - 1
    regression = Regression(features, np.zeros(len(errors), dtype=int))
    posterior = regression.fit(sizes, _SPREAD_GUESS)
    spread = regression.effects(posterior, 1 + float(regression.levels(posterior).mean[0]))
    return spread, np.clip(1 + regression.held_out(sizes, folds, posterior).mean, *_SPREADS)
