"""Lots that are yet to be sold: a buyer's shortlist, or any table that a model is asked about."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from policies.errors import InputError, at_place
from scenarios.formats.tables.cells import DateCell, require_sound
from scenarios.formats.tables.numbers import require_one_currency
from scenarios.formats.tables.roles import NamedColumns
from scenarios.schema.limits import MAX_MONEY
from sim.buying.reading.estimates import estimates_in, has_estimates
from sim.buying.reading.headings import ESTIMATE_ROLES, SHORTLIST_ROLES, is_estimate
from sim.buying.reading.lot_table import LotTable, Source, place_of
from sim.buying.reading.money import money_style
from sim.buying.reading.results import Explain, lot_key


def read_shortlist(
    source: Source,
    by: Sequence[str] = (),
    *,
    columns: NamedColumns | None = None,
    encoding: str | None = None,
    explain: Explain | None = None,
) -> pd.DataFrame:
    """Read the lots that a buyer wants, with what each is worth to them.

    Args:
        source: A CSV file, a workbook, a bundled table's name, or a DataFrame.
        by: The columns that it must have besides `lot` and `value`: a model's `columns`.
        columns: Which column is which, as in `{"value": "Max price", "sire": "Stallion"}`.
        encoding: Of a file that is not Unicode.
        explain: Called with a line that says how the table was read.

    Returns:
        A row for each lot, in the table's order: `lot` as text, `value`, the columns of `by` as
        labels, `estimate` if the table has estimates, and every other column as text under its
        own heading. A model takes it as it is.

    Example:
        >>> table = pd.DataFrame({"Hip": [7], "Worth": ["$1,500"], "Sire": ["Oak"]})
        >>> read_shortlist(table, ["sire"])
          lot   value sire
        0   7  1500.0  Oak
    """
    with at_place(place_of(source)):
        table = LotTable(source, "lots", SHORTLIST_ROLES, by=by, named=columns, encoding=encoding)
        table.require("lot")
        if not table.rows:
            raise InputError("there are no rows")
        lots = pd.DataFrame({"lot": _distinct_lots(table), "value": _values(table)})
        for name, column in table.by.items():
            if name not in lots:
                lots[name] = table.labels(column)
        if has_estimates(table):
            lots["estimate"] = estimates_in(table)
    for column in table.spare():
        if column.heading and column.heading not in lots and not is_estimate(column.heading):
            cells = table.cells(column)
            lots[column.heading] = [c.day if isinstance(c, DateCell) else str(c) for c in cells]
    if explain is not None:
        explain(f"{Path(place_of(source)).name}: {table.account()}")
    return lots


def read_descriptions(
    source: Source, by: Sequence[str], *, with_estimates: bool
) -> tuple[pd.DataFrame, list[float]]:
    """All that a model needs of some lots: their labels, and their estimates or NaN."""
    with at_place(place_of(source)):
        table = LotTable(source, "lots", ESTIMATE_ROLES if with_estimates else (), by=by)
        return table.chosen_labels(), estimates_in(table)


def _distinct_lots(table: LotTable) -> list[str]:
    lots = table.texts(table.columns["lot"])
    firsts: dict[str, str] = {}
    for row, lot in zip(table.rows, lots, strict=True):
        if not lot:
            raise InputError(f"{row.place}: the lot is empty")
        first = firsts.setdefault(lot_key(lot), row.place)
        if first != row.place:
            raise InputError(f"{row.place}: lot {lot[:40]!r} is on {first} too; keep one")
    return lots


def _values(table: LotTable) -> list[float]:
    cells = table.cells(table.columns["value"])
    require_one_currency(zip((row.place for row in table.rows), cells, strict=True))
    style = money_style(cells, table.delimiter)

    def value(cell: str) -> float:
        require_sound(cell)
        if not cell:
            raise InputError("it is empty; say what the lot is worth to you, or remove the row")
        amount = style.read(cell)
        if not 0 <= amount <= MAX_MONEY:
            raise InputError(f"must be from 0 to {MAX_MONEY:g}, got {cell[:40]!r}")
        return amount

    return table.read(table.columns["value"], value)
