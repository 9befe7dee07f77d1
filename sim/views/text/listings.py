"""Tables of ready text, and lists and counts in words."""

from collections.abc import Sequence
from typing import NamedTuple

_MOST_ROWS = 40


class Listing(NamedTuple):
    """A table of ready text. The first `left` columns hold words, and the others numbers."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    note: str = ""

    def shortened(self, most: int = _MOST_ROWS, of: int | None = None) -> "Listing":
        """`of` is the full count, where only the first rows were made."""
        total = len(self.rows) if of is None else of
        if total <= most:
            return self
        note = f"The first {most} of {total:,} rows. {self.note}".strip()
        return self._replace(rows=self.rows[:most], note=note)


def names(listed: Sequence[str], most: int = 6) -> str:
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest or "–"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
