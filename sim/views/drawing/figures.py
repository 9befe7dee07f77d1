"""Making a figure, its legend and its picture."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure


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
