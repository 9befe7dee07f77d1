"""The job that plays a market and measures it, and the table of such runs."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from policies import InputError
from scenarios import Scenario
from scenarios.scenario import holders
from scenarios.schema.rotation import rotations
from scenarios.schema.validation import changed
from sim.jobs.tasks import attempt
from sim.results.analysis import Analysis
from sim.results.curves import blocks
from sim.results.measures import MEASURES, Measure
from sim.results.run import Run
from sim.results.samples import SeedSample
from sim.results.summary import mean_prices
from sim.studies.machinery.jobs import Done, Work
from sim.theory.intervals import (
    FALLS,
    RISES,
    Verdict,
    paired,
)

_MOST_POINTS = 1_000  # of a curve


@dataclass(frozen=True)
class OwnMeasure:
    """A user's function of a run, under its name."""

    name: str
    function: Callable[[Run], Any]

    def __call__(self, run: Run) -> float | bool:
        value = self.function(run)
        if isinstance(value, bool | np.bool_):
            return bool(value)
        if not isinstance(value, Real) or not math.isfinite(value):
            shown = type(value).__name__ if hasattr(value, "__len__") else value
            raise InputError(f"must return one finite number, or True or False; got {shown}")
        return float(value)


def play(scenario: Scenario, *, in_full: bool = False) -> Run:
    """A run as a worker does it: on one thread and, unless `in_full`, with no bids or beliefs."""
    from sim.running import run  # a parent that only hands out jobs starts sooner without Mesa

    every = 1 if in_full else 0
    return run(scenario, bids_every=every, beliefs_every=every, threads=1, progress=False)


def _measure(scenario: Scenario, *own: OwnMeasure) -> dict[str, Any]:
    played = play(scenario, in_full=bool(own))
    analysis = Analysis(played.record)
    result: dict[str, Any] = {
        "measures": {measure.name: measure.of(analysis) for measure in MEASURES},
        "curve": _as_lists(blocks(played.rounds, "efficiency", _MOST_POINTS)),
        "curves": {
            "revenue": _as_lists(blocks(played.rounds, "revenue", _MOST_POINTS)),
            "exploitability": _as_lists(played.exploitability.groupby("round")["gain"].mean()),
        },
        "kinds": _surplus_by_kind(scenario, analysis),
        "prices": mean_prices(played.record),
    }
    for measure in own:  # last, since they may change the tables that they are handed
        value, failure = attempt(partial(measure, played))
        if failure is None:
            result["measures"][measure.name] = value
        else:
            result.setdefault("faults", []).append(f"the measure {measure.name!r}: {failure}")
    return result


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


def runs_table(done: Sequence[Done], own: Sequence[OwnMeasure] = ()) -> pd.DataFrame:
    """A row for each job's labels and measures. A measure that its result lacks is null."""
    types = {m.name: "boolean" if m.across_runs == "share" else "float64" for m in MEASURES}
    for name in (measure.name for measure in own):
        values = [job.result["measures"].get(name, True) for job in done]
        types[name] = "boolean" if all(isinstance(each, bool) for each in values) else "float64"
    rows = [job.labels | {name: job.result["measures"].get(name) for name in types} for job in done]
    return pd.DataFrame(rows).astype(types)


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
        **SeedSample(measure, new).level()._asdict(),
        "lower_bound": measure.is_lower_bound_in(after),
        "difference": gap.mean,
        "difference_low": gap.low,
        "difference_high": gap.high,
        "verdict": verdict.value,
    }
