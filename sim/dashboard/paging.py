"""Showing a long list of bidders or resources a page at a time."""

from collections.abc import Sequence
from typing import NamedTuple

from sim.dashboard.parts import Control, select


class Paged(NamedTuple):
    places: range  # in the list
    controls: list[Control]  # none, if all fit on one page
    note: str


def paged(key: str, label: str, listed: Sequence[str], at_once: int, first: str) -> Paged:
    """The page of names that starts at `first`, or else the first page."""
    pages = [range(i, min(i + at_once, len(listed))) for i in range(0, len(listed), at_once)]
    if len(pages) <= 1:
        return Paged(range(len(listed)), [], "")
    shown = next((page for page in pages if listed[page[0]] == first), pages[0])
    control = select(key, label, listed[shown[0]], [])
    control["options"] = [(listed[page[0]], _span(listed, page)) for page in pages]
    return Paged(shown, [control], f" {len(shown)} of {len(listed):,} {label.lower()} are shown.")


def _span(listed: Sequence[str], page: range) -> str:
    return f"{listed[page[0]]} to {listed[page[-1]]}" if len(page) > 1 else listed[page[0]]
