"""A run's headline figures alone. They are the summary's, without its regrets and equilibrium."""

from typing import NamedTuple

import pandas as pd

from sim.results.tables.record import Record
from sim.results.uncertainty import Range, efficiency_bounds


class Standing(NamedTuple):
    """Means over the final rounds."""

    efficiency: Range  # the ends differ where the optimum is unproven
    revenue: float
    stranded: float
    gains: "pd.Series[float]"  # by bidder; empty if exploitability was not measured
    exploitability: float | None
    exact: bool


def standing(run: Record) -> Standing:
    final, gains = run.final("rounds"), run.final("exploitability")
    return Standing(
        efficiency_bounds(run, final),
        float(final["revenue"].mean()),
        float(final["stranded"].mean()),
        gains.groupby("bidder")["gain"].mean(),
        float(gains["gain"].mean()) if len(gains) else None,
        bool(gains["exact"].all()),
    )
