"""What approximating costs and saves: against priors, on learned beliefs, and in the market."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from agents.bidders.scripts import Script
from policies import Solver
from policies.display import view_of
from policies.errors import InputError, whole_number
from policies.solvers.names import GRIDS
from scenarios import Scenario
from scenarios.loading import Source, load
from scenarios.scenario import learners_in
from scenarios.schema.fields import is_users_own, plans, read_solver, solver_label
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.results.origin import Recipe
from sim.reuse.labels import told_apart
from sim.storage.files import Location
from sim.studies.comparison.jobs import IN_MARKET, ON_LEARNED, ON_PRIORS, why_nothing_is_learned
from sim.studies.comparison.tables import fixed_rows, learned_rows, live_rows
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Done, Job, require_distinct, seeds_from
from sim.studies.machinery.labels import only_from_python, with_commas
from sim.studies.machinery.study import Format1, StoredAs, Study, Tables, with_fitting_learners
from sim.studies.machinery.varying import (
    Axes,
    Labels,
    Vary,
    at_combination,
    axes_of,
    crossed,
    settings_in,
    varying_recipe,
)

Contender = str | Solver | Script

LOSS_PLOT, EFFECTS_PLOT = "loss-against-time.png", "loss-against-settings.png"

_UNNAMED = "Where no learner is named, by_holdings learned those beliefs, with no schedule."
_STORED_EARLIER = "Runs that an earlier release stored have no proven bound; name a new folder."
_OWN_ARGUMENTS = {"tick": "ticks", "solver": "solvers"}  # for settings that cannot be varied


def _learners_in_format_1(base: Scenario, tables: Tables) -> list[str]:
    return [] if tables["markets"].empty else learners_in(base.vary(solver="exact"))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Study):
    """What `compare` returns. Intervals are 95% intervals across seeds.

    Every table has a column for each setting that was varied.

    Attributes:
        fixed: A row per tick and solver: how it does against the bidders' priors.
        live: A row per solver, switch and measure: its difference from the baseline.
        problems: What `fixed` averages: a row per market, tick, solver and bidder.
        markets: What `live` averages: a row per market, solver, switch and measure.
        failures: A row per failed run, with its `error`.
        learned: A row per solver: its expected loss on the beliefs that bidders have learned.
        learned_markets: What `learned` averages: a row per market and solver.
    """

    stored = StoredAs(
        "comparison",
        files=[LOSS_PLOT, EFFECTS_PLOT],
        format_1=Format1(learners=_learners_in_format_1, plot_size=(1200, 600)),
    )
    _view = "comparison"

    fixed: pd.DataFrame
    live: pd.DataFrame
    problems: pd.DataFrame
    markets: pd.DataFrame
    failures: pd.DataFrame
    learned: pd.DataFrame = field(default_factory=pd.DataFrame)
    learned_markets: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def settings(self) -> list[str]:
        """The names of the settings that were varied."""
        table = next(each for each in (self.problems, self.markets, self.failures) if len(each))
        return settings_in(table)

    @property
    def advice(self) -> str:
        """Which solver to use, from the times and losses that were measured."""
        return str(view_of(self).advice(self))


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
    vary: Vary | None = None,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Comparison:
    """Compare solvers on the first `seats` bidders of the market, in each seed.

    Solvers are held to the exact one against the bidders' priors, and against the beliefs that
    they learn in one run of each market. In the live market they replace the baseline in one seat
    at a time, and then in every seat. Markets are played at the scenario's tick.

    Args:
        scenario: A scenario, a bundled name, or a file.
        solvers: Names such as "vg1:8", solvers or scripts.
        points: The sizes to try for a grid that is named without one.
        ticks: For fixed beliefs, in money. By default the scenario's and, in a small market, 1/25
            of it.
        baseline: What the bidders use as they learn, and what the live market switches from.
        seeds: How many, from the scenario's seed upward; or the seeds themselves.
        seats: How many bidders of each market to study.
        live: Whether to play the live market, which is the slow part.
        vary: The values to try for each setting, as in `sweep`.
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
    axes = axes_of(vary)
    for setting in axes.keys() & _OWN_ARGUMENTS.keys():
        raise InputError(f"{setting}: to compare several, give {_OWN_ARGUMENTS[setting]}")
    if ticks is not None:
        require_distinct("ticks", ticks)
    design = _Design(contenders, (baseline_label, reference), seats, live)
    each = len(design.planners) * (2 if ticks is None else len(ticks)) + len(contenders) + 1
    chosen = seeds_from(base.seed, seeds, each * math.prod(map(len, axes.values())))
    jobs: list[Job] = []
    played, notes = [], []
    for labels, settings in crossed(axes):
        with at_combination(labels):
            market = base.vary(**settings)
            own_ticks = _default_ticks(market, seats) if ticks is None else ticks
            at_ticks = [market.vary(tick=tick) for tick in own_ticks]
            learning = with_fitting_learners(market)
            obstacle = why_nothing_is_learned(learning, reference, seats)
        for seed in chosen:
            jobs += design.jobs(labels | {"seed": seed}, market, at_ticks, learns=not obstacle)
        if live:
            played.append(market.vary(solver="exact"))  # whatever solvers the scenario names
        if obstacle:
            notes.append(f"Losses on learned beliefs are left out: {obstacle}.")
        elif len(design.planners) > 1:
            played.append(learning.vary(solver="exact"))
            notes += [] if learning == market else [_UNNAMED]
    # Where settings are varied, each combination has default ticks of its own.
    shared_ticks = [] if axes and ticks is None else [each.tick for each in at_ticks]
    recipe = design.recipe(base, axes, shared_ticks)

    with conducting(
        Comparison, base, out=out, workers=workers, scheduler=scheduler, progress=progress
    ) as batches:
        done, failures, reused = batches.run(jobs)
        problems, markets, learned = design.tables(done)
        if len(problems) and problems.reindex(columns=["surplus"]).isna().any(axis=None):
            notes.append(_STORED_EARLIER)
        study = Comparison(
            fixed=pd.DataFrame(fixed_rows(problems, list(axes))),
            live=pd.DataFrame(live_rows(markets, list(axes))),
            problems=problems,
            markets=markets,
            failures=failures,
            learned=pd.DataFrame(learned_rows(learned, list(axes))),
            learned_markets=learned,
            reused=reused,
            origin=batches.origin(chosen, played, recipe)._replace(
                notes=list(dict.fromkeys(notes))
            ),
        )
        batches.save(study)
    return study


class _Design(NamedTuple):
    """What is tried in each market. Solvers come with their labels."""

    contenders: Mapping[str, Solver | Script]
    baseline: tuple[str, Solver | Script]
    seats: int
    live: bool

    @property
    def planners(self) -> dict[str, Solver]:
        everyone = {"exact": read_solver("exact"), **self.contenders}
        return {name: solver for name, solver in everyone.items() if plans(solver)}

    def jobs(
        self, labels: Labels, market: Scenario, at_ticks: Sequence[Scenario], *, learns: bool
    ) -> Iterator[Job]:
        (baseline_label, baseline), seats, planners = self.baseline, self.seats, self.planners
        market = changed(market, seed=labels["seed"])
        if learns and len(planners) > 1:  # first, since it takes longest
            own = {"learned by": baseline_label, "solver": with_commas(planners), "seats": seats}
            arguments = baseline, seats, *planners.values()
            yield Job(labels | own, ON_LEARNED, with_fitting_learners(market), arguments)
        for name, solver in planners.items():
            for varied in at_ticks:
                own = {"solver": name, "seats": seats, "tick": varied.tick}
                scenario = changed(varied, seed=labels["seed"])
                yield Job(labels | own, ON_PRIORS, scenario, (solver, seats))
        for name, contender in self.contenders.items() if self.live else ():
            own = {"solver": name, "seats": seats, "baseline": baseline_label}
            yield Job(labels | own, IN_MARKET, market, (contender, baseline, seats))

    def tables(self, done: Sequence[Done]) -> tuple[pd.DataFrame, ...]:
        """`problems`, `markets` and `learned_markets`."""
        problems, markets, learned = [], [], []
        for labels, rows in done:
            labels = {key: value for key, value in labels.items() if key != "seats"}
            if labels.pop("learned by", None):
                pairs = zip(self.planners, rows, strict=False)
                learned += [labels | {"solver": name} | row for name, row in pairs]
            elif "baseline" in labels:
                markets += [labels | row for row in rows]
            else:
                problems += [labels | row for row in rows]
        return tuple(map(pd.DataFrame, (problems, markets, learned)))

    def recipe(self, base: Scenario, axes: Axes, ticks: Sequence[float | None]) -> Recipe:
        for label, solver in [*self.contenders.items(), self.baseline]:
            if is_users_own(solver) or read_solver(label) != solver:
                return only_from_python(f"the solver {label}")
        if None in ticks:
            return only_from_python("a tick that is derived from the values")
        varying = varying_recipe(base, axes)
        options = ["--solvers", with_commas(self.contenders), *varying.options]
        options += ["--ticks", with_commas(ticks)] if ticks else []
        options += ["--seats", str(self.seats), "--baseline", self.baseline[0]]
        options += [] if self.live else ["--no-live"]
        if learners_in(with_fitting_learners(base)) == ["settling"] and "learner" not in axes:
            options += ["--learner", "settling"]  # which would else look like the default
        return Recipe(options, "Solving times will differ.", varying.obstacle)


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
