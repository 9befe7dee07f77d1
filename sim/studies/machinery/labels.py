"""The labels under which a study's tables show its settings."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import pandas as pd

from agents import Learner
from policies import Solver
from scenarios.schema.fields import Rule, learner_label, rule_label, solver_label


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
