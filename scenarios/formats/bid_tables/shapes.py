"""The three shapes of a table of bids. Each says what every bid is for, and where its value is."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from policies import InputError, TooLargeError
from policies.errors import at_place
from scenarios.formats.bid_tables.bundle_cells import names_in
from scenarios.formats.bid_tables.grid import Grid, listed, missing_column
from scenarios.formats.bid_tables.joined_names import resolve_names
from scenarios.formats.bid_tables.marks import is_about_the_bid, is_held, is_resource_column
from scenarios.formats.bid_tables.spellings import spelled_once
from scenarios.formats.bid_tables.unused import refuse_slips
from scenarios.formats.tables.cells import Row, is_missing, require_sound
from scenarios.formats.tables.numbers import is_number
from scenarios.schema.limits import MAX_BUNDLES


class WrittenBid(NamedTuple):
    """A bid as it is written."""

    row: Row
    resources: list[str]
    value_column: int


@dataclass(frozen=True)
class TableShape:
    entries: Sequence[WrittenBid]
    resources: Sequence[str]  # in the order of their auctions
    own_columns: Sequence[int] = ()  # those that stand for resources
    described: str = ""  # what those columns hold, for the user
    bids_are: str = "rows"


def shape_of(grid: Grid, *, values_are_named: bool) -> TableShape:
    if "value" not in grid.columns:
        return _matrix(grid, values_are_named=values_are_named)
    return _listed_bundles(grid) if "bundle" in grid.columns else _marked_bundles(grid)


def _listed_bundles(grid: Grid) -> TableShape:
    """A row for each bid, with the names of its resources in one cell."""
    column = grid.columns["bundle"].index
    cells = {row.place: row.cells[column] for row in grid.rows}
    held, resources = _resources_in(cells, whole=grid.has_whole_names)
    value = grid.columns["value"].index
    return TableShape([WrittenBid(row, held[row.place], value) for row in grid.rows], resources)


def _marked_bundles(grid: Grid) -> TableShape:
    """A row for each bid, and a column for each resource that marks the bids which hold it."""
    headings = grid.headings
    own = grid.named_resources or [
        index for index in grid.spare() if is_resource_column(headings[index], index, grid.rows)
    ]
    if not own:
        raise _missing("bundle", grid)
    with at_place(grid.table.header.place):
        names = _names_of_columns(headings, own)
    value = grid.columns["value"].index
    entries = []
    for row in grid.rows:
        with at_place(row.place):
            held = [name for name, index in names.items() if is_held(name, row.cells[index])]
        entries.append(WrittenBid(row, held, value))
    if not grid.named_resources and own[0] < value < own[-1]:
        beyond = [headings[index] for index in own if index > value]
        warnings.warn(
            f"{listed(beyond)} stands apart from the other resources, but is read as one; if it is "
            "none, name those that are with --columns bundle=A+B",
            stacklevel=2,
        )
    return TableShape(entries, list(names), own, described="as marks of resources")


def _matrix(grid: Grid, *, values_are_named: bool) -> TableShape:
    """A row for each bidder, and a column of values for each resource or bundle."""
    own = grid.named_resources or _columns_of_values(grid)
    if "bundle" in grid.columns or not own:
        raise _missing("value", grid)
    place = grid.table.header.place
    if not values_are_named:
        raise InputError(
            f"{place}: this looks like a value for each bidder and each of "
            f"{listed([grid.headings[index] for index in own])}; give --values additive if a "
            "bidder's values add up, or --values alternatives if it wants only one; if one of "
            "those columns is the value, name it with --columns value=HEADING"
        )
    with at_place(place):
        names = _names_of_columns(grid.headings, own)
    places = {index: f"{place}, column {index + 1}" for index in own}
    held, resources = _resources_in(
        {places[index]: name for name, index in names.items()}, whole=False
    )
    entries = []
    for row in grid.rows:
        filled = [index for index in own if not is_missing(row.cells[index])]
        entries += [WrittenBid(row, held[places[index]], index) for index in filled]
        if len(entries) > MAX_BUNDLES:
            raise TooLargeError(f"{row.place}: more values than the limit of {MAX_BUNDLES:,}")
    return TableShape(
        entries, resources, own, described="as values of resources", bids_are="values"
    )


def _columns_of_values(grid: Grid) -> list[int]:
    """The columns that hold numbers, unless it is likelier that one of them is the value."""
    headings = grid.headings
    spare = [index for index in grid.spare() if not is_about_the_bid(headings[index])]
    if any(grid.layout.suggested_role(headings[index]) == "value" for index in spare):
        return []
    own = [index for index in spare if any(map(is_number, grid.cells(index)))]
    return own if len(own) > 1 else []


def _missing(role: str, grid: Grid) -> InputError:
    place = grid.table.header.place
    with at_place(place):
        refuse_slips(grid, grid.spare())
    return InputError(f"{place}: {missing_column(role, grid.table, grid.layout)}")


def _names_of_columns(headings: Sequence[str], columns: Sequence[int]) -> dict[str, int]:
    names: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for index in columns:
        require_sound(headings[index])
        if names.setdefault(spelled_once(headings[index], spellings), index) != index:
            raise InputError(f"there is more than one {headings[index]!r} column")
    return names


def _resources_in(
    cells: Mapping[str, str], *, whole: bool
) -> tuple[dict[str, list[str]], list[str]]:
    """The names in the cell at each place, and all names in the order in which they appear."""
    if whole:
        held = {place: [" ".join(cell.split())] for place, cell in cells.items()}
    else:
        written = {}
        for place, cell in cells.items():
            with at_place(place):
                written[place] = names_in(cell)
        held = resolve_names(written)
    spellings: dict[str, str] = {}
    for place, names in held.items():
        with at_place(place):
            for name in names:
                spelled_once(name, spellings)
    return held, list(spellings.values())
