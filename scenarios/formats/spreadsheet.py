"""A CSV with a row for each bundle: `bidder`, `bundle` and `value`.

Optional columns give a bidder's `endowment` and `money_value`, on any or all of its rows.
Resources are auctioned in the order in which they first appear.
"""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice
from typing import Any

from policies import Bundle, InputError, TooLargeError
from policies.errors import at_place, unknown
from scenarios.defaults import default_endowment
from scenarios.formats.numbers import decimal_mark, read_number
from scenarios.limits import MAX_BUNDLES
from scenarios.scenario import Scenario

_REQUIRED = ("bidder", "bundle", "value")
_OF_BIDDER = ("endowment", "money_value")
_COLUMNS = {name: name for name in (*_REQUIRED, *_OF_BIDDER)} | {
    "bidders": "bidder",
    "bundles": "bundle",
    "resources": "bundle",
    "values": "value",
    "budget": "endowment",
}
_BETWEEN_RESOURCES = re.compile(r"[+;,|\n]")
_ROWS_ABOVE_HEADER = 50

_Row = dict[str, str]


def is_spreadsheet(text: str) -> bool:
    return _find_header(text) is not None


def read_spreadsheet(text: str) -> Scenario:
    found = _find_header(text)
    if found is None:
        raise InputError("found no header line with the columns bidder, bundle and value")
    delimiter, header_line = found
    rows = _read_rows(text, delimiter, header_line)
    numeric = ("value", *_OF_BIDDER)
    mark = decimal_mark((row.get(key, "") for row in rows.values() for key in numeric), delimiter)
    separated = any(_BETWEEN_RESOURCES.search(row["bundle"]) for row in rows.values())

    bidders: dict[str, dict[str, Any]] = {}
    bidder_names: dict[str, str] = {}
    resources: dict[str, str] = {}
    for line, row in rows.items():
        with at_place(f"line {line}"):
            name = _spelled_once(row["bidder"], bidder_names)
            bidder = bidders.setdefault(name, {"name": name, "bundles": []})
            numbers = {key: _amount(key, row[key], mark) for key in numeric if row.get(key)}
            held = [_spelled_once(part, resources) for part in _split(row["bundle"], separated)]
            bidder["bundles"].append(Bundle(held, numbers.pop("value")))
            for key, number in numbers.items():
                if bidder.setdefault(key, number) != number:
                    raise InputError(f"{key} is {number:g}, but {bidder[key]:g} above for {name!r}")
    for bidder in bidders.values():
        derived = default_endowment(bidder["bundles"], bidder.get("money_value", 1.0))
        bidder.setdefault("endowment", derived)
    listed = [{"name": name} for name in resources.values()]
    return Scenario(resources=listed, bidders=list(bidders.values()))


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The trimmed cells of each row that is not empty, with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            trimmed = [cell.replace("\u200b", "").strip() for cell in cells]
            if any(trimmed):
                yield line, trimmed
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: not valid CSV: {error}") from None


def _heading(cell: str) -> str:
    return re.sub(r"[\s_-]+", "_", cell.lower())


def _find_header(text: str) -> tuple[str, int] | None:
    """The delimiter and the line of the first row that names at least two needed columns."""
    for delimiter in ",;\t|":
        for line, cells in islice(_records(text[:65536], delimiter), _ROWS_ABOVE_HEADER):
            if len({_COLUMNS.get(_heading(cell)) for cell in cells}.intersection(_REQUIRED)) > 1:
                return delimiter, line
    return None


def _read_header(cells: list[str]) -> list[str | None]:
    columns = [_COLUMNS.get(_heading(cell)) for cell in cells]
    for cell, column in zip(cells, columns, strict=True):
        if column is not None and columns.count(column) > 1:
            raise InputError(f"there is more than one {column!r} column")
        if column is None and cell:
            absent = [name for name, meaning in _COLUMNS.items() if meaning not in columns]
            if get_close_matches(_heading(cell), absent, cutoff=0.75):
                raise InputError(unknown("column", cell, absent))
            warnings.warn(f"the column {cell!r} is not used", stacklevel=2)
    for column in _REQUIRED:
        if column not in columns:
            raise InputError(f"there is no {column!r} column")
    return columns


def _read_rows(text: str, delimiter: str, header_line: int) -> dict[int, _Row]:
    records = ((line, cells) for line, cells in _records(text, delimiter) if line >= header_line)
    _, header = next(records)
    with at_place(f"line {header_line}"):
        columns = _read_header(header)
    width = max(index for index, cell in enumerate(header) if cell) + 1
    rows = {}
    for line, cells in records:
        if cells == header:  # repeated where two sheets were joined
            continue
        if any(cells[width:]):
            raise InputError(
                f"line {line}: more cells than the header has; "
                f"put quotes around any cell that holds {delimiter!r}"
            )
        rows[line] = {key: cell for key, cell in zip(columns, cells, strict=False) if key}
        for column in _REQUIRED:
            if not rows[line].get(column):
                raise InputError(f"line {line}: the {column} is empty")
        if len(rows) > MAX_BUNDLES:
            raise TooLargeError(f"line {line}: more bundles than the limit of {MAX_BUNDLES:,}")
    if not rows:
        raise InputError(f"line {header_line}: there are no rows under the header")
    return rows


def _amount(column: str, cell: str, mark: str | None) -> float:
    with at_place(column):
        number = read_number(cell, mark)
        if not 0 <= number < float("inf"):
            raise InputError(f"must be finite and not negative, got {cell!r}")
    return number


def _split(cell: str, separated: bool) -> list[str]:
    if not separated and len(cell.split()) > 1:
        raise InputError(
            f"the bundle {cell!r} could be one resource or several; "
            f"write {'+'.join(cell.split())!r} for several, or {cell + '+'!r} for one"
        )
    return [part for part in _BETWEEN_RESOURCES.split(cell) if part.strip()]


def _spelled_once(text: str, spellings: dict[str, str]) -> str:
    name = " ".join(text.split())
    first = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
    if first != name:
        raise InputError(f"{name!r} and the earlier {first!r} look like one name; make them agree")
    return name
