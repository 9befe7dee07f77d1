"""What the lots are worth to the seller if they stay unsold."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from policies.errors import InputError, at_place, unknown
from scenarios import Scenario
from scenarios.scenario import lots_for_sale
from scenarios.schema.limits import MAX_MONEY
from scenarios.schema.settings import typed

KeepValues = Mapping[str, float]  # in money


def by_lot(keep_values: KeepValues | str | None, scenario: Scenario) -> dict[str, float]:
    """A resource's name stands for each of its lots, and a lot's own value comes before that."""
    lots_of = lots_for_sale(scenario)
    named = {lot: [lot] for lots in lots_of.values() for lot in lots} | dict(lots_of)
    found: dict[str, float] = {}
    with at_place("keep_values"):
        given = _read(keep_values) if isinstance(keep_values, str) else keep_values or {}
        if not isinstance(given, Mapping):
            raise InputError(f"must give an amount by lot, got {given!r:.80}")
        for name, amount in given.items():
            if name not in named:
                raise InputError(unknown("resource", name, named))
            if isinstance(amount, bool) or not (
                isinstance(amount, Real) and 0 <= float(amount) <= MAX_MONEY
            ):
                raise InputError(f"{name}: must be an amount of money, got {amount!r:.80}")
            found |= {lot: float(given.get(lot, amount)) for lot in named[name]}
    return {lot: amount for lot, amount in found.items() if amount}


def as_flag(keep_values: KeepValues) -> str:
    return ",".join(f"{lot}={amount:.15g}" for lot, amount in keep_values.items())


def _read(text: str) -> dict[str, Any]:
    given = {}
    for part in text.split(","):
        name, equals, amount = (word.strip() for word in part.rpartition("="))
        if not equals:
            raise InputError(f"cannot read {part!r}; write them as in house=250000,barn=40000")
        if name in given:
            raise InputError(f"{name!r} is listed twice")
        given[name] = typed(amount)
    return given
