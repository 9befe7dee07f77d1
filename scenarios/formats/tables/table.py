"""Finding the table among a file's sheets: its header, and the rows under it."""

import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from statistics import mode

from policies import InputError, TooLargeError
from scenarios.formats.tables.asides import without_comments, without_totals
from scenarios.formats.tables.cells import Row, Sheet, width_of
from scenarios.formats.tables.delimited import delimited_sheets
from scenarios.formats.tables.roles import ColumnRoles
from scenarios.schema.limits import MAX_FILE_BYTES

_MAX_ROWS = 50_000
_MAX_COLUMNS = 5_000
_TOP_ROWS, _TOP_CELLS = 50, 65_000  # among which the header is looked for
_ROLES_IN_A_HEADER = 2  # one may stand in a title, or in a row of data


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    roles: Collection[str]  # those that the header shows

    @cached_property
    def headings(self) -> list[str]:
        return self.header.cells[: width_of(self.header)]

    @property
    def is_recognised(self) -> bool:
        """Whether the header was told by its headings, and not only by its place."""
        return len(self.roles) >= _ROLES_IN_A_HEADER

    def rows(
        self,
        needed: Collection[int],
        repair: Callable[[Row], Row] | None = None,
        *,
        may_be_empty: bool = False,
    ) -> list[Row]:
        """The rows of data, each as wide as the header. Comments and totals are left out.

        Every row of data fills the `needed` columns. `repair` sees each row as it was written.
        """
        headings = self.headings
        width = len(headings)
        if width > _MAX_COLUMNS:
            place = self.header.place
            raise TooLargeError(f"{place}: more columns than the limit of {_MAX_COLUMNS:,}")
        rows = []
        for row in without_comments(self._under_header(), needed):
            if row.cells[:width] == headings:  # repeated where two sheets were joined
                continue
            rows.append(self._fitted(repair(row) if repair else row, width))
            if len(rows) * width > MAX_FILE_BYTES:
                raise TooLargeError(f"{row.place}: more cells than the limit of {MAX_FILE_BYTES:,}")
        rows = without_totals(rows, needed)
        if not rows and not may_be_empty:
            raise InputError(f"{self.header.place}: there are no rows under the header")
        return rows

    def _under_header(self) -> list[Row]:
        rows = iter(self.sheet.rows)
        while next(rows).place != self.header.place:
            pass
        body = list(islice(rows, _MAX_ROWS + 1))
        if len(body) > _MAX_ROWS:
            raise TooLargeError(f"{body[-1].place}: more rows than the limit of {_MAX_ROWS:,}")
        return body

    def _fitted(self, row: Row, width: int) -> Row:
        if any(row.cells[width:]):
            delimiter = self.sheet.delimiter
            hint = f"; put quotes around any cell that holds {delimiter!r}" if delimiter else ""
            raise InputError(f"{row.place}: more cells than the header has{hint}")
        padding = [""] * (width - len(row.cells))
        return Row(row.place, row.cells[:width] + padding, row.merged)


def table_in_text(text: str, layout: ColumnRoles) -> Table | None:
    """Under the delimiter that shows the fullest header. None if nothing parts any line."""
    found = (_table_on(sheet, layout) for sheet in delimited_sheets(text))
    tables = [table for table in found if table]
    return max(tables, key=lambda table: _fit(table, layout), default=None)


def table_in_sheets(sheets: Sequence[Sheet], layout: ColumnRoles) -> Table | None:
    """On the one visible sheet that has the required columns, or else on the likeliest."""
    found = (_table_on(sheet, layout) for sheet in sheets if not sheet.hidden)
    tables = [table for table in found if table]
    most_named = max((len(layout.named_in(table.headings)) for table in tables), default=0)
    tables = [table for table in tables if len(layout.named_in(table.headings)) == most_named]
    required = {role.name for role in layout.roles.values() if role.required}
    complete = [table for table in tables if required.issubset(table.roles)]
    if len(complete) > 1:
        titles = ", ".join(repr(table.sheet.title) for table in complete)
        raise InputError(
            f"several sheets hold {layout.subject} ({titles}); hide or remove all but one, or "
            f"give {layout.flag} a heading that only one has"
        )
    best = max(complete or tables, key=lambda table: _fit(table, layout), default=None)
    if best is not None:
        _warn_of_other_sheets(best.sheet, sheets)
    return best


def _warn_of_other_sheets(read: Sheet, sheets: Sequence[Sheet]) -> None:
    others = [repr(sheet.title) for sheet in sheets if sheet is not read and any(sheet.rows)]
    if others:
        message = f"only the sheet {read.title!r} is read, not {', '.join(others)}"
        warnings.warn(message, stacklevel=2)


def _fit(table: Table, layout: ColumnRoles) -> tuple[int, int, int]:
    """The higher, the likelier. Width decides only between headers that were not recognised."""
    width = 0 if table.is_recognised else len(table.headings)
    return len(layout.named_in(table.headings)), len(table.roles), width


def _table_on(sheet: Sheet, layout: ColumnRoles) -> Table | None:
    """The header is the first row that shows most roles, or else the first of the usual width."""
    tables = [Table(sheet, row, layout.shown_in(row.cells)) for row in _top_rows(sheet)]
    recognised = [table for table in tables if table.is_recognised]
    if recognised:
        return max(recognised, key=lambda table: _fit(table, layout))
    tables = [table for table in tables if len(table.headings) > 1]
    if not tables:
        return None
    usual_width = mode(len(table.headings) for table in tables)
    wide = [table for table in tables if len(table.headings) >= usual_width]
    return next((table for table in wide if table.roles), wide[0])


def _top_rows(sheet: Sheet) -> Iterator[Row]:
    """As many as can be read: quotes may make no sense under the wrong delimiter."""
    cells = 0
    with suppress(InputError):
        for row in islice(sheet.rows, _TOP_ROWS):
            cells += len(set(row.cells))
            if cells > _TOP_CELLS:
                return
            yield row
