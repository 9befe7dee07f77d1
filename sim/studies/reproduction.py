"""The experiment of the paper's section 4: its Table 1, and the data of its Figures 3 and 4.

An error is ((e − v) / v)², or (e − v)² where v < 1, with v from the exact solver. It is taken at
each whole amount of money in each merged state in which the bidder has a choice. The paper does
not say what e is for a policy, so both readings are given: `policy` takes the true value of the
policy, and `bid` the bid itself, a pass counting as 0.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from policies import Exact, Policy, Solver, evaluate
from policies.arrays import Floats
from policies.solvers.names import GRIDS, solver_named
from scenarios import PaperGenerator, Scenario
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.results.origin import Recipe
from sim.storage.files import Location
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Job, Work, seeds_from
from sim.studies.machinery.study import Format1, StoredAs, Study

FIGURE_3, FIGURE_4 = "figure-3.png", "figure-4.png"

_POINTS = (6, 11, 16)
UNIFORM_GRIDS = [f"uniform:{points}" for points in _POINTS]  # those in the paper's figures
_SOLVERS = ["exact", *(f"{name}:{points}" for name in GRIDS for points in _POINTS)]
_KINDS = ("value", "policy", "bid")

# Table 1 of Boutilier, Goldszmidt and Sabata (1999). Its G5 has five intervals: six points.
_PUBLISHED = pd.DataFrame(
    [
        ("exact", 14415, 0.0, 0.0, 0.0, 0.0),
        ("uniform:6", 2790, 0.2698, 3.9008, 0.2204, 3.0842),
        ("uniform:11", 5115, 0.1508, 2.4330, 0.0650, 0.9408),
        ("uniform:16", 7440, 0.0169, 0.2966, 0.0367, 0.5202),
    ],
    columns=["solver", "states", "value_mean", "value_max", "policy_mean", "policy_max"],
)


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction(Study):
    """What `reproduce` returns. Errors are squared and relative, so they have no unit.

    Attributes:
        table: The paper's Table 1: a row per solver, with the published figures in the `paper_`
            columns.
        stages: Its Figures 3 and 4: a row per solver and stage.
        experiments: What `table` averages: a row per seed and solver.
        failures: A row per failed run, with its `error`.
    """

    stored = StoredAs(
        "reproduction",
        files=[FIGURE_3, FIGURE_4],
        format_1=Format1(learners=lambda base, tables: [], recipe=Recipe(), plot_size=(1200, 540)),
    )
    _view = "reproduction"

    table: pd.DataFrame
    stages: pd.DataFrame
    experiments: pd.DataFrame
    failures: pd.DataFrame


def reproduce(
    experiments: int = 20,
    seed: int = 1,
    *,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Reproduction:
    """Repeat the experiment of Boutilier, Goldszmidt and Sabata (1999), which compares solvers.

    Args:
        experiments: How many bidders to draw. The paper has 20.
        seed: Of the first experiment; the others count upward.
        out: A folder for the results. What it already holds is not done again.
        workers: How many processes; by default, one for each core. 1 means this process.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Whether to show a bar, or a function of the jobs done and their total.

    Returns:
        Table 1 beside the published figures, and the data of Figures 3 and 4.

    Example:
        >>> import seqauction
        >>> seqauction.reproduce(1, workers=1).table["solver"].tolist()[:2]
        ['exact', 'uniform:6']
    """
    base = Scenario(seed=seed, tick=1, generator=PaperGenerator(bidders=1))
    seeds = seeds_from(base.seed, experiments, len(_SOLVERS))
    jobs = [
        Job(
            {"seed": each, "solver": name}, _ERRORS, changed(base, seed=each), (solver_named(name),)
        )
        for each in seeds
        for name in _SOLVERS
    ]
    with conducting(
        Reproduction, base, out=out, workers=workers, scheduler=scheduler, progress=progress
    ) as batches:
        done, failures, reused = batches.run(jobs)
        overall = pd.DataFrame([labels | result["overall"] for labels, result in done])
        staged = pd.DataFrame([labels | row for labels, result in done for row in result["stages"]])
        ours = overall.drop(columns="seed").groupby("solver", sort=False).mean()
        by_stage = staged.drop(columns="seed").sort_values("stage", kind="stable")
        study = Reproduction(
            table=ours.join(_PUBLISHED.set_index("solver").add_prefix("paper_")).reset_index(),
            stages=by_stage.groupby(["solver", "stage"], sort=False).mean().reset_index(),
            experiments=overall,
            failures=failures,
            reused=reused,
            origin=batches.origin(seeds, played=[], recipe=Recipe()),
        )
        batches.save(study)
    return study


def _errors(scenario: Scenario, solver: Solver) -> dict[str, Any]:
    problem, priors = scenario.problem()
    best, policy = Exact().solve(problem, priors), solver.solve(problem, priors)
    optimal = best.value_table()
    errors = {
        "value": squared_error(policy.value_table(), optimal),
        "policy": squared_error(evaluate(policy, priors).value_table(), optimal),
        "bid": squared_error(_bid_table(policy), _bid_table(best)),
    }
    graph = problem.graph
    stages = np.array(graph.stage[: len(graph.win)])
    holdings = graph.example_holdings()
    size = sum(len(policy.points(stage, holdings[state])) for state, stage in enumerate(stages))
    overall = {"states": size, "opening_value": policy.value()} | _reduce(errors, stages >= 0)
    by_stage = [{"stage": int(s)} | _reduce(errors, stages == s) for s in np.unique(stages)]
    return {"overall": overall, "stages": by_stage}


_ERRORS = Work("_errors", _errors)


def squared_error(estimate: Floats, true: Floats) -> Floats:
    return ((estimate - true) / np.maximum(true, 1.0)) ** 2


def _bid_table(policy: Policy) -> Floats:
    bids: Floats = np.maximum(policy.bid_table(), 0) * policy.problem.tick
    return bids


def _reduce(errors: dict[str, Floats], states: Any) -> dict[str, float]:
    return {
        f"{kind}_{name}": float(reduction(errors[kind][states]))
        for kind in _KINDS
        for name, reduction in (("mean", np.mean), ("max", np.max))
    }
