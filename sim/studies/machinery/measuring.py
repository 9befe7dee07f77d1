"""The job that plays a market and measures it, and the table of such runs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from policies.arrays import Floats
from scenarios import Scenario
from scenarios.scenario import holders
from scenarios.schema.rotation import rotations
from scenarios.schema.validation import changed
from sim.results.analysis import Analysis
from sim.results.curves import blocks
from sim.results.measures import MEASURES, Measure
from sim.results.run import Run
from sim.studies.machinery.jobs import Done, Work
from sim.theory.intervals import (
    FALLS,
    RISES,
    Interval,
    Verdict,
    across_seeds,
    paired,
    share_interval,
)

_MOST_POINTS = 1_000  # of a curve


def play(scenario: Scenario) -> Run:
    """A run as a worker does it: on one thread, and with only the tables that studies need."""
    from sim.running import run  # a parent that only hands out jobs starts sooner without Mesa

    return run(scenario, bids_every=0, beliefs_every=0, threads=1, progress=False)


def _measure(scenario: Scenario) -> dict[str, Any]:
    played = play(scenario)
    analysis = Analysis(played.record)
    return {
        "measures": {measure.name: measure.of(analysis) for measure in MEASURES},
        "curve": _as_lists(blocks(played.rounds, "efficiency", _MOST_POINTS)),
        "curves": {
            "revenue": _as_lists(blocks(played.rounds, "revenue", _MOST_POINTS)),
            "exploitability": _as_lists(played.exploitability.groupby("round")["gain"].mean()),
        },
        "kinds": _surplus_by_kind(scenario, analysis),
    }


MEASURE_RUN = Work("_measure", _measure)


def _as_lists(curve: "pd.Series[float]") -> list[list[Any]]:
    return [curve.index.tolist(), curve.tolist()]


def _surplus_by_kind(scenario: Scenario, first: Analysis) -> dict[str, float]:
    """Where kinds of bidder are assigned in turn, every rotation of the assignment is played."""
    count = rotations(holders(scenario))
    if count == 1:
        return {}
    bidders = list(first.bidders)
    for shift in range(1, count):
        rotated = changed(scenario, rotation=scenario.rotation + shift, exploitability_samples=0)
        bidders += Analysis(play(rotated).record).bidders
    found = defaultdict(list)
    for bidder in bidders:
        if bidder.surplus is not None:
            found[bidder.kind].append(bidder.surplus)
    return {kind: math.fsum(own) / len(own) for kind, own in found.items()}


def runs_table(done: Sequence[Done]) -> pd.DataFrame:
    """A row for each job's labels and measures. A measure that its result lacks is null."""
    types = {m.name: "boolean" if m.across_runs == "share" else "float64" for m in MEASURES}
    rows = [job.labels | {name: job.result["measures"].get(name) for name in types} for job in done]
    return pd.DataFrame(rows).astype(types)


def across_runs(measure: Measure, runs: pd.DataFrame) -> Interval:
    """Its mean or share over these rows of a `runs_table`, with the 95% interval."""
    values: Floats = runs[measure.name].to_numpy(dtype=float, na_value=np.nan)
    if measure.across_runs == "share":
        return share_interval(values)
    return across_seeds(values, measure.limits)


def change_in(measure: Measure, before: pd.DataFrame, after: pd.DataFrame) -> dict[str, Any]:
    """Its mean after a change, and its paired difference. Both tables of runs go by seed."""
    old, new = before[measure.name].astype(float), after[measure.name].astype(float)
    gap, verdict = paired(new - old, float(old.abs().max()), measure.limits)
    # What is only a lower bound cannot be shown to be the lower of two.
    if verdict in FALLS and measure.is_lower_bound_in(after):
        verdict = Verdict.NONE
    if verdict in RISES and measure.is_lower_bound_in(before):
        verdict = Verdict.NONE
    return {
        "markets": int(new.count()),
        **across_runs(measure, after)._asdict(),
        "lower_bound": measure.is_lower_bound_in(after),
        "difference": gap.mean,
        "difference_low": gap.low,
        "difference_high": gap.high,
        "verdict": verdict.value,
    }
