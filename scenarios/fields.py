"""Fields that take a name or a table from a file, and a ready object from Python."""

import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Annotated, Any, NoReturn, Protocol, runtime_checkable

from pydantic import PlainSerializer, PlainValidator

import agents
from agents import Learner
from agents.learners.names import learner_from, learner_table
from agents.scripts import YARDSTICKS, Script
from policies import Bundle, Exact, Gaussian, InputError, Solver
from policies.errors import unknown
from policies.names import GRIDS, solver_named
from scenarios.validation import Amount, Name, Positive, Table

AUCTIONS = ("first-price",)


@runtime_checkable
class Rule(Protocol):
    """A `sim.AuctionRule`, as far as a scenario needs to know."""

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Any: ...

    def show(self, sale: Any, seat: int, disclosure: str) -> Any: ...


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


def _describe(thing: object) -> dict[str, str]:
    """A name to store and show. Different objects can share one: see `scenarios.identity`."""
    if isinstance(thing, PythonObject):
        return {"python": thing.description}
    if hasattr(thing, "__qualname__"):
        return {"python": thing.__qualname__}
    plain = type(thing).__repr__ is object.__repr__
    text = f"{type(thing).__qualname__}({getattr(thing, '__dict__', '')})" if plain else repr(thing)
    return {"python": re.sub(r" at 0x[0-9a-fA-F]+", "", text)}


def name_of(thing: object) -> str:
    return _describe(thing)["python"]


def is_users_own(thing: Any) -> bool:
    """Whether this is a learner, solver, function or rule that no file could name."""
    if isinstance(thing, Learner):
        return learner_table(thing) is None
    if isinstance(thing, Solver) or callable(thing):
        return not isinstance(_write_solver(thing), str)
    return isinstance(thing, Rule)


def _stand_in(value: object) -> PythonObject | None:
    if isinstance(value, Mapping) and list(value) == ["python"]:
        return PythonObject(str(value["python"]))
    return None


class _PriorTable(Table):
    mean: Amount
    sd: Positive


class _BundleTable(Table):
    resources: tuple[Name, ...]
    value: Amount


class _MoneyValue(Table):
    money_value: Amount


def _read_prior(value: object) -> Gaussian:
    table = asdict(value) if isinstance(value, Gaussian) else value
    if not isinstance(table, Mapping):
        raise InputError(f"must be a table such as {{ mean = 4, sd = 0.7 }}, got {value!r:.80}")
    return Gaussian(**dict(_PriorTable(**table)))


def _read_bundle(value: object) -> Bundle:
    table = _write_bundle(value) if isinstance(value, Bundle) else value
    if not isinstance(table, Mapping):
        raise InputError(f"must be a table with resources and a value, got {value!r:.80}")
    if isinstance(table.get("resources"), set | frozenset):
        table = {**table, "resources": sorted(table["resources"])}
    return Bundle(**dict(_BundleTable(**table)))


def _write_bundle(bundle: Bundle) -> dict[str, Any]:
    return {"resources": list(bundle.resources), "value": bundle.value}


def _read_money_value(value: Any) -> float | Callable[[float], float]:
    if callable(value):
        function: Callable[[float], float] = value
        return function
    try:
        return _stand_in(value) or _MoneyValue(money_value=value).money_value
    except InputError as error:
        raise InputError(str(error).removeprefix("money_value: ")) from None


def _write_money_value(value: object) -> object:
    return _describe(value) if callable(value) else value


def read_solver(value: Any) -> Solver | Script:
    if isinstance(value, str):
        return YARDSTICKS.get(value.strip()) or solver_named(value, also=YARDSTICKS)
    if isinstance(value, type) and not issubclass(value, agents.Bidder):
        raise InputError(f"needs an instance of {value.__name__}, not the class")
    if isinstance(value, Solver) or callable(value):
        ready: Solver | Script = value
        return ready
    return _stand_in(value) or _refuse('must be a name such as "uniform:16", or a Solver', value)


def _write_solver(solver: Solver | Script) -> str | dict[str, str]:
    for name, script in YARDSTICKS.items():
        if solver is script:
            return name
    return str(solver) if type(solver) in (Exact, *GRIDS.values()) else _describe(solver)


def solver_label(solver: Solver | Script) -> str:
    written = _write_solver(solver)
    return written if isinstance(written, str) else written["python"]


def read_learner(value: object) -> Learner:
    if isinstance(value, Learner):
        return value
    if isinstance(value, str | Mapping):
        return _stand_in(value) or learner_from(value)
    return _refuse('must be a name such as "gaussian", a table, or a Learner', value)


def _write_learner(learner: Learner) -> dict[str, Any]:
    return learner_table(learner) or _describe(learner)


def learner_label(learner: Learner) -> str:
    """Its name, with the settings that differ from the defaults."""
    table = learner_table(learner)
    if table is None:
        return _describe(learner)["python"]
    defaults = learner_table(learner_from(table["name"])) or {}
    changed = [f"{key}={value}" for key, value in table.items() if value != defaults[key]]
    return ":".join([table["name"], *changed])


def _read_rule(value: Any) -> str | Rule:
    if isinstance(value, str):
        if value not in AUCTIONS:
            raise InputError(unknown("auction", value, AUCTIONS))
        return value
    if isinstance(value, type):
        raise InputError(f"needs an instance of {value.__name__}, not the class")
    if isinstance(value, Rule):
        return value
    return _stand_in(value) or _refuse('must be a name such as "first-price", or a rule', value)


def _write_rule(rule: str | Rule) -> str | dict[str, str]:
    return rule if isinstance(rule, str) else _describe(rule)


def rule_label(rule: str | Rule) -> str:
    return rule if isinstance(rule, str) else _describe(rule)["python"]


def _refuse(expected: str, value: object) -> NoReturn:
    raise InputError(f"{expected}, got {value!r:.80}")


PriorField = Annotated[Gaussian, PlainValidator(_read_prior), PlainSerializer(asdict)]
BundleField = Annotated[Bundle, PlainValidator(_read_bundle), PlainSerializer(_write_bundle)]
SolverField = Annotated[
    Solver | Script, PlainValidator(read_solver), PlainSerializer(_write_solver)
]
LearnerField = Annotated[Learner, PlainValidator(read_learner), PlainSerializer(_write_learner)]
RuleField = Annotated[str | Rule, PlainValidator(_read_rule), PlainSerializer(_write_rule)]
MoneyValueField = Annotated[
    float | Callable[[float], float],
    PlainValidator(_read_money_value),
    PlainSerializer(_write_money_value),
]
