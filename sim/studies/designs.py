"""The same markets and random numbers under several designs, beside VCG."""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from policies.errors import InputError, at_place
from scenarios import Scenario
from scenarios.loading import Source, load
from scenarios.scenario import final_window, has_draws
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.market import Market
from sim.results.origin import Origin
from sim.storage.files import Location
from sim.studies import recipes
from sim.studies.design_names import DEFAULT_DESIGNS, read_design
from sim.studies.measuring import measure
from sim.studies.study import Job, require_distinct, seeds_from, study
from sim.studies.sweep import runs_table
from sim.theory.intervals import interval, paired
from sim.theory.optimum import optimum
from sim.theory.vcg import vcg
from sim.views.cards import as_html
from sim.views.text import study_cards
from sim.views.text.of_designs import VCG

MEASURES = {
    "efficiency": "final_efficiency",
    "revenue": "revenue",
    "stranded": "stranded",
    "exploitability": "exploitability",
}

_MOST_VCG_ROUNDS = 200

Settings = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Designs:
    """Intervals are 95% intervals whose unit is the market."""

    summary: pd.DataFrame  # a row per design and measure: its mean, and its paired difference
    runs: pd.DataFrame  # a row per design and seed, as in a sweep
    failures: pd.DataFrame
    origin: Origin = field(kw_only=True)

    @property
    def baseline(self) -> str:
        """The first design, from which the differences are taken."""
        return str(self.summary["baseline"].iloc[0])

    def __repr__(self) -> str:
        return study_cards.designs_line(self)

    def _repr_html_(self) -> str:
        return as_html(study_cards.designs_card, self)


def designs(
    scenario: Source = "paper",
    designs: Sequence[str] | Mapping[str, Settings] | None = None,
    *,
    seeds: int | Sequence[int] = 20,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Designs:
    """Play one market for each seed under each design, and compare them with the first.

    A design is a name such as "second-price", a setting such as "reserve=2", or several of these
    joined by "+". A mapping gives each design's settings by a label of your own. Bidders with fixed
    values and no named learner use `by_holdings`, since a schedule would decide the outcome.
    """
    loaded = load(scenario)
    base = with_fitting_learners(loaded).named(loaded.name)
    varied = _varied(base, designs)
    chosen = seeds_from(base, seeds, len(varied) + 1)
    jobs = [
        Job({"design": label, "seed": seed}, measure, changed(own, seed=seed))
        for label, own in varied.items()
        for seed in chosen
    ]
    jobs += [Job({"design": VCG, "seed": s}, _under_vcg, changed(base, seed=s)) for s in chosen]
    labelled = (
        {str(label): each for label, each in designs.items()}
        if isinstance(designs, Mapping)
        else {}
    )
    recipe = recipes.for_designs(base, varied, labelled)
    with study("designs", base, out, workers, scheduler, progress) as work:
        done, failures, _ = work.run(jobs)
        runs, baseline = runs_table([pair for pair in done if pair[1]]), next(iter(varied))
        if baseline not in set(runs.get("design", ())):
            raise InputError(f"every run of {baseline} failed; the first: {failures['error'][0]}")
        tables = {
            "summary": pd.DataFrame(_compared(runs, baseline)),
            "runs": runs,
            "failures": failures,
        }
        origin = work.save(tables, base, chosen, varied.values(), recipe)
    return Designs(**tables, origin=origin)


def with_fitting_learners(scenario: Scenario) -> Scenario:
    def fitted(holder: Any) -> Any:
        named = "learner" in holder.model_fields_set or holder.redraw is not None
        return holder if named else changed(holder, learner="by_holdings")

    if scenario.generator is not None:
        return changed(scenario, generator=fitted(scenario.generator))
    return changed(scenario, bidders=[fitted(bidder) for bidder in scenario.bidders])


def _varied(
    base: Scenario, designs: Sequence[str] | Mapping[str, Settings] | None
) -> dict[str, Scenario]:
    """Each design's scenario. One that cannot be played is refused, or left out if a default."""
    if isinstance(designs, Mapping):
        pairs = [(str(label), settings) for label, settings in designs.items()]
    else:
        names = DEFAULT_DESIGNS if designs is None else designs
        pairs = [read_design(name, base) for name in ([names] if isinstance(names, str) else names)]
    require_distinct("designs", [label for label, _ in pairs])
    found = {}
    for label, settings in pairs:
        try:
            with at_place(f"design {label}"):
                if label == VCG or "seed" in settings:
                    raise InputError("VCG is always added, and all designs share the seeds")
                Market(own := base.vary(**settings))
            found[label] = own
        except InputError as error:
            if designs is not None or not found:
                raise
            warnings.warn(f"left out {error}", stacklevel=3)
    return found


def _under_vcg(scenario: Scenario) -> dict[str, Any] | None:
    """Means over the final rounds, with truthful bids; None where VCG is not defined."""
    spec = scenario.resolve()
    first = spec.rounds - min(final_window(spec, spec.rounds), _MOST_VCG_ROUNDS) + 1
    turns = [turn for b in spec.bidders for turn in (b.joins, b.leaves or 0) if turn > first]
    rounds = range(first, spec.rounds + 1) if has_draws(spec) or turns else [spec.rounds]
    try:
        found = [(vcg(spec, round), optimum(spec, round)) for round in rounds]
    except InputError:
        return None
    shares = [own.welfare / best.benchmark if best.benchmark else 1.0 for own, best in found]
    revenues = [own.revenue for own, _ in found if own.revenue is not None]
    measures = {
        "final_efficiency": math.fsum(shares) / len(found),
        "revenue": math.fsum(revenues) / len(found) if len(revenues) == len(found) else None,
        "stranded": 0.0,
        "optimum_proven": all(best.proven for _, best in found),
    }
    return {"measures": measures}


def _compared(runs: pd.DataFrame, baseline: str) -> Iterator[dict[str, Any]]:
    by_design = {
        str(label): own.set_index("seed") for label, own in runs.groupby("design", sort=False)
    }
    before = by_design[baseline]
    for label, after in by_design.items():
        for name, column in MEASURES.items():
            level = interval(after[column])
            gap, verdict = paired(after[column] - before[column], float(before[column].abs().max()))
            bounded, bounded_before = (
                name == "exploitability" and not own["exploitability_exact"].all()
                for own in (after, before)
            )
            # What is only a lower bound cannot be shown to be the lower of two.
            if (bounded and verdict == "lower") or (bounded_before and verdict == "higher"):
                verdict = "no verdict"
            yield {
                "design": label,
                "baseline": baseline,
                "measure": name,
                "markets": int(after[column].count()),
                **level._asdict(),
                "lower_bound": bounded,
                "difference": gap.mean,
                "difference_low": gap.low,
                "difference_high": gap.high,
                "verdict": verdict,
            }
