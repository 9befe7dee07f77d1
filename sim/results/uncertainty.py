"""How far a run's figures can be off: by an unproven optimum, and by the luck of the draws.

Short of a proof, a round's efficiency lies between welfare / (the upper bound) and welfare / (the
best allocation found). For the mean of n estimated gains, whose intervals have the half widths h,

    half width = √(Σ over the rounds of (Σ of that round's h)²) / n.
"""

import math

import numpy as np
import pandas as pd

from sim.results.tables.record import Record

Range = tuple[float, float]


def efficiency_bounds(run: Record, rounds: pd.DataFrame) -> Range:
    """Mean efficiency over these rows of `rounds`, against the optimum's two bounds."""
    proven, welfare = rounds["optimum_proven"].to_numpy(), rounds["welfare"].to_numpy()
    if proven.all():
        mean = float(rounds["efficiency"].mean())
        return mean, mean
    known = run.table("bounds", int(rounds["round"].min()), int(rounds["round"].max()))
    known = known.set_index("round").reindex(rounds["round"])
    upper, found = known["upper_bound"].to_numpy(copy=True), known["best_found"].to_numpy(copy=True)
    if run.optimum is not None:  # format 1 kept the bounds of the last round only
        same = np.isnan(upper) & (rounds["optimal_welfare"].to_numpy() == run.optimum.benchmark)
        upper[same], found[same] = run.optimum.upper_bound, run.optimum.welfare
    upper = np.fmin(upper, rounds["optimal_welfare"].to_numpy())
    found = np.where(proven, upper, np.fmax(found, welfare))
    low, high = (
        np.divide(welfare, best, out=np.ones(len(best)), where=best > 0) for best in (upper, found)
    )
    return float(low.mean()), float(high.mean())


def gain_interval(gains: pd.DataFrame) -> Range | None:
    """For the mean of these rows of `exploitability`, where some were estimated from draws.

    A round's bidders share their draws, so their errors are taken to add up. Rounds' do not.
    There is none where only a sample of the bidders was measured: the others could be unlike them.
    """
    if gains["high"].isna().all() or gains["gain"].isna().any():
        return None
    mean = float(gains["gain"].mean())
    below = _combined(gains["gain"] - gains["low"], gains["round"])
    above = _combined(gains["high"] - gains["gain"], gains["round"])
    return mean - below, mean + above


def _combined(half_widths: "pd.Series[float]", rounds: "pd.Series[int]") -> float:
    return math.hypot(*half_widths.groupby(rounds).sum()) / len(half_widths)
