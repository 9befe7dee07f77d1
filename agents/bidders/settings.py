"""What a scenario says of a bidder cannot be changed on the agent."""

from collections.abc import Callable
from typing import NoReturn, TypeVar

from policies.attributes import no_effect

INSTEAD = (
    "a bidder takes its money, values and other settings from the scenario. Change them there, as "
    "in scenario.vary(endowment=20) or in its BidderSpec, and make a new Market"
)
_SETTINGS = (
    *("endowment", "budget", "money_value", "bundles", "additive", "unit_demand", "redraw"),
    *("events", "prior", "priors", "joins", "leaves", "count", "tick"),
)

_Class = TypeVar("_Class", bound=type)


class _Refused:
    """An attribute that is not there, and cannot be set."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, bidder: object, kind: type) -> NoReturn:
        raise AttributeError(f"{kind.__name__!r} object has no attribute {self._name!r}")

    def __set__(self, bidder: object, value: object) -> NoReturn:
        raise no_effect(self._name, INSTEAD)


def refuses_settings(*others: str) -> Callable[[_Class], _Class]:
    """A decorator for our own kinds of bidder. A `__setattr__` would slow down every bid."""

    def decorate(kind: _Class) -> _Class:
        for name in *_SETTINGS, *others:
            setattr(kind, name, _Refused(name))
        return kind

    return decorate
