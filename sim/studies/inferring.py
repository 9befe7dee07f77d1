"""How a study was made, read from its tables, for a folder that does not record it."""

import itertools
from collections.abc import Mapping
from typing import Any

import pandas as pd

from policies import InputError
from scenarios import Scenario
from scenarios.scenario import holders, learners_in, resolved_as_in_format_1
from scenarios.schema.fields import read_solver
from scenarios.schema.settings import typed
from sim.results.origin import Maker, Origin, Recipe
from sim.studies import recipes

_Tables = Mapping[str, pd.DataFrame]

_UNRECORDED = Recipe(
    obstacle="the folder does not record all the settings, or they were Python objects"
)
_OTHER_DEFAULTS = Recipe(
    obstacle="the release that made them chose another tick or other priors for redrawn values"
)


def inferred_origin(kind: str, scenario: Scenario, tables: _Tables, maker: Maker) -> Origin:
    seeds = [int(seed) for seed in _seen(tables, "seed")]
    played, recipe = [scenario], Recipe() if kind == "reproduction" else _UNRECORDED
    try:
        if kind == "sweep":
            played, recipe = _sweep(scenario, tables)
        elif kind == "comparison":
            played = [scenario.vary(solver="exact")]
            recipe = _comparison(tables)
    except InputError:  # a label that names nothing of ours
        played = [] if "learner" in tables.get("runs", ()) else played
    learners = [label for each in played for label in learners_in(each)]
    learners = learners or [str(label) for label in _seen(tables, "learner")]
    if maker["source"] is None and any(map(_had_other_defaults, played)):
        recipe = _OTHER_DEFAULTS
    unplayed = kind == "reproduction" or (kind == "comparison" and tables["markets"].empty)
    used = [] if unplayed else list(dict.fromkeys(learners))
    return Origin(scenario, seeds, used, [maker], recipe)


def _seen(tables: _Tables, column: str) -> list[Any]:
    """Its values in the tables that have a row for each job, in the order of their first use."""
    own = [tables.get(name) for name in ("runs", "markets", "problems", "experiments", "failures")]
    columns = [table[column] for table in own if table is not None and column in table]
    return list(dict.fromkeys(value for each in columns for value in each.dropna().tolist()))


def _sweep(base: Scenario, tables: _Tables) -> tuple[list[Scenario], Recipe]:
    columns = list(tables["runs"].columns)
    axes = {
        name: {label: typed(str(label)) for label in _seen(tables, name)}
        for name in columns[: columns.index("seed")]
    }
    combinations = itertools.product(*(values.values() for values in axes.values()))
    played = [base.vary(**dict(zip(axes, values, strict=True))) for values in combinations]
    return played, recipes.for_sweep(base, axes)


def _comparison(tables: _Tables) -> Recipe:
    problems, baselines = tables["problems"], _seen(tables, "baseline")
    if problems.empty:
        return _UNRECORDED
    # The exact solver is always measured against fixed beliefs, whether it was asked for or not.
    live = _seen({"markets": tables["markets"]}, "solver")
    solvers = [name for name in _seen(tables, "solver") if name != "exact" or name in live]
    return recipes.for_comparison(
        {name: read_solver(name) for name in solvers or ["exact"]},
        (baselines[0], read_solver(baselines[0])) if baselines else None,
        _seen(tables, "tick"),
        int(problems.groupby(["seed", "solver", "tick"]).size().max()),
    )


def _had_other_defaults(scenario: Scenario) -> bool:
    redraws = any(holder.redraw for holder in holders(scenario))
    return redraws and resolved_as_in_format_1(scenario) != scenario.resolve()
