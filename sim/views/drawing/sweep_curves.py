"""A sweep's measures by round: a curve and a band for each combination of settings."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sim.results.effects import Crossing
from sim.studies.machinery.labels import describe
from sim.studies.machinery.varying import groups
from sim.studies.sweep import Sweep
from sim.views.drawing.over_rounds import RoundCurves
from sim.views.drawing.smoothing import moving_mean, window_for
from sim.views.drawing.style import by_label, line_style, plain

_MOST_CURVES = 12  # in one panel
_FEW_CURVES = 4  # which can still be told apart where settings are crossed
_MOST_PANELS = 12


class _Band(NamedTuple):
    row: int  # of the sweep's `summary`
    colour: int
    label: str


def sweep_curves(sweep: Sweep, smooth: int | None, *, in_panels: bool) -> list[RoundCurves]:
    panels = _in_panels(sweep) if in_panels else {}
    if len(panels) < 2:
        combinations = [labels for labels, _ in groups(sweep.summary, sweep.settings)]
        labels = [_in_words(each) or "mean over seeds" for each in combinations[:_MOST_CURVES]]
        panels = {"": [_Band(row, row, label) for row, label in enumerate(labels)]}
    drawn = sum(map(len, panels.values()))
    return [
        RoundCurves(
            draw=partial(_draw, sweep, curves, smooth),
            equilibria=partial(_equilibria, sweep, curves),
            budgets_may_bind=_budgets_may_bind(sweep.runs),
            exact=sweep.runs.get("exploitability_exact", pd.Series(dtype=bool)).dropna(),
            proven=bool(sweep.runs["optimum_proven"].all()),
            note=partial(_note, sweep, drawn, smooth),
            heading=heading,
        )
        for heading, curves in panels.items()
    ]


def _in_panels(sweep: Sweep) -> dict[str, list[_Band]]:
    """By heading. One setting gives the colours, and the others the panels."""
    crossing = Crossing(sweep.summary, sweep.settings)
    if len(crossing.varied) < 2 or len(sweep.summary) <= _FEW_CURVES:
        return {}
    counts = {name: len(crossing.values_of(name)) for name in reversed(crossing.varied)}
    fitting = [name for name in counts if counts[name] <= _FEW_CURVES]
    hue = max(fitting, key=counts.__getitem__) if fitting else min(counts, key=counts.__getitem__)
    values, panels = crossing.values_of(hue), defaultdict(list)
    parts = 1 if len(values) <= _FEW_CURVES + 1 else math.ceil(len(values) / _FEW_CURVES)
    for row, (labels, _) in enumerate(groups(sweep.summary, sweep.settings)):
        colour = values.index(labels[hue])
        heading = "\n".join(
            plain(f"{key}: {labels[key]}", 30) for key in crossing.varied if key != hue
        )
        if parts > 1:
            heading += f" ({colour * parts // len(values) + 1} of {parts})"
        panels[heading].append(_Band(row, colour, _in_words({hue: labels[hue]})))
    return dict(list(panels.items())[:_MOST_PANELS])


def _in_words(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}: {value}" for name, value in settings.items())


def _draw(
    sweep: Sweep, curves: Sequence[_Band], smooth: int | None, axes: Axes, measure: str
) -> dict[str, Artist]:
    bands = _bands(sweep, measure)
    drawn = [curve for curve in curves if curve.row in bands]
    lines: list[Artist] = []
    for curve in drawn:
        band, style = bands[curve.row], line_style(curve.colour)
        if measure == "exploitability":  # measured in a few rounds, which are marked
            style |= {"marker": "o", "markersize": 3}
        else:
            window = window_for(band.index, smooth)
            band = pd.DataFrame({end: moving_mean(band[end], window) for end in band})
        lines += axes.plot(band.index, band["mean"], linewidth=1.6, zorder=3, **style)
        axes.fill_between(
            band.index, band["low"], band["high"], alpha=0.15, linewidth=0, color=style["color"]
        )
    return by_label([curve.label for curve in drawn], lines, most=95)


def _bands(sweep: Sweep, measure: str) -> dict[int, pd.DataFrame]:
    """`mean`, `low` and `high` by round, for each row of the summary that has them."""
    table = sweep.efficiency
    if measure != "efficiency":
        table = sweep.curves[sweep.curves["measure"] == measure] if len(sweep.curves) else table[:0]
    ends = table[["mean", "low", "high"]].astype(float).clip(lower=0)
    for end in "low", "high":  # a round in which the seeds agree would leave a gap, once smoothed
        ends[end] = ends[end].fillna(ends["mean"])
    if measure == "efficiency":
        ends[["low", "high"]] = ends[["low", "high"]].clip(upper=1)
    combinations = enumerate(groups(sweep.summary, sweep.settings))
    row_of = {describe(labels): row for row, (labels, _) in combinations}
    return {
        row_of[describe(labels)]: ends.loc[own.index].set_index(own["round"])
        for labels, own in groups(table, sweep.settings)
    }


def _note(sweep: Sweep, drawn: int, smooth: int | None, measures: Sequence[str]) -> str:
    seeds, count = sweep.runs["seed"].nunique(), len(sweep.summary)
    lines = [f"Means over {seeds:,} seeds, with 95% bands." if seeds > 1 else "One seed."]
    if count > drawn:
        lines[0] += f" The first {drawn} of {count:,} combinations."
    smoothed = [measure for measure in measures if measure != "exploitability"]
    windows = [window_for(band.index, smooth) for band in _bands(sweep, "efficiency").values()]
    widest = max((window.rounds for window in windows), default=1)
    if smoothed and widest > 1:
        what = " and ".join(smoothed).capitalize()
        lines.append(f"{what}: averaged over up to {widest:,} rounds.")
    return "\n".join(lines)


def _equilibria(sweep: Sweep, curves: Sequence[_Band], measure: str) -> "pd.Series[float]":
    levels = sweep.summary.get(f"equilibrium_{measure}", pd.Series(dtype=float))
    return pd.Series({curve.colour: levels.get(curve.row) for curve in curves}, dtype=float)


def _budgets_may_bind(runs: pd.DataFrame) -> bool:
    """Runs that an earlier release stored do not say, so in those they may."""
    known = runs.reindex(columns=["equilibrium_revenue", "equilibrium_budgets_may_bind"])
    may_bind = known.dropna(subset="equilibrium_revenue")["equilibrium_budgets_may_bind"]
    return bool((may_bind.isna() | may_bind.eq(1)).any())
