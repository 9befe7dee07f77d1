"""Flags that commands share, declared once as the fields of a dataclass."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from inspect import Parameter
from typing import Annotated, Any, get_args, get_origin


@dataclass(frozen=True)
class Without:
    """`Annotated[Group, Without({"seed"})]` leaves out flags, which then keep their default."""

    names: set[str]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it: a parameter that is a dataclass becomes a flag per field."""
    flags: list[Parameter] = []
    groups: dict[str, tuple[type, list[Parameter]]] = {}
    for parameter in inspect.signature(command).parameters.values():
        kind, *marks = _parts(parameter.annotation)
        if isinstance(kind, type) and is_dataclass(kind):
            left_out = {name for mark in marks for name in mark.names}
            fields = inspect.signature(kind).parameters.values()
            own = [field for field in fields if field.name not in left_out]
            groups[parameter.name] = kind, own
            flags += own
        else:
            flags.append(parameter)

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        for name, (kind, own) in groups.items():
            given[name] = kind(**{field.name: given.pop(field.name) for field in own})
        command(**given)

    by_keyword = [flag.replace(kind=Parameter.KEYWORD_ONLY) for flag in flags]
    with_flags.__signature__ = inspect.Signature(by_keyword)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return with_flags


def _parts(annotation: Any) -> tuple[Any, ...]:
    """The type, and then whatever it is annotated with."""
    return get_args(annotation) if get_origin(annotation) is Annotated else (annotation,)
