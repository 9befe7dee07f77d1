"""How a table's class shows itself to `help` and `inspect.signature`.

Pydantic would show every validator of every key, and all of its own methods.
"""

import re
from dataclasses import dataclass
from inspect import Parameter, Signature, formatannotation, signature
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


@dataclass(frozen=True)
class Takes:
    """In an `Annotated` field: what a user may give, where that is more than what is kept."""

    types: str


class _Unquoted(str):
    def __repr__(self) -> str:
        return str(self)


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)  # which pydantic does not export


class WithoutPydanticsNames(ModelMetaclass):
    """A metaclass, since `help` lists whatever `dir` of the class does."""

    def __dir__(cls) -> list[str]:
        hidden = {*dir(BaseModel), "later_keys", "derivable_keys"}
        return [name for name in super().__dir__() if name not in hidden and name[0] != "_"]


def signature_of(table: type[BaseModel]) -> Signature:
    """Its keys, and then any other keywords that its `__init__` takes."""
    parameters = [_parameter(key, field) for key, field in table.model_fields.items()]
    for own in signature(table.__init__).parameters.values():
        if own.kind is Parameter.KEYWORD_ONLY and own.name not in table.model_fields:
            parameters.append(own.replace(annotation=_Unquoted(_plain(own.annotation))))
    return Signature(parameters)


def _parameter(key: str, field: FieldInfo) -> Parameter:
    kind = Parameter.POSITIONAL_OR_KEYWORD if field.kw_only is False else Parameter.KEYWORD_ONLY
    types = _Unquoted(_plain(field.rebuild_annotation()))
    return Parameter(key, kind, default=_default(field), annotation=types)


class _Derived:
    def __repr__(self) -> str:
        return "<derived>"


def _default(field: FieldInfo) -> Any:
    if field.is_required():
        return Parameter.empty
    if field.default_factory is None:
        return field.default
    return {} if field.default_factory is dict else _Derived()


def _plain(annotation: Any) -> str:
    """The type without its validators, and with no module before a name."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        stated = [part.types for part in parts if isinstance(part, Takes)]
        return stated[0] if stated else _plain(parts[0])
    if origin in (Union, UnionType):
        return " | ".join(map(_plain, parts))
    if origin is tuple:
        return f"Sequence[{_plain(parts[0])}]"
    if origin is dict:
        return f"Mapping[{_plain(parts[0])}, {_plain(parts[1])}]"
    if origin is Literal:
        return f"Literal[{', '.join(map(repr, parts))}]"
    return "None" if annotation is NoneType else re.sub(r"\w+\.", "", formatannotation(annotation))
