"""A run's measures by round."""

from functools import partial

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sim.results.curves import block_size, blocks
from sim.results.run import Run
from sim.views.drawing.over_rounds import RoundCurves
from sim.views.drawing.smoothing import moving_mean, window_for
from sim.views.drawing.style import COLOURS, MOST_ROUNDS


def run_curves(run: Run, smooth: int | None) -> RoundCurves:
    return RoundCurves(
        draw=partial(_draw, run, smooth),
        equilibria=partial(_equilibria, run),
        budgets_may_bind=bool(run.played and run.summary.equilibrium_budgets_may_bind),
        exact=run.exploitability["exact"],
        proven=bool(run.rounds["optimum_proven"].all()),
    )


def _draw(run: Run, smooth: int | None, axes: Axes, measure: str) -> dict[str, Artist]:
    colour = COLOURS[0]
    if measure == "exploitability":
        gains = run.exploitability.groupby("round")["gain"].mean().clip(lower=0)
        (line,) = axes.plot(gains.index, gains, "o-", markersize=4, linewidth=1, color=colour)
        return {"measured in that round": line} if len(gains) else {}

    curve, size = blocks(run.rounds, measure, MOST_ROUNDS), block_size(run.played, MOST_ROUNDS)
    label = "each round" if size == 1 else f"each {size:,} rounds"
    window = window_for(curve.index, smooth)
    if window.reach == 0:
        (line,) = axes.plot(curve.index, curve, ".-", markersize=3, linewidth=1, color=colour)
        return {label: line}
    (dots,) = axes.plot(curve.index, curve, ".", markersize=4, alpha=0.35, color=colour)
    means = moving_mean(curve, window)
    (line,) = axes.plot(means.index, means, linewidth=1.8, color=colour)
    return {label: dots, f"moving mean of up to {window.rounds:,} rounds": line}


def _equilibria(run: Run, measure: str) -> "pd.Series[float]":
    level = getattr(run.summary, f"equilibrium_{measure}", None) if run.played else None
    return pd.Series([level], dtype=float)
