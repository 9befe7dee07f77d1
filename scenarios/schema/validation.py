"""The base of the schema: strict, frozen, and with errors that name the place and the cause."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_serializer,
)

from policies.attributes import NoEffectError
from policies.errors import InputError, TooLargeError, unknown
from scenarios.schema.limits import MAX_MONEY, MAX_NAME_LENGTH
from scenarios.schema.signatures import WithoutPydanticsNames, signature_of

# Control and direction-changing characters would act on a terminal instead of showing.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

DERIVED = "derived"


def _printable(text: str) -> str:
    if _UNPRINTABLE.search(text):
        raise InputError(f"must not hold control characters, got {text!r}")
    return text


def _name(text: str) -> str:
    if not text.strip() or len(text) > MAX_NAME_LENGTH:
        raise InputError(f"must have from 1 to {MAX_NAME_LENGTH} characters, not all blank")
    return _printable(text)


def _plain_int(value: object) -> object:
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


Text = Annotated[str, Field(strict=True), AfterValidator(_printable)]
Name = Annotated[str, Field(strict=True), AfterValidator(_name)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_plain_int)]
Amount = Annotated[float, Field(strict=True, ge=0, le=MAX_MONEY, allow_inf_nan=False)]
Positive = Annotated[float, Field(strict=True, gt=0, le=MAX_MONEY, allow_inf_nan=False)]


class Section(BaseModel, metaclass=WithoutPydanticsNames):
    """A table of a scenario file."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)

    # Keys that came after the first release. Stored data leaves them out at their defaults, so
    # that a scenario which uses none of them is still recognised in an old folder.
    later_keys: ClassVar[tuple[str, ...]] = ()
    # Keys that can be given as `DERIVED`. They then count as unset, and a copy derives them again.
    derivable_keys: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def __pydantic_init_subclass__(cls, **keys: Any) -> None:
        cls.__signature__ = signature_of(cls)

    @model_serializer(mode="wrap")
    def _without_unused_keys(self, dump: Callable[[Any], dict[str, Any]]):  # type: ignore[no-untyped-def]
        data = dump(self)
        for key in unused_later_keys(self):
            data.pop(key, None)
        return data

    def __init__(self, /, *unnamed: Any, **data: Any) -> None:
        if unnamed:
            data = _with_unnamed(type(self), unnamed, data)
        for key in data:
            if key not in type(self).model_fields:
                raise InputError(unknown("key", key, type(self).model_fields))
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise _in_plain_words(error.errors()[0], data) from None

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """A pickle from an earlier release lacks the keys that came since."""
        super().__setstate__(state)
        for key in self.later_keys:
            vars(self).setdefault(key, type(self).model_fields[key].default)

    if not TYPE_CHECKING:  # or type checkers would allow any attribute

        def __setattr__(self, name: str, value: object) -> None:
            if name in type(self).model_fields:
                kind = type(self).__name__
                raise NoEffectError(
                    f"a {kind} cannot be changed: make another with this {name!r}, or use a "
                    "scenario's vary(), which returns a changed copy"
                )
            super().__setattr__(name, value)


_Table = TypeVar("_Table", bound=Section)


def given(table: Section) -> dict[str, Any]:
    """The keys that were set, as against those left to their defaults."""
    derived = dict.fromkeys(table.derivable_keys, DERIVED)
    return derived | {key: value for key, value in table if key in table.model_fields_set}


def unused_later_keys(table: Section) -> list[str]:
    fields = type(table).model_fields
    return [key for key in table.later_keys if getattr(table, key) == fields[key].default]


def changed(table: _Table, **changes: Any) -> _Table:
    """A checked copy with some keys replaced."""
    keys = given(table) | changes
    return type(table)(**keys)


def require_known(key: str, kind: str, used: Iterable[str] | None, known: Collection[str]) -> None:
    """For a key that names bidders or resources."""
    for name in used or ():
        if name not in known:
            raise InputError(f"{key}: {unknown(kind, name, known)}")


def to_data(table: Section) -> dict[str, Any]:
    """Plain data that the table's class reads back."""
    return table.model_dump(mode="json", exclude_none=True)


def _with_unnamed(
    kind: type[Section], unnamed: Sequence[Any], data: Mapping[str, Any]
) -> dict[str, Any]:
    """Arguments without a keyword go to the fields that say `kw_only=False`."""
    keys = [key for key, field in kind.model_fields.items() if field.kw_only is False]
    if len(unnamed) > len(keys):
        but = f" but {' and '.join(keys)}" if keys else ""
        raise TypeError(f"{kind.__name__}() needs a keyword for every argument{but}")
    named = dict(zip(keys, unnamed, strict=False))
    for key in named.keys() & data.keys():
        raise TypeError(f"{kind.__name__}() got {key} twice")
    return named | dict(data)


def _in_plain_words(error: Mapping[str, Any], data: Mapping[str, Any]) -> InputError:
    """One of pydantic's errors, as ours."""
    raised = error.get("ctx", {}).get("error")
    too_large = error["type"] == "too_long" or isinstance(raised, TooLargeError)
    message = ": ".join([*_place_of(error, data), _cause_of(error)])
    return TooLargeError(message) if too_large else InputError(message)


def _place_of(error: Mapping[str, Any], data: Mapping[str, Any]) -> list[str]:
    """An entry of a list goes by its name, as in `bidder 'ann'`, or else by its number."""
    match error["loc"]:
        case (str(key), int(index), *rest) if isinstance(data[key], list | tuple):
            entry = data[key][index]
            name = entry.get("name") if isinstance(entry, dict) else None
            label = repr(name[:60]) if isinstance(name, str) else index + 1
            return [f"{key.removesuffix('s')} {label}", *map(str, rest)]
    return [str(step) for step in error["loc"]]


def _cause_of(error: Mapping[str, Any]) -> str:
    match error["type"]:
        case "value_error":
            return str(error["ctx"]["error"])
        case "missing":
            return "is missing"
        case "too_short":
            return "cannot be empty"
        case "too_long":
            limit = error["ctx"]["max_length"]
            return f"{len(error['input']):,} are more than the limit of {limit:,}"
        case "tuple_type":
            expected = "must be a list"
        case "model_type" | "dict_type":
            expected = "must be a table"
        case _:
            expected = error["msg"].replace("Input should", "must").replace("valid ", "")
            expected = expected.replace("a integer", "a whole number")
    return f"{expected}, got {error['input']!r:.80}"
