"""The options with which each study's command does what a call from Python did.

Each value is written as the command takes it, and read back: only what comes back the same counts.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from agents.bidders.scripts import Script
from policies import InputError, Solver
from scenarios import Scenario
from scenarios.schema.fields import is_users_own, read_solver
from scenarios.schema.settings import typed
from sim.results.origin import Recipe
from sim.studies.design_names import read_design
from sim.studies.labels import label_of
from sim.views.listings import clipped


def for_sweep(base: Scenario, axes: Mapping[str, Mapping[Any, Any]]) -> Recipe:
    """`axes` has each setting's values by their labels."""
    options = []
    for name, values in axes.items():
        for label, value in values.items():
            if not _stands_for(str(label), value, name, base):
                return _only_from_python(f"{name}={label}")
        options += ["--vary", f"{name}={_joined(values)}"]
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


def for_comparison(
    contenders: Mapping[str, Solver | Script],
    baseline: tuple[str, Solver | Script] | None,
    ticks: Sequence[float | None],
    seats: int,
) -> Recipe:
    """Solvers come with their labels. Without the live market, there is no baseline."""
    for label, solver in [*contenders.items(), *([baseline] if baseline else [])]:
        if is_users_own(solver) or read_solver(label) != solver:
            return _only_from_python(f"the solver {label}")
    if None in ticks:
        return _only_from_python("a tick that is derived from the values")
    options = ["--solvers", _joined(contenders), "--ticks", _joined(ticks), "--seats", str(seats)]
    options += ["--baseline", baseline[0]] if baseline else ["--no-live"]
    return Recipe(options, caveat="Solving times will differ.")


def for_designs(
    base: Scenario, varied: Mapping[str, Scenario], settings: Mapping[str, Mapping[str, Any]]
) -> Recipe:
    """`settings` are those of the designs that have labels of the user's own."""
    words = []
    for label, scenario in varied.items():
        own = settings.get(label) or {"auction": base.auction}  # which changes nothing
        spelled = "+".join(f"{key}={label_of(value)}" for key, value in own.items())
        fitting = [word for word in (label, spelled) if _is_design(word, base, scenario)]
        if not fitting or fitting[0] in words:
            return _only_from_python(f"the design {label}")
        words.append(fitting[0])
    caveat = "It labels the designs by their settings." * (words != list(varied))
    return Recipe(["--designs", _joined(words)], caveat)


def _is_design(word: str, base: Scenario, wanted: Scenario) -> bool:
    with suppress(InputError):
        label, settings = read_design(word, base)
        return "," not in word and label == word and base.vary(**settings) == wanted
    return False


def _joined(values: Iterable[Any]) -> str:
    return ",".join(map(str, values))


def _only_from_python(what: str) -> Recipe:
    return Recipe(obstacle=f"{clipped(what, 200)} can be given only from Python")
