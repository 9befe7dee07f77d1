"""Rows that stand among the data without being data: comments and totals."""

import math
import re
import warnings
from collections.abc import Collection, Sequence

from scenarios.formats.tables.cells import Row, is_error, is_missing
from scenarios.formats.tables.numbers import is_number, number_in

_TOTAL = re.compile(r"\b(grand ?|sub-?)?(totals?|sum)\b", re.I)


def without_comments(rows: Sequence[Row], needed: Collection[int]) -> list[Row]:
    """A row that starts with `#` is a comment, unless the `#` may be part of a name."""
    hashed = [row for row in rows if _first_cell(row).startswith("#")]
    comments = [row for row in hashed if _is_comment(row, needed)]
    if len(comments) == len(rows):  # so that is how they are named
        return list(rows)
    warn_of_rows(comments, "the row starts with '#', and is passed over as a comment")
    places = {row.place for row in comments}
    if len(hashed) < len(rows):
        kept = [row for row in hashed if row.place not in places and not is_error(_first_cell(row))]
        warn_of_rows(kept, "the row starts with '#', but is read; start a comment with '# '")
    return [row for row in rows if row.place not in places]


def without_totals(rows: Sequence[Row], needed: Collection[int]) -> list[Row]:
    """A row of totals has two of three signs: its label, a gap, and being the sum of the rest."""
    totals = []
    for row in rows:
        has_gap = any(is_missing(row.cells[index]) for index in needed)
        if not has_gap and row is not rows[-1]:
            continue
        labels = [cell for cell in row.cells if not is_missing(cell) and not is_number(cell)]
        if len(labels) > 1 or not all(map(_TOTAL.search, labels)):
            continue
        is_sum = row is rows[-1] and _is_sum(row, rows[:-1])
        if sum([bool(labels), has_gap, is_sum]) >= 2:
            totals.append(row)
    if totals:
        label = _first_cell(totals[0])[:40]
        warn_of_rows(totals, f"{label!r} looks like a row of totals, and is passed over")
    places = {row.place for row in totals}
    return [row for row in rows if row.place not in places]


def _first_cell(row: Row) -> str:
    return next(filter(None, row.cells))


def _is_comment(row: Row, needed: Collection[int]) -> bool:
    first = _first_cell(row)
    if is_error(first) or any("\n" in cell for cell in row.cells):  # an open quote took more lines
        return False
    if first.startswith(("# ", "##")) or sum(map(bool, row.cells)) == 1:
        return True
    return row.cells.index(first) in needed and not first[1:2].isdigit()  # not a tag, nor #12


def _is_sum(last: Row, above: Sequence[Row]) -> bool:
    """Whether each number in the last row is the sum of its column, under either decimal mark."""

    def adds_up(index: int, mark: str) -> bool:
        stated = number_in(last.cells[index], mark)
        total = sum(number_in(row.cells[index], mark) or 0 for row in above)
        return stated is not None and math.isclose(stated, total)

    columns = [index for index, cell in enumerate(last.cells) if is_number(cell)]
    if not columns or len(above) < 2:
        return False
    return any(all(adds_up(index, mark) for index in columns) for mark in ".,")


def warn_of_rows(rows: Sequence[Row], what: str) -> None:
    """One warning for them all, at the place of the first."""
    if rows:
        others = f" (and {len(rows) - 1:,} more)" if len(rows) > 1 else ""
        warnings.warn(f"{rows[0].place}{others}: {what}", stacklevel=2)
