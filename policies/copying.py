"""The one place where an object is made without its constructor."""

from typing import TypeVar

_Thing = TypeVar("_Thing")


def shallow_copy(thing: _Thing) -> _Thing:
    """As `copy.copy`, for an object that keeps its attributes in a dict.

    Every round copies each bidder's beliefs, and its problem if values are redrawn. This
    takes 1 µs, and `copy.copy` 3. A problem is ready to solve in 17 µs, and by its constructor 73.
    """
    twin = object.__new__(type(thing))
    vars(twin).update(vars(thing))
    return twin
