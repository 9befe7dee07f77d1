"""Seeds crossed with scenarios and their settings."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from policies.errors import InputError, unknown
from scenarios import Scenario
from scenarios.scenario import learners_in
from sim.jobs.progress import ProgressChoice
from sim.results.measures import MEASURES
from sim.results.origin import Recipe
from sim.results.run import Run
from sim.storage.files import Location
from sim.studies.machinery import sweep_tables as tables
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Done, Job, seeds_from
from sim.studies.machinery.labels import describe, only_from_python
from sim.studies.machinery.markets import MarketSources, by_name, is_several, markets_from
from sim.studies.machinery.measuring import MEASURE_RUN, OwnMeasure, runs_table
from sim.studies.machinery.study import Format1, StoredAs, Study, Tables
from sim.studies.machinery.varying import (
    Axes,
    Vary,
    at_combination,
    axes_of,
    crossed,
    settings_in,
    varying_recipe,
)

_SEVERAL = Recipe(obstacle="a page holds one scenario, and these came from several or a function")


def _learners_in_format_1(base: Scenario, stored: Tables) -> list[str]:
    runs = stored["runs"]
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
            `rounds_to_target` and `settled_round_median` are medians, and infinite where that is
            past the last round.
        efficiency: A row per combination and round: `mean`, `low` and `high`.
        failures: A row per failed run: its settings, its seed and the `error`.
        curves: Like `efficiency`, for exploitability and revenue, which the column `measure` names.
        kinds: In a market of several kinds of bidder, a row per combination and kind.
        prices: A row per run and `resource`: its mean `price` in the final rounds.
        changes: A row per `measure` and pair of combinations that differ in one `setting`: the
            paired `difference` from `before` to `after`, and its `verdict`.
    """

    stored = StoredAs("sweep", format_1=Format1(learners=_learners_in_format_1))
    _view = "sweep"

    runs: pd.DataFrame
    summary: pd.DataFrame
    efficiency: pd.DataFrame
    failures: pd.DataFrame
    curves: pd.DataFrame = field(default_factory=pd.DataFrame)
    kinds: pd.DataFrame = field(default_factory=pd.DataFrame)
    prices: pd.DataFrame = field(default_factory=pd.DataFrame)
    changes: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def settings(self) -> list[str]:
        """The names of the settings that were varied."""
        return settings_in(self.runs)


def sweep(
    scenario: MarketSources,
    seeds: int | Sequence[int],
    vary: Vary | None = None,
    *,
    measures: Mapping[str, Callable[[Run], float]] | None = None,
    measure: str | None = None,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Sweep:
    """Run every combination of the settings in `vary` on every seed.

    Args:
        scenario: A scenario, a bundled name, a file, or a function from a seed to a scenario. Or
            several of those, in a list or by name, which the column `scenario` then tells apart.
        seeds: How many, from the scenario's own upward; or the seeds themselves.
        vary: The values to try for each setting. The settings are those of `Scenario.vary`, and
            any that the function takes after the seed.
        measures: Your own, by name: each a function from a `Run` to a number, or to True or False.
        measure: What the headline and the first plot are about. By default, what moved most.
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
    sources, axes, own = by_name(scenario), axes_of(vary), _own_measures(measures or {})
    _check_names(axes, own, measure)
    first = next(iter(sources.values()))
    is_one = isinstance(first, Scenario) and not is_several(scenario)
    if is_several(scenario):
        axes = {"scenario": sources} | axes
    start = first.seed if isinstance(first, Scenario) else 1
    chosen = seeds_from(start, seeds, math.prod(len(values) for values in axes.values()))
    jobs, played = [], []
    for labels, settings in crossed(axes):
        source = settings.pop("scenario", first)
        with at_combination(labels):
            markets = markets_from(source, settings, chosen)
        played += markets if callable(source) else markets[:1]  # which differ only in their seeds
        jobs += [Job(labels | {"seed": each.seed}, MEASURE_RUN, each, own) for each in markets]
    base = first if isinstance(first, Scenario) else jobs[0].scenario
    recipe = _recipe(base, axes, own, measure) if is_one else _SEVERAL

    with conducting(
        Sweep,
        base,
        out=out,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
        any_scenario=not is_one,
    ) as batches:
        done, failures, reused = batches.run(jobs)
        runs, results = runs_table(done, own), [job.result for job in done]
        origin = batches.origin(chosen, played, recipe)
        study = Sweep(
            runs=runs,
            summary=pd.DataFrame(tables.summary_rows(runs, list(axes))),
            efficiency=pd.DataFrame(tables.efficiency_rows(runs, list(axes), results)),
            failures=_with_faults(failures, done, runs, own),
            reused=reused,
            curves=pd.DataFrame(tables.curve_rows(runs, list(axes), results)),
            kinds=pd.DataFrame(tables.kind_rows(runs, list(axes), results)),
            prices=pd.DataFrame(tables.price_rows(runs, list(axes), results)),
            changes=pd.DataFrame(tables.change_rows(runs, list(axes))),
            origin=origin._replace(markets=() if is_one else list(sources), headline=measure or ""),
        )
        batches.save(study)
    return study


def _own_measures(measures: Mapping[str, Callable[[Run], float]]) -> tuple[OwnMeasure, ...]:
    if not isinstance(measures, Mapping):
        raise InputError('measures: needs names and functions, as in {"name": function}')
    for name, function in measures.items():
        if not isinstance(name, str) or not name.strip() or not callable(function):
            raise InputError(f"measures: {name!r} needs a name, and a function of a Run")
    return tuple(OwnMeasure(name, function) for name, function in measures.items())


def _check_names(axes: Axes, own: Sequence[OwnMeasure], headline: str | None) -> None:
    """Each becomes a column, so none may take another's place."""
    taken = [
        *tables.OWN_COLUMNS,
        *(m.name for m in MEASURES),
        *(m.summary_column for m in MEASURES),
    ]
    for name in [*axes, *(measure.name for measure in own)]:
        columns = {name, f"{name}_low", f"{name}_high"}
        if columns & {each + end for each in taken for end in ("", "_low", "_high")}:
            raise InputError(f"{name!r} is the name of a column already; choose another")
        taken.append(name)
    known = [*(m.name for m in own), *(m.name for m in MEASURES if m.across_runs is not None)]
    if headline is not None and headline not in known:
        raise InputError(unknown("measure", headline, known))


def _recipe(base: Scenario, axes: Axes, own: Sequence[OwnMeasure], headline: str | None) -> Recipe:
    if own:
        return only_from_python(f"the measure {own[0].name}")
    recipe = varying_recipe(base, axes)
    return recipe._replace(
        options=[*recipe.options, *(["--measure", headline] if headline else [])]
    )


def _with_faults(
    failures: pd.DataFrame, done: Sequence[Done], runs: pd.DataFrame, own: Sequence[OwnMeasure]
) -> pd.DataFrame:
    """A run in which one of the user's measures failed keeps the others, and is listed too."""
    faults = [(job.labels, cause) for job in done for cause in job.result.get("faults", ())]
    if not faults:
        return failures
    listed = [f"{cause} ({describe(labels)})" for labels, cause in faults]
    for measure in own:
        if runs[measure.name].isna().all():
            causes = done[0].result["faults"]
            raise InputError(
                f"{measure.name!r} has a value in no run; in the first "
                f"({describe(done[0].labels)}), {'; '.join(causes)}"
            )
    warnings.warn(f"{listed[0]}; `failures` lists all {len(listed):,} such faults", stacklevel=3)
    rows = pd.DataFrame([labels | {"error": cause} for labels, cause in faults])
    return pd.concat([failures, rows], ignore_index=True)
