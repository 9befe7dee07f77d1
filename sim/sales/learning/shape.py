"""The shape of the errors in log prices, as the error that goes with each normal score."""

from typing import Self

import numpy as np
from pydantic import model_validator
from scipy.special import ndtr, ndtri, stdtrit

from policies.arrays import Floats
from sim.sales.learning.stored import Stored

_SCORES = np.linspace(-5, 5, 51)
_TRUSTED = 50  # with so many errors, their own shape counts as much as Student's


class Shape(Stored):
    errors: list[float]

    @model_validator(mode="after")
    def _check_errors(self) -> Self:
        if len(self.errors) != len(_SCORES) or np.any(np.diff(self.errors) <= 0):
            raise ValueError(f"a shape is {len(_SCORES)} rising numbers")
        return self

    @classmethod
    def of(cls, errors: Floats) -> "Shape":
        """From errors whose mean square is 1. Past the largest, the tails are normal."""
        count = len(errors)
        scores = ndtri(np.arange(1, count + 1) / (count + 1))
        beyond = _SCORES - np.clip(_SCORES, scores[0], scores[-1])
        seen = np.interp(_SCORES, scores, np.sort(errors)) + beyond
        student = stdtrit(max(count - 1, 4), ndtr(_SCORES))
        trust = count / (count + _TRUSTED)
        return cls(errors=(trust * seen + (1 - trust) * student).tolist())

    def quantile(self, shares: Floats) -> Floats:
        return np.asarray(np.interp(ndtri(shares), _SCORES, self.errors))

    def cdf(self, errors: Floats) -> Floats:
        scores = np.interp(errors, self.errors, _SCORES, left=-np.inf, right=np.inf)
        return np.asarray(ndtr(scores))
