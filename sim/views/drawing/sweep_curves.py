"""A sweep's measures by round: a curve and a band for each combination of settings."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sim.studies.machinery.labels import describe
from sim.studies.sweep import Sweep, groups
from sim.views.drawing.over_rounds import RoundCurves
from sim.views.drawing.smoothing import moving_mean, window_for
from sim.views.drawing.style import by_label, line_style

_MOST_CURVES = 12


def sweep_curves(sweep: Sweep, smooth: int | None, proven: bool) -> RoundCurves:
    return RoundCurves(
        draw=partial(_draw, sweep, smooth),
        equilibria=partial(_equilibria, sweep),
        budgets_may_bind=_budgets_may_bind(sweep.runs),
        exact=sweep.runs.get("exploitability_exact", pd.Series(dtype=bool)).dropna(),
        proven=proven,
        note=partial(_note, sweep, smooth),
    )


def _draw(sweep: Sweep, smooth: int | None, axes: Axes, measure: str) -> dict[str, Artist]:
    labels: list[str] = []
    curves: list[Artist] = []
    for index, settings, band in _bands(sweep, measure):
        style = line_style(index)
        if measure == "exploitability":  # measured in a few rounds, which are marked
            style |= {"marker": "o", "markersize": 3}
        else:
            window = window_for(band.index, smooth)
            band = pd.DataFrame({end: moving_mean(band[end], window) for end in band})
        (curve,) = axes.plot(band.index, band["mean"], linewidth=1.6, zorder=3, **style)
        axes.fill_between(
            band.index, band["low"], band["high"], alpha=0.15, linewidth=0, color=style["color"]
        )
        labels.append(_label(settings))
        curves.append(curve)
    return by_label(labels, curves, most=95)


def _bands(sweep: Sweep, measure: str) -> Iterator[tuple[int, dict[str, Any], pd.DataFrame]]:
    """Each combination's place, its settings, and its `mean`, `low` and `high` by round."""
    table = sweep.efficiency
    if measure != "efficiency":
        table = sweep.curves[sweep.curves["measure"] == measure] if len(sweep.curves) else table[:0]
    bands = {describe(settings): band for settings, band in groups(table, sweep.settings)}
    combinations = list(groups(sweep.summary, sweep.settings))[:_MOST_CURVES]
    for index, (settings, _) in enumerate(combinations):
        if describe(settings) in bands:
            band = bands[describe(settings)].set_index("round")[["mean", "low", "high"]]
            band = band.astype(float).clip(lower=0)
            if measure == "efficiency":
                band[["low", "high"]] = band[["low", "high"]].clip(upper=1)
            yield index, settings, band


def _label(settings: Mapping[str, Any]) -> str:
    words = ", ".join(f"{name}: {value}" for name, value in settings.items())
    return words or "mean over seeds"


def _note(sweep: Sweep, smooth: int | None, measures: Sequence[str]) -> str:
    seeds, count = sweep.runs["seed"].nunique(), len(sweep.summary)
    lines = [f"Means over {seeds:,} seeds, with 95% bands." if seeds > 1 else "One seed."]
    if count > _MOST_CURVES:
        lines[0] += f" The first {_MOST_CURVES} of {count:,} combinations."
    smoothed = [measure for measure in measures if measure != "exploitability"]
    windows = [window_for(band.index, smooth) for _, _, band in _bands(sweep, "efficiency")]
    widest = max((window.rounds for window in windows), default=1)
    if smoothed and widest > 1:
        what = " and ".join(smoothed).capitalize()
        lines.append(f"{what}: averaged over up to {widest:,} rounds.")
    return "\n".join(lines)


def _equilibria(sweep: Sweep, measure: str) -> "pd.Series[float]":
    return sweep.summary.get(f"equilibrium_{measure}", pd.Series(dtype=float))[:_MOST_CURVES]


def _budgets_may_bind(runs: pd.DataFrame) -> bool:
    """Runs that an earlier release stored do not say, so in those they may."""
    known = runs.reindex(columns=["equilibrium_revenue", "equilibrium_budgets_may_bind"])
    may_bind = known.dropna(subset="equilibrium_revenue")["equilibrium_budgets_may_bind"]
    return bool((may_bind.isna() | may_bind.eq(1)).any())
