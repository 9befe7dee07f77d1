"""The chance that something befalls a lot, such as being withdrawn.

Its log odds are a sum of effects of the lot's columns, known with a mean m and a variance v. By the
probit approximation, the chance averaged over what is not known is

    logistic(m / √(1 + π · v / 8)).
"""

import numpy as np
from pydantic import Field
from scipy.special import expit

from policies.arrays import Floats
from sim.buying.prices.learning.effects import Effects, Features
from sim.buying.prices.learning.regression import Regression
from sim.buying.prices.learning.stored import Stored

_FEWEST_CASES = 10  # each way, for the columns to have a say


class Chance(Stored):
    share: float = Field(ge=0, le=1)  # among all lots
    log_odds: Effects | None = None

    @classmethod
    def fit(cls, happened: np.ndarray, features: Features) -> "Chance":
        share = float(happened.mean())
        if min(happened.sum(), (~happened).sum()) < _FEWEST_CASES:
            return cls(share=share)
        regression = Regression(features, np.zeros(len(happened), dtype=int))
        posterior = regression.fit_odds(happened)
        level = float(regression.levels(posterior).mean[0])
        return cls(share=share, log_odds=regression.effects(posterior, level))

    def of(self, features: Features, lots: int) -> Floats:
        if self.log_odds is None:
            return np.full(lots, self.share)
        mean, variance = self.log_odds.predict(features, lots)
        return np.asarray(expit(mean / np.sqrt(1 + np.pi * variance / 8)))
