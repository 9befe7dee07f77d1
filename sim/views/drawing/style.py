"""The look that all figures share. It does not import Matplotlib."""

from collections.abc import Iterable
from typing import Any, TypeVar

from policies.display import clipped

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
LINE_COLOURS = COLOURS[:6]  # yellow is too faint for a line, and black marks the reference
GREY = "#777777"
MARKERS = "os^Dv<>P"
DASHES = ("-", "--", ":", "-.")

MOST_ROUNDS = 400  # drawn one by one; longer runs are averaged or sampled

_Mark = TypeVar("_Mark")


def line_style(index: int) -> dict[str, Any]:
    lap, place = divmod(index, len(LINE_COLOURS))
    return {"color": LINE_COLOURS[place], "linestyle": DASHES[lap % len(DASHES)]}


def plain(text: object, most: int = 24) -> str:
    """A user's text as a label: short, and never read as mathematics."""
    return clipped(str(text), most).replace("$", r"\$")


def by_label(names: Iterable[object], marks: Iterable[_Mark], most: int = 24) -> dict[str, _Mark]:
    """A legend's entries for a user's names. Long ones that are cut to the same text stay apart."""
    entries: dict[str, _Mark] = {}
    for name, mark in zip(names, marks, strict=True):
        label = plain(name, most)
        while label in entries:
            label += " "
        entries[label] = mark
    return entries
