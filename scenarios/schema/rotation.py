"""Lists of solvers or learners, dealt round the seats."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

from agents import Learner
from policies import InputError, Solver


@dataclass(frozen=True)
class Deal(Solver, Learner):
    """Stands for a solver or a learner until the scenario is resolved."""

    kinds: tuple[Any, ...]

    def solve(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("a list of solvers or learners is dealt by resolving the scenario")

    refit = solve


def kinds_in(choice: Any) -> tuple[Any, ...]:
    """The solvers or learners in a list of them, or else the one that was chosen."""
    return choice.kinds if isinstance(choice, Deal) else (choice,)


def dealt(choice: Any, place: int) -> Any:
    return choice.kinds[place % len(choice.kinds)] if isinstance(choice, Deal) else choice


def rotations(holders: Iterable[Any]) -> int:
    """How many deals give every seat each kind equally often, among bidders or generators."""
    choices = [choice for holder in holders for choice in (holder.solver, holder.learner)]
    return math.lcm(*(len(choice.kinds) for choice in choices if isinstance(choice, Deal)))
