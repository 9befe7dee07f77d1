"""Refusing to set an attribute that looks like a setting, and that nothing would read.

Only the names that are listed are refused, since Mesa's users label agents and models with
attributes of their own. A user's subclass may set any name.
"""

from collections.abc import Callable, Collection
from inspect import getattr_static
from typing import Any, TypeVar

from policies.errors import InputError

PACKAGES = ("agents", "policies", "scenarios", "sim")

_Class = TypeVar("_Class", bound=type)


class NoEffectError(InputError, AttributeError):
    """An attribute was set to no purpose. The message says what to do instead."""


def no_effect(name: str, instead: str) -> NoEffectError:
    return NoEffectError(f"setting {name!r} would have no effect; {instead}")


def refuses_to_set(
    names: Collection[str], instead: str, read_only: Collection[str] = ()
) -> Callable[[_Class], _Class]:
    """A class decorator. The `read_only` names can be set once, as the object is made."""

    def decorate(kind: Any) -> Any:
        for name in dict.fromkeys([*names, *read_only]):
            computed = getattr_static(kind, name, None)
            setattr(kind, name, _Guard(name, instead, computed, once=name in read_only))
        kind.__dir__ = _without_unset_guards
        return kind

    return decorate


class _Guard:
    """A descriptor for one name. A `__setattr__` for them all would slow down every bid.

    `computed` is the property that the class already had under that name, or None.
    """

    def __init__(self, name: str, instead: str, computed: Any, *, once: bool) -> None:
        self._name, self._instead, self._once = name, instead, once
        self.computed = computed

    def __get__(self, thing: object, kind: type) -> Any:
        if thing is not None and self._name in vars(thing):
            return vars(thing)[self._name]
        if self.computed is None:
            raise AttributeError(f"{kind.__name__!r} object has no attribute {self._name!r}")
        return self.computed.__get__(thing, kind)

    def __set__(self, thing: object, value: object) -> None:
        is_first = self._once and self._name not in vars(thing)
        if not is_first and type(thing).__module__.partition(".")[0] in PACKAGES:
            raise no_effect(self._name, self._instead)
        vars(thing)[self._name] = value

    def __delete__(self, thing: object) -> None:
        self.__get__(thing, type(thing))
        del vars(thing)[self._name]


def _without_unset_guards(thing: object) -> list[str]:
    """So that completion does not offer the names that are refused."""
    members = {name: getattr_static(thing, name, None) for name in object.__dir__(thing)}
    return [
        name
        for name, member in members.items()
        if not isinstance(member, _Guard) or member.computed or name in vars(thing)
    ]
