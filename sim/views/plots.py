"""Each function returns a Matplotlib figure. Save one as PNG, SVG or PDF with `savefig`.

With `ax`, a function draws on your own axes, and returns their figure.
"""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from policies import InputError
from policies.display import view_of
from sim.results.run import Run
from sim.studies.comparison import Comparison
from sim.studies.sweep import Sweep
from sim.views.drawing.bidding import bids
from sim.views.drawing.effects import effects_figure
from sim.views.drawing.figures import GivenAxes
from sim.views.drawing.learning_curves import learning_curves
from sim.views.drawing.markets import allocation, prices, utilities
from sim.views.drawing.policies import policies
from sim.views.kinds.comparison_plots import differences, loss_against_time
from sim.views.kinds.designs import designs
from sim.views.kinds.reproduction import errors_by_stage

__all__ = [
    "allocation",
    "bids",
    "convergence",
    "designs",
    "differences",
    "effects",
    "efficiency",
    "errors_by_stage",
    "learning_curves",
    "loss_against_time",
    "policies",
    "prices",
    "utilities",
]


def efficiency(result: Run | Sweep, *, smooth: int | None = None, ax: GivenAxes = None) -> Figure:
    """Efficiency by round, against the optimum and the equilibrium.

    Args:
        result: A run, or a sweep, which gets a curve with a 95% band for each combination.
        smooth: The most rounds in a moving mean, which is centred on its round; 1 for none. By
            default about a twentieth of the rounds.
        ax: Matplotlib axes to draw on, in place of a new figure.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=4))
        >>> figure = seqauction.plots.efficiency(run)
        >>> figure.axes[0].get_ylabel()
        'welfare / optimum'
    """
    return convergence(result, "efficiency", smooth=smooth, ax=ax)


def convergence(
    result: Run | Sweep,
    measures: str | Sequence[str] | None = None,
    *,
    smooth: int | None = None,
    ax: GivenAxes = None,
) -> Figure:
    """Efficiency, exploitability (in utility) and revenue (in money) by round, one above another.

    Args:
        result: A run, or a sweep, which gets a curve with a 95% band for each combination.
            Where it crosses settings, the curves are shared among panels, unless you give `ax`.
        measures: One or more of "efficiency", "exploitability" and "revenue". By default, all
            that were measured.
        smooth: The most rounds in a moving mean, which is centred on its round; 1 for none. By
            default about a twentieth of the rounds. Exploitability is never smoothed.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=4))
        >>> len(seqauction.plots.convergence(run).axes)
        3
    """
    if not isinstance(result, Run | Sweep):
        raise InputError(f"this plot takes a run or a sweep, not a {type(result).__name__}")
    figure: Figure = view_of(result).convergence(result, measures, smooth, ax)
    return figure


def effects(
    study: Sweep | Comparison,
    measure: str | None = None,
    x: str | None = None,
    hue: str | None = None,
    col: str | None = None,
    *,
    ax: GivenAxes = None,
) -> Figure:
    """A measure against a setting, with 95% intervals across seeds.

    Settings that you give no role take those that are left. Any others are averaged over.

    Args:
        study: A sweep; or a comparison, whose settings include "solver" and "tick". Unless the
            tick has a role, it is the coarsest.
        measure: A column of a sweep's `runs`, yours too. By default, that of its headline. For
            a comparison: "loss_share" (the default), "loss", "certified_loss", "value_error",
            "seconds", "learned_loss_share" or "learned_loss".
        x: The setting along the axis.
        hue: The setting whose values get a colour each.
        col: The setting whose values get a panel each.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=4)
        >>> study = seqauction.sweep(short, 2, {"reserve": [0, 3]}, workers=1)
        >>> seqauction.plots.effects(study, "revenue").axes[0].get_xlabel()
        'reserve'
    """
    if not isinstance(study, Sweep | Comparison):
        raise InputError(f"this plot takes a sweep or a comparison, not a {type(study).__name__}")
    crossing, chosen = view_of(study).to_plot(study, measure, (x, hue, col))
    return effects_figure(crossing, chosen, {"x": x, "hue": hue, "col": col}, ax)
