"""Long runs over a logarithmic axis of rounds."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from policies import InputError
from sim.results.curves import growing_blocks
from sim.results.run import Run
from sim.theory.intervals import NOT_NEGATIVE, SHARE, across_seeds
from sim.views.drawing.figures import GivenAxes
from sim.views.drawing.over_rounds import RoundCurves, over_rounds
from sim.views.drawing.style import line_style


def learning_curves(
    runs: Run | Sequence[Run], measures: str | Sequence[str] | None = None, *, ax: GivenAxes = None
) -> Figure:
    """Efficiency, exploitability and revenue over a logarithmic axis, with the equilibrium's.

    Each point is a mean over a block of rounds, and the blocks grow with the round.

    Args:
        runs: A run, or several of one length, such as a market under several seeds. Several get
            their mean, with a 95% band.
        measures: One or more of "efficiency", "exploitability" and "revenue". By default, all
            that were measured.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=20))
        >>> figure = seqauction.plots.learning_curves(run)
        >>> figure.axes[0].get_xscale()
        'log'
    """
    listed = list(runs) if isinstance(runs, Sequence) else [runs]
    if not listed or not all(isinstance(run, Run) and run.played for run in listed):
        raise InputError("learning curves take a run, or a list of runs, with some rounds played")
    if len({run.played for run in listed}) > 1:
        raise InputError("learning curves take runs of one length")
    curves = RoundCurves(
        draw=partial(_draw, listed),
        equilibria=partial(_equilibria, listed),
        budgets_may_bind=any(run.summary.equilibrium_budgets_may_bind for run in listed),
        exact=pd.concat([run.exploitability["exact"] for run in listed]),
        proven=all(run.summary.optimum_proven for run in listed),
    )
    return over_rounds([curves], measures, ax, scale=_logarithmic)


def _logarithmic(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(numticks=9))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.xaxis.set_minor_locator(NullLocator())


def _draw(runs: Sequence[Run], axes: Axes, measure: str) -> dict[str, Artist]:
    if measure == "exploitability":
        each = [growing_blocks(run.exploitability, "gain", run.played) for run in runs]
    else:
        each = [growing_blocks(run.rounds, measure, run.played) for run in runs]
    by_block = pd.concat(each, axis="columns").dropna().sort_index()
    means = by_block.mean(axis="columns").clip(lower=0)
    (line,) = axes.plot(
        means.index, means, marker="o", markersize=3, linewidth=1.2, **line_style(0)
    )
    if len(runs) == 1:
        return {"mean of the rounds since the point before": line}
    limits = SHARE if measure == "efficiency" else NOT_NEGATIVE
    bands = [across_seeds(row, limits) for row in by_block.to_numpy()]
    lows, highs = [band.low for band in bands], [band.high for band in bands]
    axes.fill_between(means.index, lows, highs, color=line.get_color(), alpha=0.2, linewidth=0)
    return {f"mean of {len(runs):,} runs, with a 95% band": line}


def _equilibria(runs: Sequence[Run], measure: str) -> pd.Series[float]:
    """Their mean, if every run has one."""
    levels = [getattr(run.summary, f"equilibrium_{measure}", None) for run in runs]
    return pd.Series([pd.Series(levels, dtype=float).mean(skipna=False)])
