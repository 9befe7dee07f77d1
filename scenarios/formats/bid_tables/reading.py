"""A table with a row for each bundle: its bidder, its resources and its value.

The resources stand in one column, or each has a column of its own. Optional columns give a
bidder's `endowment` and `money_value`, on any or all of its rows. Resources are auctioned in the
order in which they first appear.
"""

import re
import warnings
from collections.abc import Iterable, Mapping

from policies import Bundle, InputError, TooLargeError
from policies.errors import at_place
from scenarios.formats.bid_tables.bundle_cells import is_open, names_in
from scenarios.formats.bid_tables.headings import is_row_number, named_columns, report_unused
from scenarios.formats.bid_tables.joined_names import resolve_names
from scenarios.formats.bid_tables.marks import is_held, is_resource_column
from scenarios.formats.bid_tables.spellings import spelled_once
from scenarios.formats.bids import bundle_or_nothing, scenario_from_bids
from scenarios.formats.tables.cells import FaultyCell, NumberCell, Row
from scenarios.formats.tables.numbers import decimal_mark, read_number
from scenarios.scenario import Scenario
from scenarios.schema.limits import MAX_BUNDLES, MAX_FILE_BYTES, MAX_RESOURCES

_NUMERIC = ("value", "endowment", "money_value")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!)")


def read_spreadsheet(header: Row, body: Iterable[Row], delimiter: str = "") -> Scenario:
    """`delimiter` is what parted the cells, if they come from text."""
    with at_place(header.place):
        columns = named_columns(header.cells)
    rows = _full_rows(header, body, columns.get("bundle"), delimiter)
    with at_place(header.place):
        marked = _resource_columns(header, rows, columns)
    for row in rows:
        with at_place(row.place):
            _check_cells(row, columns)
    _warn_of_spread_bundles(header, rows, columns)

    resources: dict[str, str] = {}
    if marked:
        with at_place(header.place):
            names = {spelled_once(name, resources): index for name, index in marked.items()}
        held = _marked_resources(rows, names)
    else:
        held = _listed_resources(rows, columns["bundle"], resources)
    return scenario_from_bids(resources.values(), *_read_bids(rows, columns, held, delimiter))


def _full_rows(header: Row, body: Iterable[Row], bundle: int | None, delimiter: str) -> list[Row]:
    """The rows of bids, each as wide as the header."""
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    rows: list[Row] = []
    for place, cells in body:
        if cells[:width] == header.cells[:width]:  # repeated where two sheets were joined
            continue
        if delimiter and bundle is not None:
            cells = _with_list_rejoined(cells, bundle, delimiter)
        if any(cells[width:]):
            hint = f"; put quotes around any cell that holds {delimiter!r}" if delimiter else ""
            raise InputError(f"{place}: more cells than the header has{hint}")
        rows.append(Row(place, cells[:width] + [""] * (width - len(cells))))
        if len(rows) > MAX_BUNDLES:
            raise TooLargeError(f"{place}: more bundles than the limit of {MAX_BUNDLES:,}")
        if len(rows) * width > MAX_FILE_BYTES:
            raise TooLargeError(f"{place}: more cells than the limit of {MAX_FILE_BYTES:,}")
    if not rows:
        raise InputError(f"{header.place}: there are no rows under the header")
    return rows


def _with_list_rejoined(cells: list[str], start: int, delimiter: str) -> list[str]:
    """`{a,b}` that was typed without quotes has been cut into cells."""
    if start < len(cells) and is_open(cells[start]):
        for end in range(start + 1, len(cells)):
            if cells[end].endswith(("]", "}", ")", "⟩")):
                whole = ("," if delimiter == "\t" else delimiter).join(cells[start : end + 1])
                if not is_open(whole):
                    return [*cells[:start], whole, *cells[end + 1 :]]
                if end - start > MAX_RESOURCES:
                    break
    return cells


def _resource_columns(header: Row, rows: list[Row], columns: Mapping[str, int]) -> dict[str, int]:
    """Where each resource's column stands, if there is no column for the bundle."""
    marked: dict[str, int] = {}
    for index, cell in enumerate(header.cells):
        if index in columns.values() or is_row_number(cell):
            continue
        if "bundle" in columns or not is_resource_column(cell, index, rows):
            report_unused(cell, columns)
        elif isinstance(cell, FaultyCell):
            raise InputError(cell)
        elif marked.setdefault(" ".join(cell.split()), index) != index:
            raise InputError(f"there is more than one {cell!r} column")
    for column in "bidder", "value":
        if column not in columns:
            raise InputError(f"there is no {column!r} column")
    if not marked and "bundle" not in columns:
        raise InputError("there is no 'bundle' column, nor a column of 1 or x for each resource")
    return marked


def _check_cells(row: Row, columns: Mapping[str, int]) -> None:
    for column, index in columns.items():
        cell = row.cells[index]
        if isinstance(cell, FaultyCell):
            raise InputError(f"{column}: {cell}")
        if _SPREADSHEET_ERROR.fullmatch(cell):
            raise InputError(f"{column}: the cell holds the error {cell}")
        if not cell and column in ("bidder", "bundle", "value"):
            raise InputError(f"the {column} is empty")


def _warn_of_spread_bundles(header: Row, rows: list[Row], columns: Mapping[str, int]) -> None:
    """`DataFrame.explode` and databases give each resource of a bid a row, under one number."""
    for index in (index for index, cell in enumerate(rows[0].cells) if cell):
        if not is_row_number(header.cells[index]):
            continue
        firsts: dict[tuple[str, ...], Row] = {}
        for row in rows:
            bid = tuple(row.cells[each] for each in (index, columns["bidder"], columns["value"]))
            if bid[0] and (first := firsts.setdefault(bid, row)).cells != row.cells:
                warnings.warn(
                    f"{row.place} has the number, bidder and value of {first.place}, but is read "
                    "as an alternative to it; if they are one bundle, write it on one row",
                    stacklevel=2,
                )
                return


def _marked_resources(rows: list[Row], marked: Mapping[str, int]) -> dict[str, list[str]]:
    held = {}
    for place, cells in rows:
        with at_place(place):
            held[place] = [name for name, index in marked.items() if is_held(name, cells[index])]
    return held


def _listed_resources(
    rows: list[Row], column: int, spellings: dict[str, str]
) -> dict[str, list[str]]:
    written = {}
    for place, cells in rows:
        with at_place(place):
            written[place] = names_in(cells[column])
    held = resolve_names(written)
    for place, names in held.items():
        with at_place(place):
            for name in names:
                spelled_once(name, spellings)
    return held


def _read_bids(
    rows: list[Row], columns: Mapping[str, int], held: Mapping[str, list[str]], delimiter: str
) -> tuple[dict[str, list[Bundle]], dict[str, dict[str, float]]]:
    """Each bidder's bundles, and what it states of its endowment and money value."""
    numeric = {column: columns[column] for column in _NUMERIC if column in columns}
    amounts = (row.cells[index] for row in rows for index in numeric.values())
    mark = decimal_mark((cell for cell in amounts if not isinstance(cell, NumberCell)), delimiter)
    bids: dict[str, list[Bundle]] = {}
    settings: dict[str, dict[str, float]] = {}
    spellings: dict[str, str] = {}
    for place, cells in rows:
        with at_place(place):
            name = spelled_once(cells[columns["bidder"]], spellings)
            if name not in bids and re.fullmatch("(grand |sub)?(totals?|sum):?", name, re.I):
                message = f"{place}: {name!r} looks like a row of totals, but is read as a bidder"
                warnings.warn(message, stacklevel=2)
            numbers = {key: _amount(key, cells[i], mark) for key, i in numeric.items() if cells[i]}
            bids.setdefault(name, []).extend(bundle_or_nothing(held[place], numbers.pop("value")))
            stated = settings.setdefault(name, {})
            for key, number in numbers.items():
                if stated.setdefault(key, number) != number:
                    raise InputError(f"{key} is {number:g}, but {stated[key]:g} above for {name!r}")
    return bids, settings


def _amount(column: str, cell: str, mark: str | None) -> float:
    with at_place(column):
        number = read_number(cell, "." if isinstance(cell, NumberCell) else mark)
        if not 0 <= number < float("inf"):
            raise InputError(f"must be finite and not negative, got {cell!r}")
    return number
