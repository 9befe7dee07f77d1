"""Each function returns a Matplotlib figure. Save one as PNG, SVG or PDF with `savefig`."""

from sim.views.plots.bidding import bids
from sim.views.plots.markets import allocation, prices, utilities
from sim.views.plots.of_designs import designs
from sim.views.plots.over_rounds import convergence, efficiency
from sim.views.plots.solvers import differences, errors_by_stage, loss_against_time, policies

__all__ = [
    "allocation",
    "bids",
    "convergence",
    "designs",
    "differences",
    "efficiency",
    "errors_by_stage",
    "loss_against_time",
    "policies",
    "prices",
    "utilities",
]
