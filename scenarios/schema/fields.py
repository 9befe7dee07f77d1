"""Fields for solvers, learners and rules: by name from a file, or ready objects from Python."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, NoReturn, Protocol, TypeGuard, runtime_checkable

from pydantic import PlainSerializer, PlainValidator

import agents
from agents import Learner
from agents.bidders.scripts import YARDSTICKS, Script
from agents.learners.names import learner_from, learner_table
from policies import Exact, InputError, Solver
from policies.problem.traits import DEFAULT_AUCTION, Trait, Traits, traits_named
from policies.solvers.names import GRIDS, solver_named
from scenarios.schema.rotation import InTurn
from scenarios.schema.signatures import Takes
from scenarios.schema.stand_ins import describe, name_of, stand_in
from scenarios.schema.value_fields import utility_table

_MOST_KINDS = 16
_BETWEEN_NAMES = re.compile(r",|\+(?=\s*[a-z])")  # not the plus in 1e+3


@runtime_checkable
class Rule(Protocol):
    """A `sim.AuctionRule`, as far as a scenario needs to know."""

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Any: ...

    def show(self, sale: Any, seat: int, disclosure: str) -> Any: ...


def is_users_own(thing: Any) -> bool:
    """Whether this is a learner, solver, function or rule that no file could name."""
    if isinstance(thing, InTurn):
        return any(map(is_users_own, thing.kinds))
    if utility_table(thing):
        return False
    if isinstance(thing, Learner):
        return learner_table(thing) is None
    if isinstance(thing, Solver) or callable(thing):
        return not isinstance(_write_solver(thing), str)
    return isinstance(thing, Rule)


def plans(solver: Solver | Script) -> TypeGuard[Solver]:
    """Whether a bidder with this `solver` plans. One that follows a script uses no learner."""
    return isinstance(solver, Solver)


def read_solver(value: Any) -> Solver | Script:
    if isinstance(value, str):
        return YARDSTICKS.get(value.strip()) or solver_named(value, also=YARDSTICKS)
    if isinstance(value, type) and not issubclass(value, agents.Bidder):
        raise InputError(f"needs an instance of {value.__name__}, not the class")
    if isinstance(value, Solver) or callable(value):
        ready: Solver | Script = value
        return ready
    return stand_in(value) or _refuse('must be a name such as "uniform:16", or a Solver', value)


def _write_solver(solver: Solver | Script) -> Any:
    if isinstance(solver, InTurn):
        return [_write_solver(kind) for kind in solver.kinds]
    for name, script in YARDSTICKS.items():
        if solver is script:
            return name
    is_built_in = type(solver) in (Exact, *GRIDS.values())
    return str(solver) if is_built_in else describe(solver)


def solver_label(solver: Solver | Script) -> str:
    if isinstance(solver, InTurn):
        return "+".join(map(solver_label, solver.kinds))
    written = _write_solver(solver)
    return written if isinstance(written, str) else str(written["python"])


def read_learner(value: object) -> Learner:
    if isinstance(value, Learner):
        return value
    if isinstance(value, str | Mapping):
        return stand_in(value) or learner_from(value)
    return _refuse('must be a name such as "gaussian", a table, or a Learner', value)


def _write_learner(learner: Learner) -> Any:
    if isinstance(learner, InTurn):
        return [_write_learner(kind) for kind in learner.kinds]
    return learner_table(learner) or describe(learner)


def learner_label(learner: Learner) -> str:
    """Its name, with the settings that differ from the defaults."""
    if isinstance(learner, InTurn):
        return "+".join(map(learner_label, learner.kinds))
    table = learner_table(learner)
    if table is None:
        return name_of(learner)
    defaults = learner_table(learner_from(table["name"])) or {}
    changed = [f"{key}={v}".lower() for key, v in table.items() if v != defaults.get(key)]
    return ":".join([table["name"], *changed])


def _read_rule(value: Any) -> str | Rule:
    if isinstance(value, str):
        return traits_named(value).name
    if isinstance(value, type):
        raise InputError(f"needs an instance of {value.__name__}, not the class")
    if isinstance(value, Rule):
        return planned_as(value) if getattr(value, "is_built_in", False) else value
    return stand_in(value) or _refuse('must be a name such as "first-price", or a rule', value)


def planned_as(rule: str | Rule) -> str:
    """The name of the built-in rule that bidders plan for."""
    return rule if isinstance(rule, str) else getattr(rule, "planned_as", DEFAULT_AUCTION)


def traits_of(rule: str | Rule) -> Traits:
    """A user's own rule has the traits that it is planned as, and may differ in any way."""
    planned = traits_named(planned_as(rule))
    if isinstance(rule, str):
        return planned
    return Traits(rule_label(rule), (*planned.listed, Trait.CUSTOM))


def _write_rule(rule: str | Rule) -> str | dict[str, str]:
    return rule if isinstance(rule, str) else describe(rule)


def rule_label(rule: str | Rule) -> str:
    return rule if isinstance(rule, str) else name_of(rule)


def _one_or_several(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Also reads a list to assign in turn, or names with commas or pluses between them."""

    def read_one_or_several(value: Any) -> Any:
        listed = _BETWEEN_NAMES.split(value) if isinstance(value, str) else value
        if not isinstance(listed, list | tuple):
            return read(value)
        if not 1 <= len(listed) <= _MOST_KINDS:
            raise InputError(
                f"a list to assign in turn takes from 1 to {_MOST_KINDS}, got {len(listed)}"
            )
        kinds = tuple(read(each) for each in listed)
        return InTurn(kinds) if len(kinds) > 1 else kinds[0]

    return read_one_or_several


def _refuse(expected: str, value: object) -> NoReturn:
    raise InputError(f"{expected}, got {value!r:.80}")


read_learners = _one_or_several(read_learner)
_LEARNERS = Takes("str | Learner | dict | list")

SolverField = Annotated[
    Solver | Script,
    PlainValidator(_one_or_several(read_solver)),
    PlainSerializer(_write_solver),
    Takes("str | Solver | Callable | list"),
]
LearnerField = Annotated[
    Learner, PlainValidator(read_learners), PlainSerializer(_write_learner), _LEARNERS
]
LearnerArgument = Annotated[Any, _LEARNERS]
RuleField = Annotated[
    str | Rule, PlainValidator(_read_rule), PlainSerializer(_write_rule), Takes("str | AuctionRule")
]
