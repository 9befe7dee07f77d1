"""Reading a table of bids from CSV, whichever delimiter parts its cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from policies import InputError
from scenarios.formats.bid_tables.headings import NO_HEADER, find_header
from scenarios.formats.bid_tables.reading import read_spreadsheet
from scenarios.formats.tables.cells import Row, trimmed
from scenarios.scenario import Scenario


def is_delimited(text: str) -> bool:
    return _find_delimiter(text) is not None


def read_delimited(text: str) -> Scenario:
    if (found := _find_delimiter(text)) is None:
        raise InputError(NO_HEADER)
    delimiter, header = found
    return read_spreadsheet(header, _rows_under(header, text, delimiter), delimiter)


def _find_delimiter(text: str) -> tuple[str, Row] | None:
    """The delimiter that shows the fullest header, and that header."""
    best, most = None, 0
    for delimiter in ",;\t|":
        with suppress(InputError):  # quotes may make no sense under the wrong delimiter
            header, count = find_header(_rows(text[:131_000], delimiter))
            if header is not None and count > most:
                best, most = (delimiter, header), count
    return best


def _rows_under(header: Row, text: str, delimiter: str) -> Iterator[Row]:
    rows = _rows(text, delimiter)
    while next(rows).place != header.place:
        pass
    for row in rows:
        if not all(re.fullmatch(":?-{3,}:?|", cell) for cell in row.cells):  # a drawn rule
            yield row


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for written in reader:
            if any(cells := [trimmed(cell) for cell in written]):
                yield Row(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: not valid CSV: {error}") from None
