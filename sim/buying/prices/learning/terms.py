"""From columns to the terms of a regression, and from fitted terms back to effects.

A term is a set of coefficients with one prior variance. Its `basis` takes them to effects at some
points (groups, or a curve's knots), and its `weights` take those to the lots.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from policies.arrays import Floats
from sim.buying.prices.learning.effects import Curve, Feature, Features, Group, Groups

_MOST_KNOTS = 20
_FEWEST_KNOTS = 3


@dataclass(frozen=True)
class Term:
    weights: sparse.csr_array  # lots x points
    basis: sparse.csr_array  # points x coefficients

    @property
    def free_share(self) -> float:
        """Of its coefficients' freedom, what the level does not already have."""
        return 1.0


@dataclass(frozen=True)
class GroupTerm(Term):
    column: str
    keys: list[str]
    labels: list[str]
    with_numbers: bool

    @property
    def free_share(self) -> float:
        covers_all = self.weights.nnz == self.weights.shape[0]
        return 1 - 1 / len(self.keys) if covers_all else 1.0

    def fitted(self, effects: Floats, variances: Floats, prior_variance: float) -> Groups:
        counts = self.weights.sum(axis=0)
        known = {
            key: Group(label=label, effect=float(effect), variance=float(variance), lots=int(count))
            for key, label, effect, variance, count in zip(
                self.keys, self.labels, effects, variances, counts, strict=True
            )
        }
        # The mean of all groups is itself known only from those that were seen.
        new_variance = prior_variance * (1 + 1 / len(self.keys))
        return Groups(
            column=self.column,
            known=known,
            new_variance=new_variance,
            with_numbers=self.with_numbers,
        )


@dataclass(frozen=True)
class CurveTerm(Term):
    column: str
    knots: Floats

    def fitted(self, effects: Floats, variances: Floats, prior_variance: float) -> Curve:
        return Curve(
            column=self.column,
            knots=self.knots.tolist(),
            effects=effects.tolist(),
            variances=variances.tolist(),
            step_variance=prior_variance,
        )


def terms_for(features: Features) -> list[GroupTerm | CurveTerm]:
    """Text makes groups, and numbers a curve.

    Many numbers that each recur may be codes, or vintages with a character of their own. They get
    both, and the data shrink whichever is of no use.
    """
    terms: list[GroupTerm | CurveTerm] = []
    for column, feature in features.items():
        is_number = ~np.isnan(feature.numbers)
        distinct = len(np.unique(feature.numbers[is_number]))
        has_curve = distinct >= 3 and is_number.sum() >= 0.5 * np.sum(feature.keys != "")
        recur = _MOST_KNOTS < distinct <= is_number.sum() / 2
        if has_curve:
            terms.append(_curve_term(column, feature.numbers))
        with_numbers = bool(recur or not has_curve)
        members = (with_numbers | ~is_number) & pd.notna(feature.keys)
        if members.any():
            terms.append(_group_term(column, feature, members, with_numbers))
    return terms


def indicators(codes: np.ndarray, count: int) -> sparse.csr_array:
    """Lots x count, with a 1 at each lot's code. A code of -1 gives an empty row."""
    rows = np.flatnonzero(codes >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), shape=(len(codes), count))


def identity(size: int) -> sparse.csr_array:
    return indicators(np.arange(size), size)


def _group_term(
    column: str, feature: Feature, members: np.ndarray, with_numbers: bool
) -> GroupTerm:
    codes = np.full(len(members), -1)
    codes[members], keys = pd.factorize(feature.keys[members], sort=True)
    _, firsts = np.unique(codes[members], return_index=True)
    return GroupTerm(
        weights=indicators(codes, len(keys)),
        basis=identity(len(keys)),
        column=column,
        keys=list(keys),
        labels=list(feature.labels[members][firsts]),
        with_numbers=with_numbers,
    )


def _curve_term(column: str, numbers: Floats) -> CurveTerm:
    """A random walk from knot to knot, centred on the lots."""
    rows = np.flatnonzero(~np.isnan(numbers))
    knots = _knots(numbers[rows])
    places = np.interp(numbers[rows], knots, np.arange(len(knots)))
    below = np.minimum(places.astype(int), len(knots) - 2)
    share_above = places - below
    entries = np.concatenate([1 - share_above, share_above])
    positions = (np.tile(rows, 2), np.concatenate([below, below + 1]))
    weights = sparse.csr_array((entries, positions), shape=(len(numbers), len(knots)))

    steps = np.tri(len(knots), len(knots) - 1, k=-1)
    steps -= weights.sum(axis=0) @ steps / len(rows)
    # Turned so that the data inform each coefficient separately. The prior stays as it was.
    _, turn = np.linalg.eigh(steps.T @ (weights.T @ weights) @ steps)
    return CurveTerm(weights, sparse.csr_array(steps @ turn), column=column, knots=knots)


def _knots(numbers: Floats) -> Floats:
    distinct = np.unique(numbers)
    if len(distinct) <= min(_MOST_KNOTS, len(numbers) / 2):
        return distinct
    count = int(np.clip(np.sqrt(len(numbers)) / 2, _FEWEST_KNOTS, _MOST_KNOTS))
    return np.unique(np.quantile(numbers, np.linspace(0, 1, count)))
