"""Comparing solvers: what approximating costs, and what it saves."""

from sim.studies.comparison.study import EFFECTS_PLOT, LOSS_PLOT, Comparison, compare

__all__ = ["EFFECTS_PLOT", "LOSS_PLOT", "Comparison", "compare"]
