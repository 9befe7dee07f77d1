"""Seeds crossed with scenario settings."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from policies.errors import InputError, at_place
from scenarios import Scenario
from scenarios.loading import Source, load
from scenarios.scenario import learners_in
from scenarios.schema.settings import typed
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.results.measures import MEASURES
from sim.results.origin import Recipe
from sim.reuse.labels import told_apart
from sim.storage.files import Location
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Job, require_distinct, seeds_from
from sim.studies.machinery.labels import describe, label_of, only_from_python, with_commas
from sim.studies.machinery.measuring import MEASURE_RUN, across_runs, runs_table
from sim.studies.machinery.study import Format1, StoredAs, Study, Tables
from sim.theory.intervals import NOT_NEGATIVE, SHARE, across_seeds, paired


def _learners_in_format_1(base: Scenario, tables: Tables) -> list[str]:
    runs = tables["runs"]
    if "learner" in runs:
        return [str(label) for label in runs["learner"]]
    try:
        played = [base.vary(solver=label) for label in dict.fromkeys(runs.get("solver", ()))]
    except InputError:  # the label of a user's own solver or script
        played = []
    return [label for each in played or [base] for label in learners_in(each)]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Study):
    """What `sweep` returns. Intervals are 95% intervals across seeds.

    Attributes:
        runs: A row per run: its settings, its seed and its measures.
        summary: A row per combination of settings: each measure's mean, with `_low` and `_high`.
        efficiency: A row per combination and round: `mean`, `low` and `high`.
        failures: A row per failed run: its settings, its seed and the `error`.
        curves: Like `efficiency`, for exploitability and revenue, which the column `measure` names.
        kinds: In a market of several kinds of bidder, a row per combination and kind.
    """

    stored = StoredAs("sweep", format_1=Format1(learners=_learners_in_format_1))
    _view = "sweep"

    runs: pd.DataFrame
    summary: pd.DataFrame
    efficiency: pd.DataFrame
    failures: pd.DataFrame
    curves: pd.DataFrame = field(default_factory=pd.DataFrame)
    kinds: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def settings(self) -> list[str]:
        """The names of the settings that were varied."""
        return list(self.runs.columns[: list(self.runs.columns).index("seed")])


def sweep(
    scenario: Source,
    seeds: int | Sequence[int],
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Sweep:
    """Run every combination of the settings in `vary` on every seed.

    Args:
        scenario: A scenario, a bundled name, or a file.
        seeds: How many, from the scenario's own upward; or the seeds themselves.
        vary: The values to try for each setting. The settings are those of `Scenario.vary`.
        out: A folder for the results. What it already holds is not done again.
        workers: How many processes; by default, one for each core. 1 means this process.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Whether to show a bar, or a function of the jobs done and their total.

    Returns:
        The measures of every run, and their means with 95% intervals across seeds.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=4)
        >>> study = seqauction.sweep(short, 2, {"reserve": [0, 3]}, workers=1)
        >>> study.summary[["reserve", "runs"]].to_numpy().tolist()
        [[0, 2], [3, 2]]
    """
    base, axes = load(scenario), _axes(vary or {})
    chosen = seeds_from(base, seeds, math.prod(len(values) for values in axes.values()))
    jobs, played = [], []
    for combination in itertools.product(*axes.values()):
        labels = dict(zip(axes, combination, strict=True))
        with at_place(describe(labels)):
            varied = base.vary(**{name: axes[name][label] for name, label in labels.items()})
        played.append(varied)
        jobs += [Job(labels | {"seed": s}, MEASURE_RUN, changed(varied, seed=s)) for s in chosen]
    recipe, settings = _recipe(base, axes), list(axes)

    with conducting(
        Sweep, base, out=out, workers=workers, scheduler=scheduler, progress=progress
    ) as batches:
        done, failures, reused = batches.run(jobs)
        runs, results = runs_table(done), [job.result for job in done]
        curves = [result["curve"] for result in results]
        study = Sweep(
            runs=runs,
            summary=pd.DataFrame(_summarise(runs, settings)),
            efficiency=pd.concat(_bands(runs, settings, curves), ignore_index=True),
            failures=failures,
            reused=reused,
            curves=pd.DataFrame(_other_bands(runs, settings, results)),
            kinds=pd.DataFrame(_kinds(runs, settings, results)),
            origin=batches.origin(chosen, played, recipe),
        )
        batches.save(study)
    return study


def _axes(vary: Mapping[str, Sequence[Any]]) -> dict[str, dict[Any, Any]]:
    """Each setting's values, by the labels under which the tables show them."""
    axes = {}
    for name, values in vary.items():
        if name == "seed":
            raise InputError("seed: give the seeds as `seeds`, not as a setting to vary")
        if isinstance(values, str) or not hasattr(values, "__len__"):
            raise InputError(f"{name}: needs a list of values, got {values!r}")
        labels = told_apart(list(values), [label_of(value) for value in values])
        if any(isinstance(label, str) for label in labels):
            labels = [str(label) for label in labels]
        require_distinct(name, labels)
        plain = [value.item() if isinstance(value, np.generic) else value for value in values]
        axes[name] = dict(zip(labels, plain, strict=True))
    return axes


def _recipe(base: Scenario, axes: Mapping[str, Mapping[Any, Any]]) -> Recipe:
    """`axes` has each setting's values by their labels."""
    options = []
    for name, values in axes.items():
        for label, value in values.items():
            if not _stands_for(str(label), value, name, base):
                return only_from_python(f"{name}={label}")
        options += ["--vary", f"{name}={with_commas(values)}"]
    return Recipe(options)


def _stands_for(word: str, value: Any, setting: str, base: Scenario) -> bool:
    read = typed(word)
    if "," in word or str(label_of(read)) != word:
        return False
    if isinstance(value, str | int | float) and read == value:
        return True
    try:
        return base.vary(**{setting: read}) == base.vary(**{setting: value})
    except InputError:
        return False


def groups(
    table: pd.DataFrame, settings: list[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The rows of each combination of settings."""
    for labels, group in table.groupby(settings, sort=False) if settings else [((), table)]:
        yield dict(zip(settings, labels, strict=True)), group


def _summarise(runs: pd.DataFrame, settings: list[str]) -> Iterator[dict[str, Any]]:
    for labels, group in groups(runs, settings):
        row = labels | {"runs": len(group)}
        for measure in MEASURES:
            if measure.across_runs is not None:
                name, found = measure.name, across_runs(measure, group)
                row |= {name: found.mean, f"{name}_low": found.low, f"{name}_high": found.high}
        yield row


def _bands(runs: pd.DataFrame, settings: list[str], curves: list[Any]) -> Iterator[pd.DataFrame]:
    for labels, group in groups(runs, settings):
        by_round = np.transpose([curves[index][1] for index in group.index])
        band = pd.DataFrame([across_seeds(values, SHARE) for values in by_round])
        yield pd.DataFrame(labels | {"round": curves[group.index[0]][0]}).join(band)


def _other_bands(
    runs: pd.DataFrame, settings: list[str], results: list[Any]
) -> Iterator[dict[str, Any]]:
    for labels, group in groups(runs, settings):
        found: dict[tuple[str, int], list[float]] = defaultdict(list)
        for index in group.index:
            for name, curve in results[index].get("curves", {}).items():
                for round, value in zip(*curve, strict=True):
                    found[name, round].append(value)
        for (name, round), values in sorted(found.items()):
            band = across_seeds(values, NOT_NEGATIVE)
            yield labels | {"measure": name, "round": round} | band._asdict()


def _kinds(runs: pd.DataFrame, settings: list[str], results: list[Any]) -> Iterator[dict[str, Any]]:
    """Each kind's surplus, and its paired difference from the first kind's."""
    for labels, group in groups(runs, settings):
        by_market = pd.DataFrame([results[index].get("kinds", {}) for index in group.index])
        for kind, own in by_market.items():
            surplus = across_seeds(own)
            gap, verdict = paired(own - by_market.iloc[:, 0], float(own.abs().max()))
            yield labels | {
                "kind": kind,
                "markets": int(own.count()),
                "surplus": surplus.mean,
                "surplus_low": surplus.low,
                "surplus_high": surplus.high,
                "difference": gap.mean,
                "difference_low": gap.low,
                "difference_high": gap.high,
                "verdict": verdict.value,
            }
