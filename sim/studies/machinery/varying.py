"""Crossing settings: their values by label, their combinations, and the flags that give them."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
import pandas as pd

from policies.errors import InputError, at_place
from scenarios import Scenario
from scenarios.schema.settings import typed
from sim.results.origin import Recipe
from sim.reuse.labels import told_apart
from sim.studies.machinery.jobs import require_distinct
from sim.studies.machinery.labels import describe, label_of, only_from_python, with_commas

Vary = Mapping[str, Sequence[Any]]
Axes = dict[str, dict[Any, Any]]  # each setting's values, by the labels that tables show
Labels = dict[str, Any]  # one for each setting


def axes_of(vary: Vary | None) -> Axes:
    axes = {}
    for name, values in (vary or {}).items():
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


def crossed(axes: Axes) -> Iterator[tuple[Labels, dict[str, Any]]]:
    """Each combination's labels, and its values."""
    for combination in itertools.product(*axes.values()):
        labels = dict(zip(axes, combination, strict=True))
        yield labels, {name: axes[name][label] for name, label in labels.items()}


def at_combination(labels: Labels) -> AbstractContextManager[None]:
    """Puts the settings, if there are any, in front of an input error."""
    return at_place(describe(labels)) if labels else nullcontext()


def settings_in(table: pd.DataFrame) -> list[str]:
    """Of a table with a row for each job, in which they come before the seed."""
    return list(table.columns[: list(table.columns).index("seed")])


def groups(table: pd.DataFrame, settings: Sequence[str]) -> Iterator[tuple[Labels, pd.DataFrame]]:
    """The rows of each combination of settings."""
    for labels, group in table.groupby(list(settings), sort=False) if settings else [((), table)]:
        yield dict(zip(settings, labels, strict=True)), group


def varying_recipe(base: Scenario, axes: Axes) -> Recipe:
    options = []
    for name, values in axes.items():
        for label, value in values.items():
            if not _stands_for(str(label), value, name, base):
                return only_from_python(f"{name}={label}")
        options += ["--vary", f"{name}={with_commas(values)}"]
    return Recipe(options)


def _stands_for(word: str, value: Any, setting: str, base: Scenario) -> bool:
    read = typed(word)
    if "," in word or str(label_of(read)) != word:
        return False
    if isinstance(value, str | int | float) and read == value:
        return True
    try:
        return base.vary(**{setting: read}) == base.vary(**{setting: value})
    except InputError:
        return False
