"""The past sales that a model is fitted to or checked on: one in each table, or several."""

import gc
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from policies.errors import InputError, TooLargeError, at_place
from scenarios.formats.tables.currencies import currency_named_in
from scenarios.formats.tables.numbers import require_one_currency
from scenarios.formats.tables.roles import NamedColumns, flag_for
from scenarios.formats.tables.units import has_scale, is_same_unit
from sim.buying.reading.headings import RESULT_ROLES
from sim.buying.reading.lot_table import LotTable, Source, place_of
from sim.buying.reading.results import Explain, lot_key, results_in

MAX_SALES = 300

_FURTHEST_ESTIMATES = 5  # the median price over its estimate, or the reverse
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


@dataclass(frozen=True)
class PastSale:
    """Both tables have a row for each lot, in the order of sale."""

    name: str
    results: pd.DataFrame  # lot, outcome, price, bid and estimate
    labels: pd.DataFrame  # the user's columns


class SalesReader:
    """Reads tables in turn, and refuses one that does not go with those before it."""

    def __init__(
        self,
        by: Sequence[str],
        columns: NamedColumns | None,
        encoding: str | None,
        explain: Explain | None,
    ) -> None:
        self._by = by
        self._columns = columns
        self._encoding = encoding
        self._explain = explain
        self._sales: list[PastSale] = []
        self._prices: list[tuple[str, str]] = []  # a cell of each table, after its place
        self._units: dict[str, str] = {}

    def read(self, source: Source) -> list[PastSale]:
        """The sales in this table, oldest first."""
        place = place_of(source)
        is_frame = isinstance(source, pd.DataFrame)
        name = f"table {len(self._units) + 1}" if is_frame else Path(place).name
        with at_place(place), _warnings_from(name), _without_collecting_garbage():
            table = LotTable(
                source,
                "results",
                RESULT_ROLES,
                by=self._by,
                named=self._columns,
                encoding=self._encoding,
            )
            results, account = results_in(table)
            if results["price"].count() == 0:
                raise InputError(f"no lot has a price, so these are no results. It {account}")
            _refuse_hindsight(table)
            self._require_same_money(table, name, results)
            _warn_of_estimates(table, results)
            sales = _split(table, results, name)
            for sale in sales:
                self._add(sale)
        if self._explain is not None:
            self._explain(f"{name}: {account}")
        return sales

    def _add(self, sale: PastSale) -> None:
        if len(self._sales) == MAX_SALES:
            raise TooLargeError(f"there are more sales than the limit of {MAX_SALES}")
        for earlier in self._sales:
            same_prices = sale.results["price"].equals(earlier.results["price"])
            if same_prices and len(sale.results) > 5 and sale.labels.equals(earlier.labels):
                raise InputError(f"holds the same results as {earlier.name}; give each sale once")
        if self._sales:
            _warn_if_older(sale.name, self._sales[-1].name)
        self._sales.append(sale)

    def _require_same_money(self, table: LotTable, name: str, results: pd.DataFrame) -> None:
        column = table.columns["price"]
        own = column.unit or currency_named_in(table.headings, table.rows)
        for other, unit in self._units.items():
            is_comparable = (unit and own) or has_scale(unit or own)
            if is_comparable and not is_same_unit(unit, own):
                raise InputError(
                    f"its prices are in {own or 'plain units'!r}, but those of {other} in "
                    f"{unit or 'plain units'!r}; convert them to one unit"
                )
        self._units[name] = own
        row = table.rows[results.index[results["price"].notna()][0]]
        self._prices.append((f"{row.place} of {name}", row.cells[column.index]))
        require_one_currency(self._prices)


@contextmanager
def _warnings_from(name: str) -> Iterator[None]:
    """Among several files, a warning must say which it is about."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    for warning in caught:
        message = str(warning.message)
        warnings.warn(message if name in message else f"{name}: {message}", stacklevel=2)


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Python would search the growing rows for cycles again and again, and find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _warn_if_older(name: str, before: str) -> None:
    year, year_before = _YEAR.search(name), _YEAR.search(before)
    if year and year_before and year[0] < year_before[0]:
        message = f"{name} is taken as later than {before}; give the sales oldest first"
        warnings.warn(message, stacklevel=2)


def _warn_of_estimates(table: LotTable, results: pd.DataFrame) -> None:
    if "estimate" not in results:
        column = table.spare_like("estimate")
        if column is not None:
            warnings.warn(
                f"{column.heading[:40]!r} is not read; if it is the house's estimate, give "
                f"{flag_for('estimate', table.headings, column.index)}, or name low= and high=",
                stacklevel=2,
            )
        return
    ratios = (results["price"] / results["estimate"]).dropna()
    if len(ratios) and not 1 / _FURTHEST_ESTIMATES <= ratios.median() <= _FURTHEST_ESTIMATES:
        warnings.warn(
            f"prices are typically {ratios.median():.4g} times their estimates; if the two are in "
            "different units, convert the estimates, or give --columns estimate=,low=,high=",
            stacklevel=2,
        )


def _refuse_hindsight(table: LotTable) -> None:
    for role in ("price", "buyer", "status"):
        for name, column in table.by.items():
            if role in table.columns and table.columns[role].index == column.index:
                remedy = "" if role == "price" else f"; if it is not, give --columns {role}="
                raise InputError(
                    f"--by {name}: that is the {role}, which nobody knows before the sale{remedy}"
                )


def _split(table: LotTable, results: pd.DataFrame, name: str) -> list[PastSale]:
    if "estimate" not in results:
        results = results.assign(estimate=np.nan)
    labels = table.chosen_labels()
    turns = _turns(table)
    in_order = results.loc[turns.loc[results.index].sort_values(kind="stable").index]
    sales = []
    for sale, rows in _rows_by_sale(table, name).items():
        own = in_order[in_order.index.isin(rows)]
        _warn_of_repeats(own["lot"])
        own_labels = labels.loc[own.index].reset_index(drop=True)
        sales.append(PastSale(sale, own.reset_index(drop=True), own_labels))
    return sales


def _turns(table: LotTable) -> "pd.Series[float]":
    """Numbers that rise in the order of sale, since a table may be sorted by anything."""
    for role in ("order", "lot"):
        if role in table.columns:
            starts = [re.match("[0-9]{1,15}", cell) for cell in table.cells(table.columns[role])]
            if all(starts):
                return pd.Series([float(start[0]) for start in starts if start])
    return pd.Series(range(len(table.rows)), dtype=float)


def _rows_by_sale(table: LotTable, name: str) -> dict[str, list[int]]:
    """Sales that are numbers or dates are sorted. Others are taken as they come."""
    if "sale" not in table.columns:
        return {name: list(range(len(table.rows)))}
    rows: dict[str, list[int]] = {}
    for index, sale in enumerate(table.labels(table.columns["sale"])):
        if not sale:
            raise InputError(f"{table.rows[index].place}: the sale is empty")
        rows.setdefault(sale, []).append(index)
    if len(rows) > MAX_SALES:
        raise TooLargeError(
            f"{table.columns['sale'].heading[:40]!r} names more sales than the limit of "
            f"{MAX_SALES}; if it is not the sale, give --columns sale="
        )
    sales = list(rows)
    if all(re.fullmatch(r"[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2}", sale) for sale in sales):
        sales.sort(key=lambda sale: (len(sale), sale))
    return {f"{sale} in {name}": rows[sale] for sale in sales}


def _warn_of_repeats(lots: "pd.Series[str]") -> None:
    named = lots[lots != ""]
    repeated = named[named.map(lot_key).duplicated()]
    if len(repeated):
        others = f" (and {len(repeated) - 1:,} more)" if len(repeated) > 1 else ""
        warnings.warn(
            f"lot {repeated.iloc[0][:40]!r}{others} is there more than once, and every row "
            "counts; if the table holds several sales, give --columns sale=HEADING",
            stacklevel=2,
        )
