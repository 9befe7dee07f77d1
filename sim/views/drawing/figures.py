"""The panels that a plot is drawn on, its legend, and its picture."""

import io
import math
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from policies.errors import InputError

# A user's axes: one, or one for each panel, with None for a panel to leave out.
GivenAxes: TypeAlias = Axes | Sequence[Axes | None] | None

_WIDTH = 8  # inches
_LINE = 0.19  # inches for each line of a legend past its second
_LEGEND_WIDTH = 108  # characters
_NARROW_WIDTH = 34  # of a legend inside a user's axes
_TRUETYPE = 42


class PlotFigure(Figure):
    """Embeds TrueType fonts, which publishers ask for, and shows itself in a notebook."""

    def savefig(self, fname: Any, **options: Any) -> None:
        if isinstance(fname, PdfPages):  # its fonts are written later, under the user's settings
            super().savefig(fname, **options)  # type: ignore[arg-type]
            return
        with matplotlib.rc_context({"pdf.fonttype": _TRUETYPE, "ps.fonttype": _TRUETYPE}):
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """For a notebook with no backend chosen. One that is chosen takes precedence."""
        return as_png(self), {"width": round(100 * self.get_figwidth())}


class Canvas:
    """The panels of one plot: on a figure of our own, or on a user's axes.

    Label every panel in full, since a user may draw any one of them alone. On our own figure,
    `finish` takes out the labels that neighbours share.

    Args:
        ax: The user's axes, if there are any.
        count: How many panels.
        columns: How many to a row. By default they are all in one.
        height: Of our own figure, in inches.
    """

    def __init__(
        self,
        ax: GivenAxes = None,
        count: int = 1,
        *,
        columns: int | None = None,
        height: float = 3.8,
        sharex: bool = False,
        sharey: bool = False,
    ) -> None:
        self._columns, self._sharex, self._sharey = columns or count, sharex, sharey
        self._given: list[Axes] = []
        if ax is None:
            self._figure: Figure = PlotFigure((_WIDTH, height), dpi=150, layout="constrained")
            self.panels = self._own_panels(count)
            return
        given = _listed(ax, count)
        self._given = [axes for axes in given if axes is not None]
        self._figure = self._given[0].get_figure(root=True)  # type: ignore[assignment]
        self.panels = [axes or Figure().add_subplot() for axes in given]

    def finish(self, legend: Mapping[str, Artist], note: str = "") -> Figure:
        """Add the legend, whose marks go by their labels, and a note on how to read the plot."""
        labels, marks = list(legend), list(legend.values())
        if self._given:
            title, *narrow = (textwrap.fill(text, _NARROW_WIDTH) for text in (note, *labels))
            self._given[0].legend(marks, narrow, title=title, fontsize=8, title_fontsize=8)
            return self._figure
        self._hide_shared_labels()
        self._figure.align_labels()
        columns = _legend_columns(labels)
        lines = math.ceil(len(labels) / columns) + len(note.splitlines())
        self._figure.set_figheight(self._figure.get_figheight() + _LINE * max(lines - 2, 0))
        self._figure.legend(
            marks,
            labels,
            title=note,
            fontsize=9,
            title_fontsize=9,
            loc="outside lower center",  # where it hides no data
            ncols=columns,
            frameon=False,
        )
        return self._figure

    def _own_panels(self, count: int) -> list[Axes]:
        self._figure.get_layout_engine().set(w_pad=0.08, h_pad=0.06)  # type: ignore[union-attr, call-arg]
        rows = math.ceil(count / self._columns)
        grid = self._figure.subplots(
            rows, self._columns, squeeze=False, sharex=self._sharex, sharey=self._sharey
        )
        panels: list[Axes] = list(grid.flat)
        for axes in panels[count:]:
            axes.remove()
        for axes in panels[:count]:
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(color="#eeeeee")
            axes.set_axisbelow(True)
        return panels[:count]

    def _hide_shared_labels(self) -> None:
        for index, axes in enumerate(self.panels):
            is_lowest = index + self._columns >= len(self.panels)
            if self._sharex and is_lowest:
                axes.tick_params(labelbottom=True)
            elif self._sharex:
                axes.set_xlabel("")
            if self._sharey and index % self._columns > 0:
                axes.set_ylabel("")


def _listed(ax: GivenAxes, count: int) -> list[Axes | None]:
    """One entry for each panel. Axes past the last are left as they are."""
    given = np.array(ax, dtype=object).ravel().tolist()
    if not all(each is None or isinstance(each, Axes) for each in given):
        raise InputError(f"ax takes Matplotlib axes, or a list of them, got {ax!r:.60}")
    if len(given) < count:
        raise InputError(
            f"this plot has {count} panels, and ax has {len(given)}: give a list of {count} axes, "
            "with None for any panel to leave out"
        )
    if not any(given[:count]):
        raise InputError("ax leaves out every panel")
    return given[:count]  # type: ignore[no-any-return]


def _legend_columns(labels: Sequence[str]) -> int:
    """As many as fit. A column is as wide as its longest label, and its mark."""
    for columns in range(len(labels), 1, -1):
        widths = [max(map(len, part)) + 8 for part in np.array_split(labels, columns)]
        if sum(widths) <= _LEGEND_WIDTH:
            return columns
    return 1


def tick_whole_rounds(axes: Axes) -> None:
    ticks = MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    axes.xaxis.set_major_locator(ticks)
    axes.xaxis.set_major_formatter("{x:,.0f}")


def as_png(figure: Figure, dpi: int = 150) -> bytes:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables show such names whole
        figure.savefig(picture, format="png", dpi=dpi)
    return picture.getvalue()
