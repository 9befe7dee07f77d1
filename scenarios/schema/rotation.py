"""Lists of solvers or learners, which are assigned to the seats in turn."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

from agents import Learner
from policies import InputError, Solver


@dataclass(frozen=True)
class InTurn(Solver, Learner):
    """Stands for a solver or a learner until the scenario is resolved."""

    kinds: tuple[Any, ...]

    def solve(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("a list of solvers or learners is assigned by resolving the scenario")

    refit = solve


def kinds_in(choice: Any) -> tuple[Any, ...]:
    """The solvers or learners in a list of them, or else the one that was chosen."""
    return choice.kinds if isinstance(choice, InTurn) else (choice,)


def assigned(choice: Any, place: int) -> Any:
    """The solver or learner for this place, which is the seat plus the scenario's `rotation`."""
    kinds = kinds_in(choice)
    return kinds[place % len(kinds)]


def rotations(holders: Iterable[Any]) -> int:
    """How many rotations give every seat each kind equally often, among bidders or generators."""
    choices = [choice for holder in holders for choice in (holder.solver, holder.learner)]
    return math.lcm(*(len(kinds_in(choice)) for choice in choices))
