"""A model of prices, as its user asks it about lots."""

from __future__ import annotations

import os
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError, model_validator

from policies import InputError
from policies.arrays import Floats
from policies.display import Shown, view_of
from sim.buying.prices.checking import AlongOrder, Check
from sim.buying.prices.learning.effects import group_key
from sim.buying.prices.learning.predictor import Lots, Predictor
from sim.buying.prices.learning.stored import Stored
from sim.buying.prices.model_file import read_model, write_model
from sim.buying.reading.lot_table import Source
from sim.buying.reading.lots import read_descriptions


class SaleCounts(Stored):
    name: str
    sold: int
    unsold: int
    withdrawn: int
    median_price: float | None


class Fit(Stored):
    """All that a model's file holds."""

    columns: list[str]
    sales: list[SaleCounts]
    predictor: Predictor
    check: Check | None
    why_unchecked: str
    along_order: AlongOrder  # in the sale of the check, or else in the last

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if not self.predictor.columns_used() <= set(self.columns):
            raise ValueError("it has effects of a column that it does not list")
        return self


class PriceModel(Shown):
    """What lots will fetch at the next sale. `fit_prices` makes one, and `load` reads one.

    Its methods take `lots`: a DataFrame or a file, with the model's `columns` under any capitals,
    and the house's estimates if there are any. Prices are in the money of the past results.

    Example:
        >>> import pandas as pd
        >>> import seqauction
        >>> model = seqauction.fit_prices(["invented-2024", "invented-2025"], by=["breed"])
        >>> lots = pd.DataFrame({"breed": ["Fell", "Marsh"], "estimate": [800, 800]})
        >>> model.quantile(lots, [0.1, 0.5, 0.9]).shape
        (2, 3)
        >>> model.cdf(lots, model.quantile(lots, 0.9)[:, None]).round(2).tolist()
        [[0.9], [0.9]]
    """

    _view = "price_model"

    def __init__(self, fit: Fit) -> None:
        self.fit = fit

    @property
    def columns(self) -> list[str]:
        """The columns that lots must have, as `by` named them."""
        return list(self.fit.columns)

    @property
    def uses_estimates(self) -> bool:
        """Whether it learnt from the house's estimates. A lot without one gets a wider belief."""
        return self.fit.predictor.over_estimate is not None

    @property
    def check(self) -> Check | None:
        """How it did on an unseen sale, as in `check.overall.coverage`. None if there was none."""
        return self.fit.check

    def quantile(self, lots: Source, q: float | Sequence[float] | Floats) -> Floats:
        """The q-quantile of each lot's price, if it sells.

        Args:
            lots: The lots.
            q: Between 0 and 1: 0.5 gives the median. A list gives a column for each.
        """
        shares = _numbers("q", q)
        if shares.ndim > 1 or not np.all((shares > 0) & (shares < 1)):
            raise InputError(f"q must be above 0 and below 1, or a list of such; got {q!r:.60}")
        prices = self.fit.predictor.quantiles(self._described(lots), np.atleast_1d(shares))
        return prices if shares.ndim else prices[:, 0]

    def cdf(self, lots: Source, amounts: ArrayLike) -> Floats:
        """For each lot (row) and amount (column), the chance of at most that price, if it sells.

        Args:
            lots: The lots.
            amounts: One list for all lots, or a row for each.
        """
        described = self._described(lots)
        rows = np.atleast_2d(_numbers("amounts", amounts))
        if rows.ndim > 2 or len(rows) not in (1, len(described)):
            raise InputError("amounts must be one list, or have a row for each lot")
        every = np.broadcast_to(rows, (len(described), rows.shape[1]))
        return self.fit.predictor.cdf(described, every)

    def sold_chance(self, lots: Source) -> Floats:
        """For each lot, the chance that it is not withdrawn, and then meets its reserve."""
        return self.fit.predictor.sold_chance(self._described(lots))

    def withdrawn_chance(self, lots: Source) -> Floats:
        """For each lot, the chance that it is never offered."""
        described = self._described(lots)
        return self.fit.predictor.withdrawn.of(described.features, len(described))

    def doubts(self, lots: Source) -> list[str]:
        """Warnings about what the model has not seen among these lots, such as a misspelt name."""
        described = self._described(lots)
        doubts = []
        for column in self.columns:
            is_new = self.fit.predictor.lots_seen(described, column) == 0
            new = list(dict.fromkeys(described.labels[column][is_new]))
            if new:
                listed = ", ".join(self._with_nearest(column, label) for label in new[:5])
                others = f" and {len(new) - 5:,} more" if new[5:] else ""
                doubts.append(f"no past price has the {column} {listed}{others}: beliefs are wider")
        lacking = int(np.isnan(described.estimates).sum())
        if self.uses_estimates and lacking:
            doubts.append(
                f"the estimate is missing for {lacking:,} of {len(described):,} lots: "
                "beliefs about those rest on the other columns"
            )
        return doubts

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON. This replaces an earlier model, and no other file."""
        write_model(Path(path), self.fit.model_dump(mode="json"))

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write its check as one self-contained HTML page. This replaces only an earlier report."""
        view_of(self).write_page(self, Path(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> PriceModel:
        """Read what `save` or `seqauction fit` wrote."""
        try:
            return cls(Fit.model_validate(read_model(Path(path))))
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            raise InputError(f"{path}: is damaged: {place:.100}: {first['msg']}") from None

    def _described(self, lots: Source) -> Lots:
        labels, estimates = read_descriptions(
            lots, self.columns, with_estimates=self.uses_estimates
        )
        return Lots(labels, np.array(estimates, dtype=float))

    def _with_nearest(self, column: str, label: str) -> str:
        groups = self.fit.predictor.plain.centre.groups
        known = {
            key: group
            for each in groups
            if each.column == column
            for key, group in each.known.items()
        }
        nearest = get_close_matches(group_key(label), known, n=1, cutoff=0.85)
        is_name = not any(map(str.isdigit, label))
        return f"{label[:40]!r}" + (
            f" (is it {known[nearest[0]].label!r}?)" if nearest and is_name else ""
        )


def _numbers(name: str, given: ArrayLike) -> Floats:
    try:
        numbers = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if np.isnan(numbers).any():
        raise InputError(f"{name} must be numbers; got {given!r:.60}")
    return numbers
