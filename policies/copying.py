"""The one place where an object is made without its constructor: by copying, or from a pickle."""

from collections.abc import Callable
from typing import Any, TypeVar

_Thing = TypeVar("_Thing")
_Class = TypeVar("_Class", bound=type)


def shallow_copy(thing: _Thing) -> _Thing:
    """As `copy.copy`, for an object that keeps its attributes in a dict.

    Every round copies each bidder's beliefs, and its problem if values are redrawn. This
    takes 1 µs, and `copy.copy` 3. A problem is ready to solve in 17 µs, and by its constructor 73.
    """
    twin = object.__new__(type(thing))
    vars(twin).update(vars(thing))
    return twin


def formerly(**present_names: str) -> Callable[[_Class], _Class]:
    """A class decorator, with which a pickle that has these old attributes still loads."""

    def __setstate__(self: object, state: Any) -> None:
        attributes = state[1] if isinstance(state, tuple) else state  # a tuple if it has slots
        for name, value in attributes.items():
            object.__setattr__(self, present_names.get(name, name), value)

    def decorate(kind: Any) -> Any:
        kind.__setstate__ = __setstate__
        return kind

    return decorate
