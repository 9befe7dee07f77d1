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
from scenarios.identity.labels import told_apart
from scenarios.loading import Source, load
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.results.origin import Origin
from sim.storage.files import Location
from sim.studies import recipes
from sim.studies.labels import label_of
from sim.studies.measuring import LATER_MEANS, LATER_SHARES, MEANS, SHARES, measure
from sim.studies.study import Job, require_distinct, seeds_from, study
from sim.theory.intervals import interval, paired, share_interval
from sim.views.cards import as_html
from sim.views.text import study_cards
from sim.views.text.phrases import describe


@dataclass(frozen=True, eq=False)
class Sweep:
    runs: pd.DataFrame  # a row per run: its settings, its seed, and its measures
    summary: pd.DataFrame  # a row per combination of settings: means, with `_low` and `_high`
    efficiency: pd.DataFrame  # a row per combination and round: `mean`, `low`, `high`
    failures: pd.DataFrame  # a row per failed run: its settings, its seed, and the `error`
    reused: int = 0  # runs that the folder already held
    # Like `efficiency`, with a `measure` column: exploitability, and revenue.
    curves: pd.DataFrame = field(default_factory=pd.DataFrame)
    # Where kinds of bidder are dealt round the seats, a row per combination and kind.
    kinds: pd.DataFrame = field(default_factory=pd.DataFrame)
    origin: Origin = field(kw_only=True)

    @property
    def settings(self) -> list[str]:
        """The names of the settings that were varied."""
        return list(self.runs.columns[: list(self.runs.columns).index("seed")])

    def __repr__(self) -> str:
        return study_cards.sweep_line(self)

    def _repr_html_(self) -> str:
        return as_html(study_cards.sweep_card, self)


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

    The settings are those of `Scenario.vary`. With `out`, results are stored as they come, and
    a second call does only what is missing. Intervals are 95% intervals across seeds.
    """
    base, axes = load(scenario), _axes(vary or {})
    chosen = seeds_from(base, seeds, math.prod(len(values) for values in axes.values()))
    jobs, played = [], []
    for combination in itertools.product(*(values.items() for values in axes.values())):
        labels = {name: label for name, (label, _) in zip(axes, combination, strict=True)}
        settings = {name: value for name, (_, value) in zip(axes, combination, strict=True)}
        with at_place(describe(labels)):
            varied = base.vary(**settings)
        played.append(varied)
        jobs += [Job(labels | {"seed": s}, measure, changed(varied, seed=s)) for s in chosen]
    recipe = recipes.for_sweep(base, axes)

    with study("sweep", base, out, workers, scheduler, progress) as work:
        done, failures, reused = work.run(jobs)
        runs, results = runs_table(done), [result for _, result in done]
        curves = [result["curve"] for result in results]
        tables = {
            "runs": runs,
            "summary": pd.DataFrame(_summarise(runs, list(axes))),
            "efficiency": pd.concat(_bands(runs, list(axes), curves), ignore_index=True),
            "failures": failures,
            "curves": pd.DataFrame(_other_bands(runs, list(axes), results)),
            "kinds": pd.DataFrame(_kinds(runs, list(axes), results)),
        }
        origin = work.save(tables, base, chosen, played, recipe)
    return Sweep(**tables, reused=reused, origin=origin)


def runs_table(done: Sequence[tuple[dict[str, Any], Any]]) -> pd.DataFrame:
    """A row for each job's labels and measures."""
    later = dict.fromkeys(LATER_MEANS + LATER_SHARES)
    runs = pd.DataFrame(
        [labels | own["measures"] | (later | own["measures"]) for labels, own in done]
    )
    numbers, flags = MEANS + LATER_MEANS, SHARES + LATER_SHARES
    return runs.astype(dict.fromkeys(numbers, float) | dict.fromkeys(flags, "boolean"))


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


def groups(
    table: pd.DataFrame, settings: list[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The rows of each combination of settings."""
    for labels, group in table.groupby(settings, sort=False) if settings else [((), table)]:
        yield dict(zip(settings, labels, strict=True)), group


def _summarise(runs: pd.DataFrame, settings: list[str]) -> Iterator[dict[str, Any]]:
    for labels, group in groups(runs, settings):
        row = labels | {"runs": len(group)}
        for name in (*MEANS, *SHARES, *LATER_MEANS, *LATER_SHARES):
            values = group[name].to_numpy(dtype=float, na_value=np.nan)
            found = share_interval(values) if name in SHARES + LATER_SHARES else interval(values)
            row |= {name: found.mean, f"{name}_low": found.low, f"{name}_high": found.high}
        yield row


def _bands(runs: pd.DataFrame, settings: list[str], curves: list[Any]) -> Iterator[pd.DataFrame]:
    for labels, group in groups(runs, settings):
        by_round = np.transpose([curves[index][1] for index in group.index])
        band = pd.DataFrame([interval(values) for values in by_round])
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
            yield labels | {"measure": name, "round": round} | interval(values)._asdict()


def _kinds(runs: pd.DataFrame, settings: list[str], results: list[Any]) -> Iterator[dict[str, Any]]:
    """Each kind's surplus, and its paired difference from the first kind's."""
    for labels, group in groups(runs, settings):
        by_market = pd.DataFrame([results[index].get("kinds", {}) for index in group.index])
        for kind, own in by_market.items():
            surplus = interval(own)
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
                "verdict": verdict,
            }
