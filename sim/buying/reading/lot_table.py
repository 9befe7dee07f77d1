"""A table with a row for each lot, and its columns as labels or as amounts."""

import os
import re
from collections.abc import Callable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import TypeVar

import pandas as pd

from policies.errors import InputError, at_place, unknown
from scenarios.formats.tables.asides import warn_of_rows
from scenarios.formats.tables.cells import DateCell, Row, is_missing, require_sound
from scenarios.formats.tables.dates import days_among
from scenarios.formats.tables.numbers import NumberStyle, is_number
from scenarios.formats.tables.opening import table_in_file, table_in_frame
from scenarios.formats.tables.roles import (
    FLAG,
    Column,
    ColumnRoles,
    NamedColumns,
    Role,
    flag_for,
    plain,
)
from scenarios.formats.text import is_file

# A file, the name of a bundled table, or a DataFrame.
Source = str | os.PathLike[str] | pd.DataFrame

_Read = TypeVar("_Read")

_SUMMARY = re.compile(
    r"((grand|sale|session|day)( \d+)? |sub-?)?"
    r"(totals?|sum|gross|aggregate|turnover|average|avg|mean|median)"
    r"( (price|sales|sold|hammer))?\W*",
    re.I,
)
_MOST_SUMMARIES = 6  # at the foot of a table


def bundled_tables() -> dict[str, Path]:
    """The files of the invented sale, by name."""
    folder = Path(str(files("sim.buying") / "bundled"))
    return {path.stem: path for path in sorted(folder.glob("*.csv"))}


def place_of(source: Source) -> str:
    """What an error calls it."""
    if isinstance(source, pd.DataFrame):
        return "the DataFrame"
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a table is a file or a DataFrame, not a {type(source).__name__}")
    return os.fspath(source)


class LotTable:
    """An open table.

    Args:
        source: Where it is.
        subject: What its rows are, for messages.
        roles: The columns that the reader knows.
        by: The names of further columns, which the user chose.
        named: As `--columns` gives them, for roles and for the columns of `by`.
        flag: What messages call that, if not `--columns`.
        encoding: Of a file that is not Unicode.
        may_be_empty: Take a file that has only its header.
    """

    def __init__(
        self,
        source: Source,
        subject: str,
        roles: Sequence[Role],
        *,
        by: Sequence[str] = (),
        named: NamedColumns | None = None,
        flag: str = FLAG,
        encoding: str | None = None,
        may_be_empty: bool = False,
    ) -> None:
        self.flag, self._may_be_empty = flag, may_be_empty
        self._layout = ColumnRoles(subject, [*roles, *_roles_for(by, roles)], named, flag)
        if isinstance(source, pd.DataFrame):
            self._table = table_in_frame(source, self._layout)
        else:
            self._table = table_in_file(_path_of(source), self._layout, encoding)
        self.headings = self._table.headings
        self.delimiter = self._table.sheet.delimiter
        with at_place(self._table.header.place):
            found = self._layout.match(self.headings)
            self.columns = {role.name: found[role.name] for role in roles if role.name in found}
            for role in roles:
                if role.required:
                    self.require(role.name)
            self.by = {name: self._chosen(name, found) for name in by}
        self.rows = self._rows(source, [role.name for role in roles if role.required])

    def require(self, role: str) -> None:
        if role in self.columns:
            return
        hint = self._layout.roles[role].hint or "$^"
        likely = [i for i, heading in enumerate(self.headings) if re.search(hint, plain(heading))]
        flag = f"{self.flag} {role}=HEADING"
        if likely:
            flag = flag_for(role, self.headings, likely[0], self.flag)
        listed = ", ".join(repr(heading[:40]) for heading in self.headings[:12])
        raise InputError(f"there is no {role!r} column among {listed}; name it, as in {flag}")

    def cells(self, column: Column) -> list[str]:
        return [row.cells[column.index] for row in self.rows]

    def read(self, column: Column, reader: Callable[[str], _Read]) -> list[_Read]:
        """What `reader` makes of each cell. It sees a cell that is repeated only once."""
        known: dict[tuple[type, str], _Read] = {}
        values = []
        for row in self.rows:
            cell = row.cells[column.index]
            key = (type(cell), cell.day if isinstance(cell, DateCell) else cell)
            if key not in known:
                try:
                    known[key] = reader(cell)
                except InputError as error:
                    raise InputError(f"{row.place}: {column.heading[:40]}: {error}") from None
            values.append(known[key])
        return values

    def texts(self, column: Column) -> list[str]:
        """As written, with a date as 2024-01-31."""
        return self.read(column, _text)

    def labels(self, column: Column) -> list[str]:
        """Text in which a number or a date has one spelling, and a missing entry is empty."""
        distinct = dict.fromkeys(self.cells(column))
        style = NumberStyle(distinct, self.delimiter)
        days = days_among(distinct)

        def label(cell: str) -> str:
            text = days.get(cell) or _text(cell)
            if is_missing(text):
                return ""
            if text.isascii() and text.isdigit():
                return text.lstrip("0") or "0"
            if is_number(cell):
                return f"{style.read(cell):.15g}"
            return " ".join(text.split())

        return self.read(column, label)

    def chosen_labels(self) -> pd.DataFrame:
        """The columns of `by`."""
        labels = {name: self.labels(column) for name, column in self.by.items()}
        return pd.DataFrame(labels, index=range(len(self.rows)), dtype=object)

    def spare(self) -> list[Column]:
        """The columns that nothing uses."""
        used = {column.index for column in [*self.columns.values(), *self.by.values()]}
        every = (Column(index, heading) for index, heading in enumerate(self.headings))
        return [column for column in every if column.index not in used]

    def spare_like(self, role: str) -> Column | None:
        """One whose heading hints at the role, unless the user has settled that role."""
        if role in self._layout.named:
            return None
        hint = self._layout.roles[role].hint or "$^"
        return next((each for each in self.spare() if re.search(hint, plain(each.heading))), None)

    def account(self) -> str:
        """A line that tells the user which column was read as which."""
        words = {"low": "low estimate", "high": "high estimate"}
        parts = [
            f"{column.heading[:40]!r} as the {words.get(role, role)}"
            for role, column in self.columns.items()
        ]
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
        title = self._table.sheet.title
        sheet = f" on sheet {title!r}" if title else ""
        return f"read {listed}{sheet} ({self.flag} changes this)."

    def _chosen(self, name: str, found: dict[str, Column]) -> Column:
        """As `--columns` says, or else by its very heading, or else by one that means the same."""
        if _role_name(name) in self._layout.named and _role_name(name) in found:
            return found[_role_name(name)]
        for index, heading in enumerate(self.headings):
            if plain(heading) == plain(name):
                return Column(index, heading)
        if _role_name(name) in found:
            return found[_role_name(name)]
        raise InputError(unknown("column", name, filter(None, self.headings)))

    def _rows(self, source: Source, required: Sequence[str]) -> list[Row]:
        if isinstance(source, pd.DataFrame):  # which has no comments or totals
            return list(self._table.sheet.rows)
        filled = ["lot"] if "lot" in self.columns else required
        needed = [self.columns[role].index for role in filled]
        rows = self._table.rows(needed, may_be_empty=self._may_be_empty)
        rows = self._without_summaries(rows)
        return self._without_notes(rows, [self.columns[role].index for role in required])

    def _are_numbered(self, rows: list[Row]) -> bool:
        """Whether most of the lots have a number."""
        if "lot" not in self.columns:
            return False
        lot = self.columns["lot"].index
        return sum(row.cells[lot][:1].isdigit() for row in rows) > 0.8 * len(rows)

    def _without_summaries(self, rows: list[Row]) -> list[Row]:
        """Houses add the gross and the average, which must not pass for prices."""
        labels = [next(filter(None, row.cells), "") for row in rows]
        if self._are_numbered(rows):
            lots = [row.cells[self.columns["lot"].index] for row in rows]
            suspects = [index for index, lot in enumerate(lots) if lot in ("", labels[index])]
        else:  # where "Average" may be a grade, and "Gross" a player
            foot = range(len(rows))[-_MOST_SUMMARIES:]
            alone = [index for index in foot if sum(map(_is_text, rows[index].cells)) == 1]
            suspects = [index for index in alone if labels.count(labels[index]) == 1]
        summaries = {index: rows[index] for index in suspects if _SUMMARY.fullmatch(labels[index])}
        warn_of_rows(list(summaries.values()), "the row sums up other rows, and is passed over")
        return [row for index, row in enumerate(rows) if index not in summaries]

    def _without_notes(self, rows: list[Row], amounts: Sequence[int]) -> list[Row]:
        """A subheading, a footnote or a row of units has no amount, and names no lot."""
        lot = self.columns["lot"].index if "lot" in self.columns else None
        are_numbered = self._are_numbered(rows)

        def is_note(row: Row) -> bool:
            if not amounts or not all(is_missing(row.cells[index]) for index in amounts):
                return False
            filled = [index for index, cell in enumerate(row.cells) if not is_missing(cell)]
            if filled == [lot]:
                return are_numbered and not re.search(r"^\w?\d", row.cells[filled[0]])
            return len(filled) <= (1 if lot is not None or len(row.cells) > 2 else 0)

        notes = {row.place: row for row in rows if is_note(row)}
        warn_of_rows(list(notes.values()), "the row describes no lot, and is passed over")
        return [row for row in rows if row.place not in notes]


def _path_of(source: str | os.PathLike[str]) -> Path:
    name = os.fspath(source)
    if is_file(Path(name)):
        return Path(name)
    tables = bundled_tables()
    if name in tables:
        return tables[name]
    if not os.path.exists(name):  # noqa: PTH110 (never raises)
        hint = "" if Path(name).suffix else f", and {unknown('bundled table', name, tables)}"
        raise InputError(f"no such file{hint}")
    return Path(name)


def _role_name(name: str) -> str:
    return plain(name).replace(" ", "_")


def _roles_for(by: Sequence[str], roles: Sequence[Role]) -> list[Role]:
    """So that the user's columns help to find the header, and `--columns` can rename them."""
    known = {heading for role in roles for heading in [*role.own, *role.usual, *role.loose]}
    known |= {role.name for role in roles}
    return [Role(name, own=[name]) for name in map(_role_name, by) if name not in known]


def _is_text(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell))


def _text(cell: str) -> str:
    if isinstance(cell, DateCell):
        return cell.day
    require_sound(cell)
    return str(cell)
