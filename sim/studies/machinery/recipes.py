"""For a study's recipe: the options with which its command does what a call from Python did.

A study writes each value as its command takes it, and reads it back. Only what comes back the same
counts.
"""

from collections.abc import Iterable
from typing import Any

from policies.display import clipped
from sim.results.origin import Recipe


def with_commas(values: Iterable[Any]) -> str:
    return ",".join(map(str, values))


def only_from_python(what: str) -> Recipe:
    return Recipe(obstacle=f"{clipped(what, 200)} can be given only from Python")
