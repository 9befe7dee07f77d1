"""The shape of the errors in log prices, as the error that goes with each normal score.

A share p has the score z = Φ⁻¹(p), and the shape is the quantile e(z) at 51 scores from −5 to 5.
From n errors it is a blend of their own quantiles and Student's:

    e(z) = t · own(z) + (1 − t) · Student(z),    t = n / (n + 50).

Part of a lot's error, a share k, comes from effects that are not known well, and is normal. Its
quantile is then e(z) + k · (z − e(z)).
"""

from typing import Self

import numpy as np
from pydantic import model_validator
from scipy.special import ndtr, ndtri, stdtrit

from policies.arrays import Floats
from sim.buying.prices.learning.stored import Stored

_SCORES = np.linspace(-5, 5, 51)
_TRUSTED = 50  # with so many errors, their own shape counts as much as Student's


class ErrorShape(Stored):
    errors: list[float]

    @model_validator(mode="after")
    def _check_errors(self) -> Self:
        if len(self.errors) != len(_SCORES) or np.any(np.diff(self.errors) <= 0):
            raise ValueError(f"a shape is {len(_SCORES)} rising numbers")
        return self

    @classmethod
    def of(cls, errors: Floats) -> "ErrorShape":
        """From errors whose mean square is 1. Past the largest, the tails are normal."""
        count = len(errors)
        scores = ndtri(np.arange(1, count + 1) / (count + 1))
        beyond = _SCORES - np.clip(_SCORES, scores[0], scores[-1])
        seen = np.interp(_SCORES, scores, np.sort(errors)) + beyond
        student = stdtrit(max(count - 1, 4), ndtr(_SCORES))
        trust = count / (count + _TRUSTED)
        return cls(errors=(trust * seen + (1 - trust) * student).tolist())

    def quantile(self, shares: Floats, normal_parts: Floats) -> Floats:
        """Lots x shares. Each lot's shape is drawn toward the normal by its part, from 0 to 1."""
        scores = np.clip(ndtri(shares), _SCORES[0], _SCORES[-1])
        own = np.interp(scores, _SCORES, self.errors)
        return np.asarray(own + np.outer(normal_parts, scores - own))

    def cdf(self, errors: Floats, normal_parts: Floats) -> Floats:
        """The inverse of `quantile`, for a row of errors for each lot."""
        own = np.array(self.errors)
        scores = np.empty(errors.shape)
        for lot, part in enumerate(normal_parts):
            blended = own + part * (_SCORES - own)
            scores[lot] = np.interp(errors[lot], blended, _SCORES, left=-np.inf, right=np.inf)
        return np.asarray(ndtr(scores))
