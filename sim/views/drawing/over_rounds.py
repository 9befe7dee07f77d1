"""The figure of how markets converge, round by round."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sim.views.drawing.figures import legend, new_figure
from sim.views.drawing.style import GREY, line_style

_LABELS = {
    "efficiency": "efficiency (welfare / optimum)",
    "exploitability": "exploitability (gain per bidder)",
    "revenue": "revenue",
}


class Curves(NamedTuple):
    """What the figure needs of a run or a sweep.

    Attributes:
        draw: Draws a measure's curves, and returns their entries for the legend.
        equilibria: A measure's level in equilibrium for each curve; NaN where there is none.
        exact: For each measurement of exploitability, whether it is exact.
        proven: Whether every optimum was proven.
    """

    draw: Callable[[Axes, str], dict[str, Artist]]
    equilibria: Callable[[str], "pd.Series[float]"]
    exact: "pd.Series[bool]"
    proven: bool
    title: str = ""


def over_rounds(curves: Curves, measures: Sequence[str] | None) -> Figure:
    """A panel for each measure; by default efficiency, exploitability and revenue."""
    measures = measures or list(_LABELS)
    figure, panels = new_figure(1, len(measures), sharex=True)
    entries: dict[str, Artist] = {}
    for axes, measure in zip(panels, measures, strict=True):
        entries |= curves.draw(axes, measure)
        axes.set(xlabel="round", ylabel=_LABELS[measure])
        axes.xaxis.set_major_locator(
            MaxNLocator(9 // len(measures), integer=True, steps=[1, 2, 5, 10])
        )
        if measure == "exploitability":
            _frame_gains(axes, curves.exact)
    best = panels[0].axhline(1, color="black", linestyle="--", linewidth=1)
    entries["optimum" if curves.proven else "upper bound on the optimum"] = best
    for axes, measure in zip(panels, measures, strict=True):
        for label, level, colour in _equilibrium_lines(curves.equilibria(measure)):
            entries[label] = axes.axhline(level, color=colour, linestyle=":", linewidth=1.6)
        if measure != "efficiency":
            axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    if curves.title:
        figure.suptitle(curves.title, x=0.99, ha="right", fontsize=9)
    legend(figure, [(line, label) for label, line in entries.items()])
    return figure


def _frame_gains(axes: Axes, exact: "pd.Series[bool]") -> None:
    if exact.empty:
        axes.text(0.5, 0.5, "not measured", ha="center", color=GREY, transform=axes.transAxes)
        axes.set_yticks([])
    elif not exact.all():
        axes.set_ylabel("exploitability (a lower bound)")


def _equilibrium_lines(levels: "pd.Series[float]") -> Iterator[tuple[str, float, str]]:
    """One line if all the curves share it, and else one in the colour of each."""
    label = "equilibrium with known values"
    if levels.notna().all() and levels.round(9).nunique() == 1:
        yield label, float(levels.iloc[0]), GREY
        return
    for index, level in enumerate(levels):
        if pd.notna(level):
            yield f"{label}, by colour", level, line_style(index)["color"]
