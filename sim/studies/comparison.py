"""What approximating costs and saves: against fixed beliefs, and in the live market."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from agents.bidders.scripts import Script
from policies import InputError, Solver
from policies.solvers.names import GRIDS
from scenarios import Scenario
from scenarios.identity.labels import told_apart
from scenarios.loading import Source, load
from scenarios.scenario import with_solvers
from scenarios.schema.fields import read_solver, solver_label
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.results.origin import Origin
from sim.storage.files import Location
from sim.studies import recipes
from sim.studies.accuracy import assess
from sim.studies.study import Job, play, require_distinct, seeds_from, study
from sim.theory.intervals import interval, paired
from sim.views.cards import as_html
from sim.views.text import study_cards

Contender = str | Solver | Script

_LIVE_MEASURES = ("utility", "efficiency", "stranded")


@dataclass(frozen=True, eq=False)
class Comparison:
    """Intervals are 95% intervals whose unit is the market."""

    fixed: pd.DataFrame  # a row per tick and solver, on the bidders' priors
    live: pd.DataFrame  # a row per solver, switch and measure: its difference from the baseline
    problems: pd.DataFrame  # what `fixed` averages: a row per market, tick, solver and bidder
    markets: pd.DataFrame  # what `live` averages: a row per market, solver, switch and measure
    failures: pd.DataFrame
    origin: Origin = field(kw_only=True)

    def __repr__(self) -> str:
        return study_cards.comparison_line(self)

    def _repr_html_(self) -> str:
        return as_html(study_cards.comparison_card, self)


def compare(
    scenario: Source = "tight",
    solvers: Sequence[Contender] = ("uniform", "vg1", "vg2", "bends", "split", "random"),
    *,
    points: Sequence[int] = (6, 11, 16),
    ticks: Sequence[float] | None = None,
    baseline: Contender = "exact",
    seeds: int | Sequence[int] = 10,
    seats: int = 5,
    live: bool = True,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Comparison:
    """Compare solvers on the first `seats` bidders of one market for each seed.

    A grid named without a size is tried with each of `points`. Against fixed beliefs, solvers
    are held to the exact one at each of `ticks`: by default the scenario's and, in a small market,
    1/25 of it. In the live market, which keeps the scenario's tick, they replace the baseline in
    one seat at a time, and then in every seat.
    """
    base, reference = load(scenario), read_solver(baseline)
    contenders, baseline_label = _contenders(solvers, points, reference)
    if seats < 1:
        raise InputError(f"seats must be at least 1, got {seats}")
    ticks = _default_ticks(base, seats) if ticks is None else ticks
    require_distinct("ticks", ticks)
    at_ticks = [base.vary(tick=tick) for tick in ticks]
    planners = {"exact": read_solver("exact")} | contenders
    planners = {name: solver for name, solver in planners.items() if isinstance(solver, Solver)}
    jobs = []
    chosen = seeds_from(base, seeds, len(planners) * len(at_ticks) + live * len(contenders))
    for seed in chosen:
        for name, solver in planners.items():
            for varied in at_ticks:
                labels = {"seed": seed, "solver": name, "seats": seats, "tick": varied.tick}
                jobs.append(Job(labels, _on_priors, changed(varied, seed=seed), (solver, seats)))
        for name, solver in contenders.items() if live else ():
            labels = {"seed": seed, "solver": name, "seats": seats}
            labels["baseline"] = baseline_label
            jobs.append(
                Job(labels, _in_market, changed(base, seed=seed), (solver, reference, seats))
            )
    against = (baseline_label, reference) if live else None
    recipe = recipes.for_comparison(contenders, against, [each.tick for each in at_ticks], seats)
    learning = [base.vary(solver="exact")] if live else []  # whatever solvers the scenario names

    with study("comparison", base, out, workers, scheduler, progress) as work:
        done, failures, _ = work.run(jobs)
        problems, markets = _rows(done, live=False), _rows(done, live=True)
        tables = {
            "fixed": pd.DataFrame(_summarise_fixed(problems)),
            "live": pd.DataFrame(_summarise_live(markets)),
            "problems": problems,
            "markets": markets,
            "failures": failures,
        }
        origin = work.save(tables, base, chosen, learning, recipe)
    return Comparison(**tables, origin=origin)


def _contenders(
    solvers: Sequence[Contender], points: Sequence[int], baseline: Solver | Script
) -> tuple[dict[str, Solver | Script], str]:
    """The solvers by their labels, and the baseline's label."""
    found = []
    for entry in [solvers] if isinstance(solvers, str) else solvers:
        sizeless = isinstance(entry, str) and entry in GRIDS
        found += [read_solver(f"{entry}:{n}") for n in points] if sizeless else [read_solver(entry)]
    everyone = [*found, baseline]
    *labels, baseline_label = told_apart(everyone, [solver_label(each) for each in everyone])
    require_distinct("solvers", labels)
    return dict(zip(labels, found, strict=True)), baseline_label


def _default_ticks(scenario: Scenario, seats: int) -> list[float]:
    """The scenario's and, where that is quick, one fine enough for a grid to save time."""
    spec = scenario.resolve()
    problems = [spec.problem_at(seat)[0] for seat in range(len(spec.bidders[:seats]))]
    tick, cells = problems[0].tick, max(len(each.graph) * each.levels for each in problems)
    return [tick, float(f"{tick / 25:.12g}")] if cells < 50_000 else [tick]


def _on_priors(scenario: Scenario, solver: Solver, seats: int) -> list[dict[str, Any]]:
    spec = scenario.resolve()
    return [
        {"bidder": bidder.name} | assess(solver, *spec.problem_at(seat, round=1))
        for seat, bidder in enumerate(spec.bidders[:seats])
    ]


def _in_market(
    scenario: Scenario, solver: Solver | Script, baseline: Solver | Script, seats: int
) -> list[dict[str, Any]]:
    spec = scenario.vary(solver=baseline).resolve()
    before = _means(spec)
    playing = [bidder.name for bidder in spec.bidders if bidder.name in before.index][:seats]
    alone = [_means(with_solvers(spec, {name: solver})).loc[[name]] for name in playing]
    after = {"seat": pd.concat(alone), "population": _means(spec.vary(solver=solver))}
    rows = []
    for switch, means in after.items():
        for measure in _LIVE_MEASURES:
            old = math.fsum(before.loc[means.index, measure]) / len(means)
            new = math.fsum(means[measure]) / len(means)
            outcome = {"before": old, "after": new, "difference": new - old}
            rows.append({"switch": switch, "measure": measure} | outcome)
    return rows


def _means(spec: Scenario) -> pd.DataFrame:
    """Each bidder's means per round over the whole run, and the market's efficiency."""
    played = play(changed(spec, exploitability_samples=0))
    means = played.outcomes.groupby("bidder")[["utility", "stranded"]].mean()
    return means.assign(efficiency=played.rounds["efficiency"].mean())


def _rows(done: list[tuple[dict[str, Any], Any]], live: bool) -> pd.DataFrame:
    own = [(labels, rows) for labels, rows in done if ("baseline" in labels) == live]
    table = pd.DataFrame([labels | row for labels, rows in own for row in rows])
    return table.drop(columns="seats", errors="ignore")


def _summarise_fixed(problems: pd.DataFrame) -> Iterator[dict[str, Any]]:
    if problems.empty:
        return
    ordered = problems.sort_values("tick", ascending=False, kind="stable")
    for (tick, solver), group in ordered.groupby(["tick", "solver"], sort=False):
        by_market = group.drop(columns=["tick", "solver", "bidder"]).groupby("seed").mean()
        loss = interval(by_market["loss"])
        row = {"tick": tick, "solver": solver, "markets": len(by_market)}
        means = {str(name): float(mean) for name, mean in by_market.mean().items()}
        yield row | means | {"loss_low": loss.low, "loss_high": loss.high}


def _summarise_live(markets: pd.DataFrame) -> Iterator[dict[str, Any]]:
    if markets.empty:
        return
    keys = ["solver", "baseline", "switch", "measure"]
    for labels, group in markets.groupby(keys, sort=False):
        found, verdict = paired(group["difference"], float(group["before"].abs().max()))
        yield dict(zip(keys, labels, strict=True)) | {
            "markets": len(group),
            "difference": found.mean,
            "low": found.low,
            "high": found.high,
            "verdict": verdict,
        }
