"""The errors that bad input raises, in every package."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause.

    Example:
        >>> import seqauction
        >>> try:
        ...     seqauction.Bundle([], 5)
        ... except seqauction.InputError as error:
        ...     print(error)
        a bundle cannot be empty: name at least one resource
    """


class TooLargeError(InputError):
    """Input past a stated limit. The message says what to change.

    Example:
        >>> import seqauction
        >>> bundles = [seqauction.Bundle(["lot"], 5)]
        >>> try:
        ...     seqauction.Problem(["lot"], bundles, endowment=1e9, tick=1e-9)
        ... except seqauction.TooLargeError as error:
        ...     print(str(error).rpartition("; ")[2])
        use a larger tick
    """


@contextmanager
def at_place(place: str) -> Iterator[None]:
    """Put the place in front of any input error."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Word the complaint about an unknown name, suggesting the nearest known one."""
    choices = list(known)
    by_lowercase = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(str(name).lower(), by_lowercase, n=1):
        return f"unknown {kind} {name!r}; did you mean {by_lowercase[nearest[0]]!r}?"
    listed = ", ".join(choices[:12]) + (", ..." if len(choices) > 12 else "")
    return f"unknown {kind} {name!r}" + (f"; choose from {listed}" if choices else "")


def whole_number(name: str, given: Any, *, least: int) -> int:
    """An argument as an int. NumPy's numbers and 2.0 will do, but nothing is ever rounded."""
    is_whole = isinstance(given, Integral) or (isinstance(given, float) and given.is_integer())
    if isinstance(given, bool) or not is_whole:
        raise InputError(f"{name} must be a whole number, got {given!r:.60}")
    number = int(given)
    if number < least:
        raise InputError(f"{name} must be at least {least}, got {number}")
    return number
