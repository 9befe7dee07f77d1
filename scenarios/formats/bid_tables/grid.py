"""A table of bids once its columns are told apart, and before its cells are read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from policies import InputError
from policies.errors import at_place
from scenarios.formats.bid_tables.bundle_cells import with_list_rejoined
from scenarios.formats.bid_tables.headings import NO_HEADER, ROLES, check_units
from scenarios.formats.tables.cells import Row
from scenarios.formats.tables.numbers import is_number
from scenarios.formats.tables.roles import (
    Column,
    ColumnRoles,
    flag_for,
    index_of,
    is_row_number,
    plain,
)
from scenarios.formats.tables.table import Table

_MOST_LISTED = 8


@dataclass(frozen=True)
class Grid:
    table: Table
    layout: ColumnRoles
    columns: Mapping[str, Column]  # by role
    named_resources: Sequence[int]  # the columns that `--columns bundle=A+B` names
    rows: Sequence[Row]

    @property
    def headings(self) -> list[str]:
        return self.table.headings

    @property
    def has_whole_names(self) -> bool:
        """Whether the user has said that each cell of the bundles names one resource."""
        return _has_whole_names(self.layout)

    def cells(self, index: int) -> list[str]:
        """Those of a column that are not empty."""
        return [row.cells[index] for row in self.rows if row.cells[index]]

    def spare(self) -> list[int]:
        """The columns that fill no role, and do more than number the rows."""
        filled = {column.index for column in self.columns.values()}
        return [
            index
            for index, heading in enumerate(self.headings)
            if index not in filled and not is_row_number(heading)
        ]


def grid_of(table: Table, layout: ColumnRoles) -> Grid:
    headings = table.headings
    with at_place(table.header.place):
        named_resources = _named_resources(layout.named.get("bundle", ""), headings)
        if named_resources:
            layout = ColumnRoles(layout.subject, ROLES, layout.named | {"bundle": ""})
        columns = layout.match(headings, taken=named_resources)
        if "bidder" not in columns:
            raise missing_column("bidder", table, layout)
        if "value" in columns and is_number(columns["value"].heading):
            raise InputError("the value is headed by a number; put a header above the first bid")
        check_units(columns)
    repair = None
    if "bundle" in columns and table.sheet.delimiter and not _has_whole_names(layout):
        start = columns["bundle"].index
        repair = partial(with_list_rejoined, start=start, delimiter=table.sheet.delimiter)
    needed = [columns[role].index for role in ("bidder", "bundle", "value") if role in columns]
    return Grid(table, layout, columns, named_resources, table.rows(needed, repair))


def missing_column(role: str, table: Table, layout: ColumnRoles) -> InputError:
    """Says which columns there are, and how to name the one that is meant."""
    headings = table.headings
    flags = [
        flag_for(role, headings, index)
        for index, heading in enumerate(headings)
        if layout.suggested_role(heading) == role
    ]
    cause = f"there is no {role!r} column" if table.is_recognised else NO_HEADER
    advice = " or ".join(flags[:2]) if flags else f"--columns {role}=HEADING, or its number"
    return InputError(f"{cause}; the columns are {listed(headings)}; name the {role} with {advice}")


def listed(headings: Sequence[str]) -> str:
    shown = ", ".join(repr(heading[:40]) for heading in headings[:_MOST_LISTED])
    more = len(headings) - _MOST_LISTED
    return f"{shown} and {more:,} more" if more > 0 else shown


def _has_whole_names(layout: ColumnRoles) -> bool:
    return layout.called.get("bundle") == "resource"


def _named_resources(name: str, headings: Sequence[str]) -> list[int]:
    if "+" not in name or plain(name) in map(plain, headings):
        return []
    with at_place("--columns bundle"):
        return sorted(
            {index_of(part.strip(), headings) for part in name.split("+") if part.strip()}
        )
