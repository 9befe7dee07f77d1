"""Each function returns a Matplotlib figure. Save one as PNG, SVG or PDF with `savefig`."""

from matplotlib.figure import Figure

from policies.display import view_of
from sim.results.run import Run
from sim.studies.sweep import Sweep
from sim.views.drawing.bidding import bids
from sim.views.drawing.learning_curves import learning_curves
from sim.views.drawing.markets import allocation, prices, utilities
from sim.views.drawing.policies import policies
from sim.views.kinds.comparison import differences, loss_against_time
from sim.views.kinds.designs import designs
from sim.views.kinds.reproduction import errors_by_stage

__all__ = [
    "allocation",
    "bids",
    "convergence",
    "designs",
    "differences",
    "efficiency",
    "errors_by_stage",
    "learning_curves",
    "loss_against_time",
    "policies",
    "prices",
    "utilities",
]


def efficiency(result: Run | Sweep) -> Figure:
    """Efficiency by round, against the optimum and the equilibrium.

    Args:
        result: A run, or a sweep, which gets a curve with a 95% band for each combination.

    Example:
        >>> import seqauction as sa
        >>> figure = sa.plots.efficiency(sa.run(sa.load("transport").vary(rounds=4)))
        >>> figure.axes[0].get_ylabel()
        'efficiency (welfare / optimum)'
    """
    figure: Figure = view_of(result).convergence(result, ["efficiency"])
    return figure


def convergence(result: Run | Sweep) -> Figure:
    """Efficiency, exploitability (in utility) and revenue (in money) by round, side by side.

    Args:
        result: A run, or a sweep, which gets a curve with a 95% band for each combination.

    Example:
        >>> import seqauction as sa
        >>> len(sa.plots.convergence(sa.run(sa.load("transport").vary(rounds=4))).axes)
        3
    """
    figure: Figure = view_of(result).convergence(result)
    return figure
