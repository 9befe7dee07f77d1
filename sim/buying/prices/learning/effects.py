"""What a lot's columns add to a prediction, and how unsure each addition is.

    mean = level + Σ over the columns of effect(the lot's entry)
    variance = Σ over the columns of that effect's variance

An effect is that of a group, or the height of a curve. A group that was never seen adds 0, with the
variance among the groups. Arrays have an entry for each lot. `regression` finds the effects.
"""

import unicodedata
from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from policies.arrays import Floats
from sim.buying.prices.learning.stored import Stored, Variance

_LOOK_ALIKES = str.maketrans("’\u2018\xb4–—", "'''--")


class Feature(NamedTuple):
    """One column of some lots. A number may act through a curve, and anything as a group."""

    labels: np.ndarray  # as written, or None for a number that can form no group
    keys: np.ndarray  # the same for all spellings of a label
    numbers: Floats  # NaN where the entry is no number

    @classmethod
    def of_labels(cls, labels: "pd.Series[str]") -> "Feature":
        codes, distinct = pd.factorize(labels)
        keys = np.array([group_key(label) for label in distinct.tolist()], dtype=object)
        numbers = pd.to_numeric(pd.Series(keys), errors="coerce").to_numpy(dtype=float)
        numbers = np.where(np.abs(numbers) < 1e100, numbers, np.nan)
        return cls(labels.to_numpy(dtype=object), keys[codes], numbers[codes])

    @classmethod
    def of_numbers(cls, numbers: Floats) -> "Feature":
        nothing = np.full(len(numbers), None)
        return cls(labels=nothing, keys=nothing, numbers=numbers)

    def of_rows(self, rows: np.ndarray) -> "Feature":
        return Feature(self.labels[rows], self.keys[rows], self.numbers[rows])


Features = Mapping[str, Feature]


def group_key(label: str) -> str:
    """Capitals, a last full stop and the shape of an apostrophe do not make another group."""
    if not label.isascii():
        label = unicodedata.normalize("NFKC", label.translate(_LOOK_ALIKES))
    return label.casefold().replace("`", "'").removesuffix(".")


class Prediction(NamedTuple):
    mean: Floats
    variance: Floats  # of the mean, without a lot's own luck


class Group(NamedTuple):
    label: str
    effect: float
    variance: Variance
    lots: int


class Groups(Stored):
    """An effect for each value of a column."""

    column: str
    known: dict[str, Group] = Field(min_length=1)  # by `group_key`
    new_variance: Variance  # of the effect of a value that was never seen
    with_numbers: bool  # or else a curve alone answers for those

    def predict(self, feature: Feature) -> Prediction:
        new = Group(label="", effect=0.0, variance=self.new_variance, lots=0)
        groups = [self.known.get(key, new) for key in feature.keys]
        applies = self.with_numbers | np.isnan(feature.numbers)
        return Prediction(
            mean=np.where(applies, [group.effect for group in groups], 0.0),
            variance=np.where(applies, [group.variance for group in groups], 0.0),
        )

    def effects_by_value(self) -> dict[str, float]:
        return {group.label: group.effect for group in self.known.values()}

    def in_words(self) -> str:
        return "1 group" if len(self.known) == 1 else f"{len(self.known):,} groups"


class Curve(Stored):
    """An effect that runs straight from knot to knot, and level beyond the last."""

    column: str
    knots: list[float] = Field(min_length=2)
    effects: list[float]
    variances: list[Variance]
    step_variance: Variance  # of the change from one knot to the next

    @model_validator(mode="after")
    def _check_knots(self) -> Self:
        if not len(self.knots) == len(self.effects) == len(self.variances):
            raise ValueError("a curve needs an effect and a variance for each knot")
        if np.any(np.diff(self.knots) <= 0):
            raise ValueError("a curve's knots must rise")
        return self

    def predict(self, feature: Feature) -> Prediction:
        is_number = ~np.isnan(feature.numbers)
        numbers = np.where(is_number, feature.numbers, self.knots[0])
        # Out of sight, the curve goes on wandering as it did between the knots.
        gap = (self.knots[-1] - self.knots[0]) / (len(self.knots) - 1)
        beyond = np.abs(numbers - np.clip(numbers, self.knots[0], self.knots[-1]))
        steps = np.minimum(beyond / gap, len(self.knots))
        variance = np.interp(numbers, self.knots, self.variances) + steps * self.step_variance
        return Prediction(
            mean=np.where(is_number, np.interp(numbers, self.knots, self.effects), 0.0),
            variance=np.where(is_number, variance, np.var(self.effects)),
        )

    def effects_by_value(self) -> dict[str, float]:
        return {
            f"{knot:.6g}": effect for knot, effect in zip(self.knots, self.effects, strict=True)
        }

    def in_words(self) -> str:
        return f"numbers from {self.knots[0]:.6g} to {self.knots[-1]:.6g}"


class Effects(Stored):
    """A level, and the effects that add to it."""

    level: float
    groups: list[Groups]
    curves: list[Curve]

    @property
    def parts(self) -> list[Groups | Curve]:
        return [*self.curves, *self.groups]

    def predict(self, features: Features, lots: int) -> Prediction:
        mean, variance = np.full(lots, self.level), np.zeros(lots)
        for part in self.parts:
            added = part.predict(features[part.column])
            mean += added.mean
            variance += added.variance
        return Prediction(mean, variance)
