"""Which of a user's Python objects a piece of work uses, and how to tell them from others."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from scenarios.schema.rotation import InTurn
from scenarios.schema.stand_ins import PythonObject, name_of
from scenarios.schema.validation import Section
from sim.reuse.dependencies import Dependencies, dependencies_of
from sim.reuse.fingerprints import OpaqueError, fingerprint
from sim.reuse.stored_names import is_internal


class Identity(NamedTuple):
    digest: str | None  # None if it cannot be established
    why_unverifiable: str | None = None

    def to_data(self) -> dict[str, str | None]:
        return {"digest": self.digest, "doubt": self.why_unverifiable}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Identity":
        return cls(data["digest"], data["doubt"])


class _Known(NamedTuple):
    thing: object  # kept, so that no other object takes its `id`
    identity: Identity
    covered: Sequence[object] = ()


class Identifier:
    """Takes each object as it is when first seen, so use it before any of them has run."""

    def __init__(self) -> None:
        self._known: dict[int, _Known] = {}
        self._dependencies: dict[
            frozenset[int], Dependencies
        ] = {}  # a study asks once for each job

    def of(self, things: Iterable[object]) -> Identity:
        digest = hashlib.sha256()
        for thing in things:
            identity = self._look_up(thing).identity
            if identity.digest is None:
                return identity
            digest.update(identity.digest.encode())
        return Identity(digest.hexdigest()[:32])

    def covers_internals(self, things: Iterable[object]) -> bool:
        """Whether they hold something of ours, such as a `Policy`, that a release may rearrange."""
        return any(map(is_internal, self._covered(things)))

    def dependencies(self, things: Sequence[object]) -> Dependencies:
        """What their code can depend on, beyond their fingerprint."""
        key = frozenset(map(id, things))
        if key not in self._dependencies:
            self._dependencies[key] = dependencies_of(self._covered(things))
        return self._dependencies[key]

    def _covered(self, things: Iterable[object]) -> Iterator[object]:
        distinct = {id(thing): thing for thing in things}  # many bidders may share one
        for thing in distinct.values():
            yield from self._look_up(thing).covered

    def _look_up(self, thing: object) -> _Known:
        if id(thing) not in self._known:
            self._known[id(thing)] = _identify(thing)
        return self._known[id(thing)]


def _identify(thing: object) -> _Known:
    if isinstance(thing, PythonObject):
        return _Known(thing, Identity(None, f"{thing} is only a name that was read from a file"))
    try:
        found = fingerprint(thing)
    except OpaqueError as error:
        return _Known(thing, Identity(None, f"{name_of(thing)} {error}"))
    return _Known(thing, Identity(found.digest), found.covered)


def _is_name(data: object) -> bool:
    return isinstance(data, dict) and len(data) == 1 and isinstance(data.get("python"), str)


def python_objects(source: Any, data: Any) -> Iterator[object]:
    """The objects in a scenario that `data`, its plain form, holds only by name."""
    if _is_name(data):
        yield source
    elif isinstance(source, Section | Mapping) and isinstance(data, dict):
        for key, inner in dict(source).items():
            yield from python_objects(inner, data.get(key))
    elif isinstance(source, InTurn):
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
