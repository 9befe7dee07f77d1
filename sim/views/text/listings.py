"""Tables of ready text, and lists and counts in words."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from sim.views.text.numbers import MISSING

_MOST_ROWS = 40


class Listing(NamedTuple):
    """A table of ready text.

    Attributes:
        left: So many columns hold words, and the others numbers.
        meanings: What its terms mean, by heading. They are shown below it.
        remarks: Whether the last column holds words too.
        detail: Whether it is for the report, and left out of the terminal and the card.
    """

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    note: str = ""
    meanings: Mapping[str, str] = MappingProxyType({})
    remarks: bool = False
    detail: bool = False

    def holds_numbers(self, column: int) -> bool:
        is_remark = self.remarks and column == len(self.headings) - 1
        return column >= self.left and not is_remark

    def shortened(self, most: int = _MOST_ROWS, of: int | None = None) -> "Listing":
        """`of` is the full count, where only the first rows were made."""
        total = len(self.rows) if of is None else of
        if total <= most:
            return self
        note = f"The first {most} of {total:,} rows. {self.note}".strip()
        return self._replace(rows=self.rows[:most], note=note)

    def without_empty_columns(self) -> "Listing":
        kept = [
            column
            for column in range(len(self.headings))
            if column < self.left or any(row[column] != MISSING for row in self.rows)
        ]
        headings = [self.headings[column] for column in kept]
        return self._replace(
            headings=headings,
            rows=[[row[column] for column in kept] for row in self.rows],
            meanings={term: words for term, words in self.meanings.items() if term in headings},
        )

    def without_idle_words(self) -> "Listing":
        """Drops each column of words that changes no figure, and the rows that it repeated."""
        headings, rows, left = list(self.headings), [tuple(row) for row in self.rows], self.left
        for column in reversed(range(self.left)):
            fewer = list(dict.fromkeys(row[:column] + row[column + 1 :] for row in rows))
            if len(fewer) == len({row[: left - 1] for row in fewer}):
                del headings[column]
                rows, left = fewer, left - 1
        return self._replace(headings=headings, rows=rows, left=left)


def worth_showing(listings: Sequence[Listing], *, details: bool = False) -> list[Listing]:
    """Those that have rows, with each term explained under the first that uses it."""
    shown, explained = [], set[tuple[str, str]]()
    for listing in listings:
        if listing.rows and (details or not listing.detail):
            new = dict(pair for pair in listing.meanings.items() if pair not in explained)
            explained.update(new.items())
            shown.append(listing._replace(meanings=new))
    return shown


def names(listed: Sequence[str], most: int = 6) -> str:
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest or MISSING


def in_a_row(words: Sequence[str], last: str = "and") -> str:
    """As in "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters of a user's name alone."""
    return words[:1].upper() + words[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
