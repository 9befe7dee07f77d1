"""The parts of the page, as the plain data that the `.vue` files draw."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Literal, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from sim.views.text.numbers import MISSING, number

Numbers = list[float | None]
Cell = str | list[str]  # a line may break only between the items of a list
Mark = Literal["line", "dashes", "steps", "joined dots", "dots", "discs", "triangles", "cells"]


class Control(TypedDict):
    key: str  # in the page's address
    label: str
    kind: Literal["select", "text", "ticks"]
    values: Sequence[str]
    options: Sequence[tuple[str, str]]  # value and label
    hint: str  # shown while the text is blank
    note: NotRequired[str]  # shown below it
    help: NotRequired[str]  # shown on hover
    short: NotRequired[bool]  # two such fit on a line


class Series(TypedDict):
    name: str
    mark: Mark
    colour: str
    x: Numbers
    y: Numbers
    texts: list[str]  # what each point shows on hover
    spread: NotRequired[Numbers]  # a band so far to either side


class Chart(TypedDict):
    x_label: str
    x_range: tuple[float, float]
    series: list[Series]
    title: NotRequired[str]
    y_style: NotRequired[Literal["percent", "from zero"]]
    rows: NotRequired[list[str]]  # for cells: their names, from the top
    cell_width: NotRequired[int]
    whole_x: NotRequired[bool]


class PanelTable(TypedDict):
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]  # a blank first cell continues the one above
    numeric: Sequence[str]  # the headings of the columns that hold numbers
    caption: NotRequired[str]
    marked: NotRequired[list[int]]  # rows that stand out


class Panel(TypedDict):
    id: str
    title: str
    width: Literal["third", "half", "full"]  # of a wide page
    note: str  # what it shows
    figure: NotRequired[str]  # in large type, beside the title
    detail: NotRequired[str]  # of that figure
    controls: NotRequired[list[Control]]
    charts: NotRequired[list[Chart]]
    tables: NotRequired[list[PanelTable]]


def select(key: str, label: str, value: str, options: Sequence[str], blank: str = "") -> Control:
    """`blank` is the label of the option "", if there is one."""
    listed = [(option, option or blank) for option in options]
    return Control(key=key, label=label, kind="select", values=[value], options=listed, hint="")


def text_field(key: str, label: str, value: str, hint: str) -> Control:
    return Control(key=key, label=label, kind="text", values=[value], options=[], hint=hint)


def ticks(key: str, label: str, values: Sequence[str], options: Sequence[str]) -> Control:
    listed = [(option, option) for option in options]
    return Control(key=key, label=label, kind="ticks", values=values, options=listed, hint="")


def series(
    name: str,
    mark: Mark,
    colour: str,
    x: ArrayLike,
    y: ArrayLike,
    *,
    written: Callable[[float], str] = number,
    gap: str = MISSING,
) -> Series:
    """On hover a point shows its y as it is `written`, or the word for a `gap`."""
    heights = numbers(y)
    texts = [gap if height is None else text_of(written, height) for height in heights]
    return Series(name=name, mark=mark, colour=colour, x=numbers(x), y=heights, texts=texts)


@lru_cache(maxsize=2**14)
def text_of(written: Callable[..., str], *values: float) -> str:
    """Cached, since a frame has thousands of points and most were in the frame before."""
    return written(*values)


def by_round(played: int, drawn: list[Series]) -> Chart:
    return Chart(x_label="round", x_range=(0, played + 0.5), whole_x=True, series=drawn)


def numbers(values: ArrayLike) -> Numbers:
    """JSON has no NaN."""
    floats = np.asarray(values, dtype=float)
    listed: Numbers = np.where(np.isfinite(floats), floats.astype(object), np.array(None)).tolist()
    return listed
