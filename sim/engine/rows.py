"""A round makes hundreds of named tuples, whose own constructors are slow."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast

_Row = TypeVar("_Row")


class _Maker(Protocol):
    def __call__(self, kind: Callable[..., _Row], fields: tuple[Any, ...], /) -> _Row: ...


# Takes every field, in order, and is three times as quick.
from_fields = cast(_Maker, tuple.__new__)
