"""The figure of how markets converge, round by round."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from policies.errors import InputError, unknown
from sim.views.drawing.figures import Canvas, GivenAxes, tick_whole_rounds
from sim.views.drawing.style import GREY, line_style

_MOST_COLUMNS = 5
_UNITS = {
    "efficiency": "welfare / optimum",
    "exploitability": "gain per bidder",
    "revenue": "money per round",
}


class RoundCurves(NamedTuple):
    """What the figure needs of a run or a sweep.

    Attributes:
        draw: Draws a measure's curves, and returns their entries for the legend.
        equilibria: A measure's level in equilibrium, by each curve's colour; NaN where it has none.
        budgets_may_bind: Whether one could in any of those equilibria, which ignore them.
        exact: For each measurement of exploitability, whether it is exact.
        proven: Whether every optimum was proven.
        note: On how to read the curves of the measures that are drawn.
        heading: What its curves have in common, where a figure has several such panels.
    """

    draw: Callable[[Axes, str], dict[str, Artist]]
    equilibria: Callable[[str], "pd.Series[float]"]
    budgets_may_bind: bool
    exact: "pd.Series[bool]"
    proven: bool
    note: Callable[[Sequence[str]], str] = lambda measures: ""
    heading: str = ""


def over_rounds(
    facets: Sequence[RoundCurves],
    measures: str | Sequence[str] | None,
    ax: GivenAxes,
    scale: Callable[[Axes], None] | None = None,
) -> Figure:
    """The measures go one above another, each with a panel for each of the `facets`.

    `scale` lays out their axis of rounds.
    """
    if measures is None:
        is_empty = facets[0].exact.empty and ax is None
        measures = [name for name in _UNITS if not (name == "exploitability" and is_empty)]
    measures = _checked(measures)
    rows = math.ceil(len(facets) / _MOST_COLUMNS)  # for each measure
    columns = math.ceil(len(facets) / rows)
    each, height = rows * columns, max(1.2 + 2.1 * rows * len(measures), 4)
    canvas = Canvas(ax, each * len(measures), columns=columns, height=height, sharex=True)
    entries: dict[str, Artist] = {}
    references: dict[str, Artist] = {}
    for place, measure in enumerate(measures):
        panels = canvas.panels[place * each : (place + 1) * each]
        for axes in panels[1:]:
            axes.sharey(panels[0])
        for axes, curves in zip(panels, facets, strict=False):
            entries |= curves.draw(axes, measure)
            references |= _draw_references(curves, axes, measure)
            (scale or _whole_rounds)(axes)
        for index, (axes, curves) in enumerate(zip(panels, facets, strict=False)):
            _label(axes, curves, measure, leftmost=index % columns == 0)
        for axes in panels[len(facets) :]:
            axes.set_visible(False)
    return canvas.finish(entries | references, facets[0].note(measures))


def _label(axes: Axes, curves: RoundCurves, measure: str, *, leftmost: bool) -> None:
    title, unit = _title(curves, measure), _UNITS[measure]
    if curves.heading:
        title, unit = curves.heading, title.replace(" (", "\n(")
    axes.set(xlabel="round", ylabel=unit if leftmost else "")
    axes.tick_params(labelleft=leftmost)
    axes.set_title(title, loc="left", fontsize=9 if curves.heading else 11)
    if measure == "efficiency":
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.6g}%")
    elif measure == "exploitability" and curves.exact.empty:
        axes.text(0.5, 0.5, "not measured", ha="center", color=GREY, transform=axes.transAxes)
        axes.set_yticks([])
    else:
        axes.update_datalim([(1, 0)], updatex=False)
        axes.autoscale(axis="y")
        axes.set_ylim(bottom=0, auto=None)


def _checked(measures: str | Sequence[str]) -> list[str]:
    listed = [measures] if isinstance(measures, str) else list(measures)
    for name in listed or [""]:
        if not isinstance(name, str) or name not in _UNITS:
            raise InputError(unknown("measure", name, _UNITS))
    return listed


def _title(curves: RoundCurves, measure: str) -> str:
    if measure == "exploitability" and not curves.exact.all():
        return "Exploitability (a lower bound)"
    return measure.capitalize()


def _whole_rounds(axes: Axes) -> None:
    tick_whole_rounds(axes)
    axes.margins(x=0.01)


def _draw_references(curves: RoundCurves, axes: Axes, measure: str) -> dict[str, Artist]:
    entries: dict[str, Artist] = {}
    if measure == "efficiency":
        best = axes.axhline(1, color="black", linestyle="--", linewidth=1, zorder=1.9)
        entries["optimum" if curves.proven else "upper bound on the optimum"] = best
    for label, level, colour in _equilibrium_lines(curves, measure):
        entries[label] = axes.axhline(level, color=colour, linestyle=":", linewidth=1.6, zorder=1.8)
    return entries


def _equilibrium_lines(curves: RoundCurves, measure: str) -> Iterator[tuple[str, float, str]]:
    """One line if all the curves share it, and else one in the colour of each."""
    levels, label = curves.equilibria(measure), "equilibrium with known values"
    if curves.budgets_may_bind:
        label += " and no budgets"
    if levels.notna().all() and levels.round(9).nunique() == 1:
        yield label, float(levels.iloc[0]), GREY
        return
    for colour, level in zip(levels.index, levels, strict=True):
        if pd.notna(level):
            yield f"{label}, by colour", level, line_style(colour)["color"]
