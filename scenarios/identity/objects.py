"""Which of a user's Python objects a piece of work uses, and how to tell them from others."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from numbers import Real
from types import FunctionType, MethodType
from typing import Any, NamedTuple

from scenarios.identity.fingerprints import OpaqueError, fingerprint
from scenarios.schema.fields import is_users_own
from scenarios.schema.rotation import Deal
from scenarios.schema.stand_ins import PythonObject, name_of
from scenarios.schema.validation import Table


class Identity(NamedTuple):
    digest: str | None  # None if it cannot be established
    doubt: str | None = None  # why not


class Identifier:
    """Takes each object as it is when first seen, so use it before any of them has run."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Identity, object]] = {}

    def of(self, things: Iterable[object]) -> Identity:
        digest = hashlib.sha256()
        for thing in things:
            if id(thing) not in self._known:
                self._known[id(thing)] = _identify(thing), thing
            identity, _ = self._known[id(thing)]
            if identity.digest is None:
                return identity
            digest.update(identity.digest.encode())
        return Identity(digest.hexdigest()[:32])


def _identify(thing: object) -> Identity:
    if isinstance(thing, PythonObject):
        return Identity(None, f"{thing} is only a name that was read from a file")
    try:
        return Identity(fingerprint(thing))
    except OpaqueError as error:
        return Identity(None, f"{name_of(thing)} {error}")


def _is_name(data: object) -> bool:
    return isinstance(data, dict) and len(data) == 1 and isinstance(data.get("python"), str)


def python_objects(source: Any, data: Any) -> Iterator[object]:
    """The objects in a scenario that `data`, its plain form, holds only by name."""
    if _is_name(data):
        yield source
    elif isinstance(source, Table | Mapping) and isinstance(data, dict):
        for key, inner in dict(source).items():
            yield from python_objects(inner, data.get(key))
    elif isinstance(source, Deal):
        yield from python_objects(source.kinds, data)
    elif isinstance(source, tuple) and isinstance(data, list):
        for inner, item in zip(source, data, strict=True):
            yield from python_objects(inner, item)


def without_names(data: Any) -> Any:
    """A name may be a `repr`, which can differ between processes where a fingerprint does not."""
    if _is_name(data):
        return {"python": ""}
    if isinstance(data, dict):
        return {key: without_names(item) for key, item in data.items()}
    return [without_names(item) for item in data] if isinstance(data, list) else data


def told_apart(things: Sequence[object], labels: Sequence[Any]) -> list[Any]:
    """The labels, with something added where a user's different objects would share one."""
    places: dict[Any, list[int]] = defaultdict(list)
    for place, label in enumerate(labels):
        places[label].append(place)
    distinct, identifier = list(labels), Identifier()
    for label, sharing in places.items():
        if len(sharing) == 1 or not any(is_users_own(things[place]) for place in sharing):
            continue
        keys = {
            place: identifier.of([things[place]]).digest or id(things[place]) for place in sharing
        }
        kinds = {key: things[place] for place, key in keys.items()}
        if len(kinds) > 1:
            endings = dict(zip(kinds, _endings(list(kinds.values())), strict=True))
            for place in sharing:
                if is_users_own(things[place]):
                    distinct[place] = f"{label}{endings[keys[place]]}"
    return distinct


def _endings(things: Sequence[object]) -> list[str]:
    """The settings in which they differ or, failing that, their places in the list."""
    settings = [_settings(thing) for thing in things]
    endings = []
    for own in settings:
        differing = [key for key in own if any(own[key] != other.get(key) for other in settings)]
        pairs = ", ".join(f"{key}={own[key]}" for key in differing)
        endings.append(f"({pairs})" if pairs else "")
    if len(set(endings)) == len(endings) and all(endings):
        return endings
    return [f" #{number}" for number in range(1, len(things) + 1)]


def _settings(thing: object) -> dict[str, str]:
    """The numbers and short texts that a function closes over, or that an object holds."""
    found: dict[str, object] = {}
    if isinstance(thing, partial):
        return _settings(thing.func)
    if isinstance(thing, FunctionType):
        code = thing.__code__
        arguments = reversed(code.co_varnames[: code.co_argcount])
        found |= reversed(list(zip(arguments, reversed(thing.__defaults__ or ()), strict=False)))
        found |= thing.__kwdefaults__ or {}
        for name, cell in zip(code.co_freevars, thing.__closure__ or (), strict=True):
            with suppress(ValueError):  # not yet assigned
                found[name] = cell.cell_contents
    else:
        found |= getattr(thing.__self__ if isinstance(thing, MethodType) else thing, "__dict__", {})
    plain = {key: str(value) for key, value in found.items() if isinstance(value, Real | str)}
    return {key: text for key, text in plain.items() if len(text) <= 30 and key[:2] != "__"}
