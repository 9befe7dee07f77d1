"""The rows of CSV text, under each delimiter that may part its cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from policies import InputError
from scenarios.formats.tables.cells import Row, Sheet, trimmed

_DELIMITERS = ",;\t|"
_DRAWN_RULE = re.compile(":?-{3,}:?|")  # as under the header of a Markdown table


def delimited_sheets(text: str) -> list[Sheet]:
    """One reading for each delimiter. Only the header can tell which is right."""
    return [Sheet(_Rows(text, delimiter), delimiter=delimiter) for delimiter in _DELIMITERS]


@dataclass(frozen=True)
class _Rows:
    """Parsed only as far as they are asked for."""

    text: str
    delimiter: str

    def __iter__(self) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(self.text), delimiter=self.delimiter, skipinitialspace=True)
        line = 1
        try:
            for written in reader:
                cells = [trimmed(cell) for cell in written]
                if not all(map(_DRAWN_RULE.fullmatch, cells)):
                    yield Row(f"line {line}", cells)
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {line}: not valid CSV: {error}") from None
