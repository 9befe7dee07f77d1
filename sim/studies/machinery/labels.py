"""A study's settings as text: the labels in its tables, and the options in its recipe.

A recipe has the options with which the study's command does what a call from Python did. A study
writes each value as its command takes it, and reads it back. Only what comes back the same counts.
"""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import pandas as pd

from agents import Learner
from policies import Solver
from policies.display import clipped
from scenarios.schema.fields import Rule, learner_label, rule_label, solver_label
from sim.results.origin import Recipe


def label_of(value: Any) -> str | float:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return "+".join(str(label_of(each)) for each in value)
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Learner):
        return learner_label(value)
    if isinstance(value, Rule):
        return rule_label(value)
    return solver_label(value) if callable(value) or isinstance(value, Solver) else str(value)


def describe(labels: Mapping[Any, Any]) -> str:
    """As in "learner=gaussian, seed=3"."""
    return ", ".join(f"{key}={value}" for key, value in labels.items() if not pd.isna(value))


def with_commas(values: Iterable[Any]) -> str:
    return ",".join(map(str, values))


def only_from_python(what: str) -> Recipe:
    return Recipe(obstacle=f"{clipped(what, 200)} can be given only from Python")
