"""Labels that tell apart a user's objects of the same name."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from numbers import Real
from types import FunctionType, MethodType
from typing import Any

from scenarios.schema.fields import is_users_own
from sim.reuse.objects import Identifier

_LONGEST_SETTING = 30  # characters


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
    if isinstance(thing, partial):
        return _settings(thing.func)
    if isinstance(thing, FunctionType):
        held = _bound_values(thing)
    else:
        owner = thing.__self__ if isinstance(thing, MethodType) else thing
        held = getattr(owner, "__dict__", {})
    texts = {key: str(value) for key, value in held.items() if isinstance(value, Real | str)}
    return {
        key: text
        for key, text in texts.items()
        if len(text) <= _LONGEST_SETTING and not key.startswith("__")
    }


def _bound_values(function: FunctionType) -> dict[str, object]:
    """Its defaults and its closure, by name."""
    code = function.__code__
    defaults = function.__defaults__ or ()
    defaulted = code.co_varnames[: code.co_argcount][-len(defaults) :]
    values = dict(zip(defaulted, defaults, strict=False))
    values.update(function.__kwdefaults__ or {})
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            values[name] = cell.cell_contents
    return values
