"""How a user's own Python objects are named in files, and what stands for them when read back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from agents import Learner
from policies import InputError, Solver


@dataclass(frozen=True)
class PythonObject(Solver, Learner):
    """Stands in, in a stored run, for an object of the user's that only their program has."""

    description: str

    def __call__(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(
            f"this needs the Python object {self.description}, which files do not store; "
            "build the scenario in Python again"
        )

    solve = refit = decide = show = __call__

    def __str__(self) -> str:
        return self.description


def name_of(thing: object) -> str:
    """A name to store and show. Different objects can share one: see `sim.reuse`."""
    if isinstance(thing, PythonObject):
        return thing.description
    if hasattr(thing, "__qualname__"):
        return str(thing.__qualname__)
    if type(thing).__repr__ is object.__repr__:
        text = f"{type(thing).__qualname__}({getattr(thing, '__dict__', '')})"
    else:
        text = repr(thing)
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)


def describe(thing: object) -> dict[str, str]:
    """The table that stands for the object in a file."""
    return {"python": name_of(thing)}


def stand_in(value: object) -> PythonObject | None:
    """What a table from `describe` reads back as. None for any other value."""
    if isinstance(value, Mapping) and list(value) == ["python"]:
        return PythonObject(str(value["python"]))
    return None
