"""Fields for priors, bundles and the value of money, from tables or from ready objects."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from agents.learners.names import read_settings
from policies import Bundle, Gaussian, InputError
from policies.errors import unknown
from policies.problem.utility import UTILITIES
from scenarios.schema.signatures import Takes
from scenarios.schema.stand_ins import describe, stand_in
from scenarios.schema.validation import Amount, Name, Positive, Section


class _PriorTable(Section):
    mean: Amount
    sd: Positive


class _BundleTable(Section):
    resources: tuple[Name, ...]
    value: Amount
    needs: tuple[Name, ...] = ()


class _MoneyValue(Section):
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
    read = _BundleTable(**table)
    return Bundle(read.resources, read.value, read.needs)


def _write_bundle(bundle: Bundle) -> dict[str, Any]:
    needs = {"needs": list(bundle.needs)} if bundle.needs else {}
    return {"resources": list(bundle.resources), **needs, "value": bundle.value}


def _read_money_value(value: Any) -> float | Callable[[float], float]:
    if callable(value):
        function: Callable[[float], float] = value
        return function
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return _named_utility(read_settings(value, "money_value", "power:exponent=0.5"))
    if isinstance(value, Mapping):
        return stand_in(value) or _named_utility(dict(value))
    try:
        return _MoneyValue(money_value=value).money_value
    except InputError as error:
        raise InputError(str(error).removeprefix("money_value: ")) from None


def _named_utility(settings: dict[str, Any]) -> Callable[[float], float]:
    name = settings.pop("name", "")
    if not isinstance(name, str) or name not in UTILITIES:
        raise InputError(unknown("utility", name, UTILITIES))
    kind: Any = UTILITIES[name]
    known = [field.name for field in fields(kind)]
    for setting in settings:
        if setting not in known:
            raise InputError(unknown(f"{name} setting", setting, known))
    if known[0] not in settings:
        raise InputError(f"a {name} utility needs its {known[0]}")
    utility: Callable[[float], float] = kind(**settings)
    return utility


def utility_table(value: Any) -> dict[str, Any] | None:
    """The name and settings of a built-in utility; None for anything else."""
    names = {kind: name for name, kind in UTILITIES.items()}
    return {"name": names[type(value)]} | asdict(value) if type(value) in names else None


def _write_money_value(value: object) -> object:
    return utility_table(value) or (describe(value) if callable(value) else value)


PriorField = Annotated[
    Gaussian, PlainValidator(_read_prior), PlainSerializer(asdict), Takes("Gaussian | dict")
]
BundleField = Annotated[Bundle, PlainValidator(_read_bundle), PlainSerializer(_write_bundle)]
MoneyValueField = Annotated[
    float | Callable[[float], float],
    PlainValidator(_read_money_value),
    PlainSerializer(_write_money_value),
    Takes("float | str | Callable"),
]
