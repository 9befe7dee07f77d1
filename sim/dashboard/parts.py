"""The parts of the page, as the plain data that the `.vue` files draw."""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

Numbers = list[float | None]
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


class Series(TypedDict):
    name: str
    mark: Mark
    colour: str
    x: Numbers
    y: Numbers
    spread: NotRequired[Numbers]  # a band so far to either side
    # On hover a point shows its text, or else y to so many digits, or else the word for a gap.
    texts: NotRequired[list[str]]
    digits: NotRequired[int]
    gap: NotRequired[str]


class Chart(TypedDict):
    x_label: str
    x_range: tuple[float, float]
    series: list[Series]
    title: NotRequired[str]
    y_style: NotRequired[Literal["percent", "from zero"]]
    rows: NotRequired[list[str]]  # for cells: their names, from the top
    cell_width: NotRequired[int]
    whole_x: NotRequired[bool]


class Table(TypedDict):
    caption: str
    headings: Sequence[str]  # the last column holds numbers
    rows: Sequence[Sequence[str]]


class Panel(TypedDict):
    id: str
    title: str
    note: NotRequired[str]
    controls: NotRequired[list[Control]]
    charts: NotRequired[list[Chart]]
    tables: NotRequired[list[Table]]


def select(key: str, label: str, value: str, options: Sequence[str], blank: str = "") -> Control:
    """`blank` is the label of the option "", if there is one."""
    listed = [(option, option or blank) for option in options]
    return Control(key=key, label=label, kind="select", values=[value], options=listed, hint="")


def text_field(key: str, label: str, value: str, hint: str) -> Control:
    return Control(key=key, label=label, kind="text", values=[value], options=[], hint=hint)


def ticks(key: str, label: str, values: Sequence[str], options: Sequence[str]) -> Control:
    listed = [(option, option) for option in options]
    return Control(key=key, label=label, kind="ticks", values=values, options=listed, hint="")


def numbers(values: ArrayLike) -> Numbers:
    """JSON has no NaN."""
    floats = np.asarray(values, dtype=float)
    listed: Numbers = np.where(np.isfinite(floats), floats.astype(object), np.array(None)).tolist()
    return listed
