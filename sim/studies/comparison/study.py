"""What approximating costs and saves: against fixed beliefs, and in the live market."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from agents.bidders.scripts import Script
from policies import Solver
from policies.errors import whole_number
from policies.solvers.names import GRIDS
from scenarios import Scenario
from scenarios.loading import Source, load
from scenarios.scenario import learners_in, with_solvers
from scenarios.schema.fields import is_users_own, plans, read_solver, solver_label
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.results.accuracy import assess
from sim.results.origin import Recipe
from sim.reuse.labels import told_apart
from sim.storage.files import Location
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Done, Job, Work, require_distinct, seeds_from
from sim.studies.machinery.labels import only_from_python, with_commas
from sim.studies.machinery.measuring import play
from sim.studies.machinery.study import Format1, StoredAs, Study, Tables
from sim.theory.intervals import NOT_NEGATIVE, SHARE, UNLIMITED, across_seeds, paired

Contender = str | Solver | Script

LOSS_PLOT = "loss-against-time.png"

_LIVE_MEASURES = {"utility": UNLIMITED, "efficiency": SHARE, "stranded": UNLIMITED}


def _learners_in_format_1(base: Scenario, tables: Tables) -> list[str]:
    return [] if tables["markets"].empty else learners_in(base.vary(solver="exact"))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Study):
    """What `compare` returns. Intervals are 95% intervals across seeds.

    Attributes:
        fixed: A row per tick and solver: how it does against the bidders' priors.
        live: A row per solver, switch and measure: its difference from the baseline.
        problems: What `fixed` averages: a row per market, tick, solver and bidder.
        markets: What `live` averages: a row per market, solver, switch and measure.
        failures: A row per failed run, with its `error`.
    """

    stored = StoredAs(
        "comparison",
        files=[LOSS_PLOT],
        format_1=Format1(learners=_learners_in_format_1, plot_size=(1200, 600)),
    )
    _view = "comparison"

    fixed: pd.DataFrame
    live: pd.DataFrame
    problems: pd.DataFrame
    markets: pd.DataFrame
    failures: pd.DataFrame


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
    """Compare solvers on the first `seats` bidders of the market, in each seed.

    Against fixed beliefs, solvers are held to the exact one. In the live market, which keeps the
    scenario's tick, they replace the baseline in one seat at a time, and then in every seat.

    Args:
        scenario: A scenario, a bundled name, or a file.
        solvers: Names such as "vg1:8", solvers or scripts.
        points: The sizes to try for a grid that is named without one.
        ticks: For fixed beliefs, in money. By default the scenario's and, in a small market, 1/25
            of it.
        baseline: What the live market switches from.
        seeds: How many, from the scenario's seed upward; or the seeds themselves.
        seats: How many bidders of each market to study.
        live: Whether to play the live market, which is the slow part.
        out: A folder for the results. What it already holds is not done again.
        workers: How many processes; by default, one for each core. 1 means this process.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Whether to show a bar, or a function of the jobs done and their total.

    Returns:
        Each solver's loss of utility, time and memory, and its effect in the live market.

    Example:
        >>> import seqauction
        >>> grids = ["uniform:4"]
        >>> found = seqauction.compare("tight", grids, ticks=[1], seeds=1, live=False, workers=1)
        >>> found.fixed["solver"].tolist()
        ['exact', 'uniform:4']
    """
    base, reference = load(scenario), read_solver(baseline)
    contenders, baseline_label = _contenders(solvers, points, reference)
    seats = whole_number("seats", seats, least=1)
    ticks = _default_ticks(base, seats) if ticks is None else ticks
    require_distinct("ticks", ticks)
    at_ticks = [base.vary(tick=tick) for tick in ticks]
    planners = {"exact": read_solver("exact")} | contenders
    planners = {name: solver for name, solver in planners.items() if plans(solver)}
    switching = contenders if live else {}
    chosen = seeds_from(base.seed, seeds, len(planners) * len(at_ticks) + len(switching))
    jobs = []
    for seed in chosen:
        for name, solver in planners.items():
            for varied in at_ticks:
                labels = {"seed": seed, "solver": name, "seats": seats, "tick": varied.tick}
                jobs.append(Job(labels, _ON_PRIORS, changed(varied, seed=seed), (solver, seats)))
        for name, solver in switching.items():
            labels = {"seed": seed, "solver": name, "seats": seats, "baseline": baseline_label}
            market = changed(base, seed=seed)
            jobs.append(Job(labels, _IN_MARKET, market, (solver, reference, seats)))
    against = (baseline_label, reference) if live else None
    recipe = _recipe(contenders, against, [each.tick for each in at_ticks], seats)
    learning = [base.vary(solver="exact")] if live else []  # whatever solvers the scenario names

    with conducting(
        Comparison, base, out=out, workers=workers, scheduler=scheduler, progress=progress
    ) as batches:
        done, failures, reused = batches.run(jobs)
        problems, markets = _rows(done, live=False), _rows(done, live=True)
        study = Comparison(
            fixed=pd.DataFrame(_summarise_fixed(problems)),
            live=pd.DataFrame(_summarise_live(markets)),
            problems=problems,
            markets=markets,
            failures=failures,
            reused=reused,
            origin=batches.origin(chosen, learning, recipe),
        )
        batches.save(study)
    return study


def _contenders(
    solvers: Sequence[Contender], points: Sequence[int], baseline: Solver | Script
) -> tuple[dict[str, Solver | Script], str]:
    """The solvers by their labels, and the baseline's label."""
    found = []
    for entry in [solvers] if isinstance(solvers, str) else solvers:
        if isinstance(entry, str) and entry in GRIDS:
            found += [read_solver(f"{entry}:{size}") for size in points]
        else:
            found.append(read_solver(entry))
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


def _recipe(
    contenders: Mapping[str, Solver | Script],
    baseline: tuple[str, Solver | Script] | None,
    ticks: Sequence[float | None],
    seats: int,
) -> Recipe:
    """Solvers come with their labels. Without the live market, there is no baseline."""
    for label, solver in [*contenders.items(), *([baseline] if baseline else [])]:
        if is_users_own(solver) or read_solver(label) != solver:
            return only_from_python(f"the solver {label}")
    if None in ticks:
        return only_from_python("a tick that is derived from the values")
    options = [
        "--solvers",
        with_commas(contenders),
        "--ticks",
        with_commas(ticks),
        "--seats",
        str(seats),
    ]
    options += ["--baseline", baseline[0]] if baseline else ["--no-live"]
    return Recipe(options, caveat="Solving times will differ.")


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


_ON_PRIORS = Work("_on_priors", _on_priors)
_IN_MARKET = Work("_in_market", _in_market)


def _means(spec: Scenario) -> pd.DataFrame:
    """Each bidder's means per round over the whole run, and the market's efficiency."""
    played = play(changed(spec, exploitability_samples=0))
    means = played.outcomes.groupby("bidder")[["utility", "stranded"]].mean()
    return means.assign(efficiency=played.rounds["efficiency"].mean())


def _rows(done: list[Done], live: bool) -> pd.DataFrame:
    own = [(labels, rows) for labels, rows in done if ("baseline" in labels) == live]
    table = pd.DataFrame([labels | row for labels, rows in own for row in rows])
    return table.drop(columns="seats", errors="ignore")


def _summarise_fixed(problems: pd.DataFrame) -> Iterator[dict[str, Any]]:
    if problems.empty:
        return
    ordered = problems.sort_values("tick", ascending=False, kind="stable")
    for (tick, solver), group in ordered.groupby(["tick", "solver"], sort=False):
        by_market = group.drop(columns=["tick", "solver", "bidder"]).groupby("seed").mean()
        loss = across_seeds(by_market["loss"], NOT_NEGATIVE)
        row = {"tick": tick, "solver": solver, "markets": len(by_market)}
        means = {str(name): float(mean) for name, mean in by_market.mean().items()}
        yield row | means | {"loss_low": loss.low, "loss_high": loss.high}


def _summarise_live(markets: pd.DataFrame) -> Iterator[dict[str, Any]]:
    if markets.empty:
        return
    keys = ["solver", "baseline", "switch", "measure"]
    for labels, group in markets.groupby(keys, sort=False):
        limits = _LIVE_MEASURES[group["measure"].iloc[0]]
        found, verdict = paired(group["difference"], float(group["before"].abs().max()), limits)
        yield dict(zip(keys, labels, strict=True)) | {
            "markets": len(group),
            "difference": found.mean,
            "low": found.low,
            "high": found.high,
            "verdict": verdict.value,
        }
