"""Refusing to set an attribute that looks like a setting, and that nothing would read.

Only the names that are listed are refused, since Mesa's users label agents and models with
attributes of their own. A user's subclass may set any name.
"""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

from policies.errors import InputError
from policies.kernels.sources import PACKAGES

_Class = TypeVar("_Class", bound=type)


class NoEffectError(InputError, AttributeError):
    """An attribute was set to no purpose. The message says what to do instead."""


def no_effect(name: str, instead: str) -> NoEffectError:
    return NoEffectError(f"setting {name!r} would have no effect; {instead}")


def refuses_to_set(
    names: Collection[str], instead: str, read_only: Collection[str] = ()
) -> Callable[[_Class], _Class]:
    """A class decorator. The `read_only` names can be set once, as the object is made."""
    refused = frozenset(names) - frozenset(read_only)

    def decorate(kind: Any) -> Any:
        set_as_usual = kind.__setattr__

        def __setattr__(self: object, name: str, value: object) -> None:
            is_idle = name in refused or (name in read_only and hasattr(self, name))
            if is_idle and type(self).__module__.partition(".")[0] in PACKAGES:
                raise no_effect(name, instead)
            set_as_usual(self, name, value)

        kind.__setattr__ = __setattr__
        return kind

    return decorate
