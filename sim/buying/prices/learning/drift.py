"""The level of prices at the next sale, from the levels at those before it.

From sale to sale the level changes with the sd s, of whose variance a share λ lasts and the rest
passes. In logs, the level that is measured at sale t is

    y[t] = walk[t] + passing[t] + error[t],

where the walk's steps have the variance λ · s², and passing[t] has (1 − λ) · s² / 2. The changes in
y are then jointly normal, which gives their likelihood, and the next one given those so far.

A few sales tell little about s or λ. So the forecast averages over a grid of both, weighted by the
likelihood and an exponential prior on s.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from policies.arrays import Floats

USUAL_CHANGE = 0.15  # in logs: the mean of the exponential prior on the sd of a change

_SIZES = np.geomspace(0.005, 3, 30)
_LASTING_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
_MOST_SALES = 40  # older ones add nothing to the forecast


class Forecast(NamedTuple):
    level: float
    variance: float  # of the normal with the same 80% interval


def next_level(levels: Floats, variances: Floats) -> Forecast:
    """`levels` are oldest first, and `variances` are their errors of measurement."""
    levels, variances = levels[-_MOST_SALES:], variances[-_MOST_SALES:]
    forecasts, log_weights = [], []
    for size in _SIZES:
        log_prior = np.log(size) - size / USUAL_CHANGE  # the sizes are evenly spaced in logs
        for share in _LASTING_SHARES:
            forecast, log_likelihood = _given(levels, variances, size, share)
            forecasts.append(forecast)
            log_weights.append(log_prior + log_likelihood)
    weights = np.exp(np.array(log_weights) - max(log_weights))
    means, spreads = np.array(forecasts).T
    level = np.average(means, weights=weights)

    def excess(half_width: float) -> float:
        """The chance that the next level lies so near the forecast, less 80%."""
        below = ndtr((level + np.array([[-half_width], [half_width]]) - means) / np.sqrt(spreads))
        return float(np.average(below[1] - below[0], weights=weights) - 0.8)

    # The average has heavy tails, so its own variance would widen every ordinary interval.
    sd = brentq(excess, 0, 1e3) / ndtri(0.9)
    return Forecast(float(level), float(sd**2))


def _given(levels: Floats, variances: Floats, size: float, share: float) -> tuple[Forecast, float]:
    """The forecast for one kind of drift, and the log likelihood of the changes so far."""
    own = np.append(variances, 0) + (1 - share) * size**2 / 2  # of each level, and of the next
    steps = np.diag(share * size**2 + own[:-1] + own[1:])
    covariance = steps - np.diag(own[1:-1], 1) - np.diag(own[1:-1], -1)  # of the changes
    if len(levels) == 1:
        return Forecast(levels[-1], covariance[-1, -1]), 0.0
    changes = np.diff(levels)
    factor = cho_factor(covariance[:-1, :-1])
    gains = cho_solve(factor, covariance[-1, :-1])
    forecast = Forecast(
        level=levels[-1] + gains @ changes,
        variance=covariance[-1, -1] - gains @ covariance[-1, :-1],
    )
    misfit = changes @ cho_solve(factor, changes)
    return forecast, -misfit / 2 - np.log(np.diag(factor[0])).sum()
