"""The look that all figures share."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
LINE_COLOURS = COLOURS[:6]  # yellow is too faint for a line, and black marks the reference
GREY = "#777777"
MARKERS = "os^Dv<>P"
DASHES = ("-", "--", ":", "-.")

MOST_ROUNDS = 400  # drawn one by one; longer runs are averaged or sampled


class NotebookFigure(Figure):
    """Shows in a notebook with no backend chosen. One that is chosen takes precedence."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return as_png(self), {"width": round(100 * self.get_figwidth())}


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.6, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    figure = NotebookFigure(figsize=(8, height), dpi=150, layout="constrained")
    panels: list[Axes] = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#eeeeee")
        axes.set_axisbelow(True)
    return figure, panels


def line_style(index: int) -> dict[str, Any]:
    lap, place = divmod(index, len(LINE_COLOURS))
    return {"color": LINE_COLOURS[place], "linestyle": DASHES[lap % len(DASHES)]}


def plain(text: object, most: int = 24) -> str:
    """A user's text as a label: short, and never read as mathematics."""
    whole = str(text)
    return (whole if len(whole) <= most else whole[: most - 1] + "…").replace("$", r"\$")


def legend(figure: Figure, entries: Sequence[tuple[Artist, str]]) -> None:
    """Below the panels, where it hides no data."""
    handles, labels = zip(*entries, strict=True)
    columns = max(1, min(len(labels), 96 // (max(map(len, labels)) + 6)))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)


def as_png(figure: Figure, dpi: int = 150) -> bytes:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables show such names whole
        figure.savefig(picture, format="png", dpi=dpi)
    return picture.getvalue()
