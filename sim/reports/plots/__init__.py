"""Each function returns a Matplotlib figure. Save one as PNG, SVG or PDF with `savefig`."""

from sim.reports.plots.bidding import bids
from sim.reports.plots.markets import allocation, prices, utilities
from sim.reports.plots.of_designs import designs
from sim.reports.plots.over_rounds import convergence, efficiency
from sim.reports.plots.solvers import differences, errors_by_stage, loss_against_time, policies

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
