"""The results of a sale, as its house published them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from policies.errors import InputError, at_place
from scenarios.formats.tables.asides import warn_of_rows
from scenarios.formats.tables.roles import FLAG, NamedColumns
from sim.buying.reading.estimates import estimates_in, has_estimates
from sim.buying.reading.headings import RESULT_ROLES
from sim.buying.reading.lot_table import LotTable, Source, place_of
from sim.buying.reading.outcomes import LotOutcome, outcomes_in
from sim.buying.reading.words import SOLD, UNDISCLOSED, UNSOLD, WITHDRAWN

Explain = Callable[[str], object]


def read_results(
    source: Source,
    by: Sequence[str] = (),
    *,
    columns: NamedColumns | None = None,
    flag: str = FLAG,
    encoding: str | None = None,
    explain: Explain | None = None,
    needs_lots: bool = False,
) -> pd.DataFrame:
    """Read what each lot of a sale fetched.

    Args:
        source: A CSV file, a workbook, a bundled table's name, or a DataFrame.
        by: Further columns to keep, as labels.
        columns: Which column is which, as in `{"price": "Hammer"}`.
        flag: What messages call `columns`.
        encoding: Of a file that is not Unicode.
        explain: Called with two lines that say how the table was read.
        needs_lots: Refuse a table in which no column names the lots. Otherwise its rows are
            numbered from 1.

    Returns:
        A row for each lot, in the table's order. `lot` is text, to be matched through `lot_key`.
        `outcome` is "sold", "unsold" or "withdrawn". `price` is NaN unless the lot sold. `bid` is
        the bid that missed the reserve, or NaN. `estimate` is there if the table has estimates.
        Lots that sold at an undisclosed price are left out.

    Example:
        >>> table = pd.DataFrame({"Lot": [1, 2, 3], "Price": ["900", "RNA (700)", "Out"]})
        >>> read_results(table)
          lot    outcome  price    bid
        0   1       sold  900.0    NaN
        1   2     unsold    NaN  700.0
        2   3  withdrawn    NaN    NaN
    """
    with at_place(place_of(source)):
        table = LotTable(
            source, "results", RESULT_ROLES, by=by, named=columns, flag=flag, encoding=encoding
        )
        if needs_lots:
            table.require("lot")
        results, account = results_in(table)
        labels = table.chosen_labels()
    if explain is not None:
        explain(f"{Path(place_of(source)).name}: {account}")
    kept = results.join(labels[[name for name in labels if name not in results]])
    return kept.reset_index(drop=True)


def results_in(table: LotTable) -> tuple[pd.DataFrame, str]:
    """The results, indexed by the table's rows, and two lines that say how they were read."""
    if not table.rows:
        raise InputError("there are no rows")
    outcomes = outcomes_in(table)
    results = pd.DataFrame(
        {
            "lot": _lots(table),
            "outcome": [outcome.kind for outcome in outcomes],
            "price": [outcome.price for outcome in outcomes],
            "bid": [outcome.bid for outcome in outcomes],
        }
    )
    if has_estimates(table):
        results["estimate"] = estimates_in(table)
    undisclosed = results["outcome"] == UNDISCLOSED
    left_out = [table.rows[index] for index in results.index[undisclosed]]
    warn_of_rows(left_out, "sold, but without a price, so left out")
    return results[~undisclosed], f"{table.account()}\n{_tally(outcomes)}"


def lot_key(lot: object) -> str:
    """What two tables must share to mean one lot, so that 0012a is 12A.

    Example:
        >>> lot_key("0012a") == lot_key("12A"), lot_key(7.0) == lot_key("007")
        (True, True)
    """
    text = " ".join(unicodedata.normalize("NFKC", str(lot)).casefold().split())
    return re.sub(r"^0+(?=\d)|(?<=\d)\.0$", "", text)


def _lots(table: LotTable) -> list[str]:
    if "lot" in table.columns:
        return table.texts(table.columns["lot"])
    return [str(number) for number in range(1, len(table.rows) + 1)]


def _tally(outcomes: Sequence[LotOutcome]) -> str:
    """How many rows went each way, and on what grounds."""
    parts = []
    for kind in (SOLD, UNSOLD, WITHDRAWN, UNDISCLOSED):
        grounds = Counter(outcome.written for outcome in outcomes if outcome.kind == kind)
        if kind == UNDISCLOSED and not grounds:
            continue
        listed = ", ".join(
            f"{count:,} {_ground(written)}" if len(grounds) > 1 else _ground(written)
            for written, count in grounds.most_common(8)
            if written
        )
        parts.append(f"{grounds.total():,} {kind}" + (f" ({listed})" if listed else ""))
    return f"{len(outcomes):,} {'lot' if len(outcomes) == 1 else 'lots'}: {', '.join(parts)}."


def _ground(written: str) -> str:
    """Brackets hold our own description. All else is the table's word."""
    return f"with {written[1:-1]}" if written.startswith("(") else f"marked {written!r}"
