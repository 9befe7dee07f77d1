"""The search for an arrangement, and the fresh runs that judge its winner."""

import numpy as np
import pandas as pd
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from sim.results.measures import Measure
from sim.studies.arrangement.runner import BEST_FOUND, PRESENT
from sim.views.drawing.figures import Canvas
from sim.views.drawing.style import COLOURS, GREY


def fresh_runs(by_seed: pd.DataFrame, measure: Measure) -> Figure:
    """`by_seed` has the measure, with a column for each arrangement."""
    canvas = Canvas()
    (axes,) = canvas.panels
    ranked = by_seed.sort_values([PRESENT, BEST_FOUND])
    places = np.arange(1, len(ranked) + 1)
    axes.vlines(places, ranked[PRESENT], ranked[BEST_FOUND], color="#cccccc", linewidth=1)
    (present,) = axes.plot(places, ranked[PRESENT], "o", color=GREY, markerfacecolor="white")
    (best,) = axes.plot(places, ranked[BEST_FOUND], "o", color=COLOURS[0], markersize=4)
    axes.set_xlabel(f"run, in order of its {measure.label} at present")
    _name(axes.yaxis, measure)
    return canvas.finish({"present arrangement": present, "best found": best})


def course_of_search(search: pd.DataFrame, measure: Measure) -> Figure:
    canvas = Canvas()
    (axes,) = canvas.panels
    runs = search.assign(run=np.arange(1, len(search) + 1))
    challengers, leader = runs[runs["entrant"] > 0], runs[runs["entrant"] == 0]
    (others,) = axes.plot(challengers["run"], challengers[measure.name], ".", color="#bbbbbb")
    (leading,) = axes.plot(leader["run"], leader[measure.name], ".", color=COLOURS[0])
    axes.set_xlabel("run of the search")
    _name(axes.yaxis, measure)
    return canvas.finish({"the best so far": leading, "a challenger": others})


def _name(axis: Axis, measure: Measure) -> None:
    axis.set_label_text(measure.label if measure.is_share else f"{measure.label} per round")
    if measure.is_share:
        axis.set_major_formatter(PercentFormatter(1))
