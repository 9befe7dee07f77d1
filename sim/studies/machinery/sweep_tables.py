"""The tables that a sweep works out from its runs. `results` has a job's result for each run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sim.results.samples import difference, measures_in, sample_of
from sim.studies.machinery.varying import groups
from sim.theory.intervals import NOT_NEGATIVE, SHARE, Interval, across_seeds, paired

Rows = Iterator[dict[str, Any]]

# The columns of these tables, besides settings and measures. Those cannot share their names.
OWN_COLUMNS = {
    *("scenario", "seed", "runs", "round", "mean", "low", "high", "measure", "kind", "markets"),
    *("difference", "verdict", "resource", "price", "setting", "before", "after", "error"),
}


def _with_ends(name: str, found: Interval) -> dict[str, float]:
    return {name: found.mean, f"{name}_low": found.low, f"{name}_high": found.high}


def summary_rows(runs: pd.DataFrame, settings: list[str]) -> Rows:
    measures = measures_in(runs).values()
    for labels, group in groups(runs, settings):
        row = labels | {"runs": len(group)}
        renamed: dict[str, float] = {}
        for measure in measures:
            found = sample_of(measure, group).level()
            if measure.summary_column:  # under its own name stands the mean that was released
                renamed |= _with_ends(measure.summary_column, found)
                found = across_seeds(group[measure.name], measure.limits)
            row |= _with_ends(measure.name, found)
        yield row | renamed


def change_rows(runs: pd.DataFrame, settings: list[str]) -> Rows:
    """Each value of a setting against its first and the one before, with the others held."""
    measures = measures_in(runs).values()
    samples = {
        tuple(labels.values()): [sample_of(measure, group) for measure in measures]
        for labels, group in groups(runs, settings)
    }
    for place, setting in enumerate(settings):
        values = runs[setting].unique().tolist()
        for after, new in samples.items():
            earlier = values[: values.index(after[place])]
            for value in dict.fromkeys(earlier[:1] + earlier[-1:]):
                before = (*after[:place], value, *after[place + 1 :])
                labels = dict(zip(settings, after, strict=True))
                labels |= {"setting": setting, "before": str(value), "after": str(after[place])}
                for old_sample, new_sample in zip(samples.get(before, ()), new, strict=False):
                    found = difference(old_sample, new_sample)
                    yield {
                        **labels,
                        "measure": new_sample.measure.name,
                        "markets": found.seeds,
                        **_with_ends("difference", found.interval),
                        "verdict": found.verdict.value,
                    }


def price_rows(runs: pd.DataFrame, settings: list[str], results: Sequence[Any]) -> Rows:
    for run, result in zip(runs.to_dict("records"), results, strict=True):
        labels = {key: run[key] for key in [*settings, "seed"]}
        for resource, price in result.get("prices", {}).items():
            yield {**labels, "resource": resource, "price": np.nan if price is None else price}


def efficiency_rows(runs: pd.DataFrame, settings: list[str], results: Sequence[Any]) -> Rows:
    for labels, group in groups(runs, settings):
        found = _by_round({"efficiency": results[index]["curve"]} for index in group.index)
        for (_, round), values in found:
            yield labels | {"round": round} | across_seeds(values, SHARE)._asdict()


def curve_rows(runs: pd.DataFrame, settings: list[str], results: Sequence[Any]) -> Rows:
    for labels, group in groups(runs, settings):
        found = _by_round(results[index].get("curves", {}) for index in group.index)
        for (name, round), values in found:
            band = across_seeds(values, NOT_NEGATIVE)
            yield labels | {"measure": name, "round": round} | band._asdict()


def _by_round(runs: Iterator[dict[str, Any]]) -> list[tuple[tuple[str, int], list[float]]]:
    """From each run's curves by measure, the runs' values for each measure and round."""
    found = defaultdict(list)
    for curves in runs:
        for name, curve in curves.items():
            for round, value in zip(*curve, strict=True):
                found[name, round].append(value)
    return sorted(found.items())


def kind_rows(runs: pd.DataFrame, settings: list[str], results: Sequence[Any]) -> Rows:
    """Each kind's surplus, and its paired difference from the first kind's."""
    for labels, group in groups(runs, settings):
        by_market = pd.DataFrame([results[index].get("kinds", {}) for index in group.index])
        for kind, own in by_market.items():
            gap, verdict = paired(own - by_market.iloc[:, 0], float(own.abs().max()))
            yield labels | {
                "kind": kind,
                "markets": int(own.count()),
                **_with_ends("surplus", across_seeds(own)),
                **_with_ends("difference", gap),
                "verdict": verdict.value,
            }
