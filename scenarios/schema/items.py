"""Settings for one bidder or resource, written NAME.KEY, as in `fuel.reserve`."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import inf
from numbers import Real
from typing import Any

from policies.errors import InputError, at_place, unknown
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.parts import BidderSpec, Resource, with_values_scaled
from scenarios.schema.shorthand import each_bidder, numbered
from scenarios.schema.validation import changed

# For each KEY, the key under which a table holds such values by name.
BY_NAME = {
    "reserve": "reserves",
    "solver": "solvers",
    "learner": "learners",
    "endowment": "endowments",
    "money_value": "money_values",
    "value_scale": "value_scales",
}


def is_factor(setting: str) -> bool:
    """Whether it multiplies what is there, and so does not replace an earlier one."""
    return setting.endswith(".value_scale")


def with_exceptions(generator: PaperGenerator, settings: Mapping[str, Any]) -> PaperGenerator:
    """Its bidders and resources are not drawn yet, so it keeps their settings by name."""
    for setting, value in settings.items():
        with at_place(setting):
            name, key = _name_and_key(setting)
            so_far = getattr(generator, BY_NAME[key]) or {}
            if is_factor(setting):
                value = so_far.get(name, 1.0) * _checked_factor(value)
            generator = changed(generator, **{BY_NAME[key]: so_far | {name: value}})
    return generator


def with_items_changed(
    resources: Sequence[Resource], bidders: Sequence[BidderSpec], settings: Mapping[str, Any]
) -> tuple[list[Resource], list[BidderSpec]]:
    resources, bidders = list(resources), list(bidders)
    # So that "slot 2" comes after "slot", and is not undone by it.
    for setting in sorted(settings, key=lambda setting: len(setting.rpartition(".")[0])):
        with at_place(setting):
            name, key = _name_and_key(setting)
            if key == "reserve":
                resources = _with_reserve(resources, name, settings[setting])
            elif is_factor(setting):
                scale = partial(with_values_scaled, factor=_checked_factor(settings[setting]))
                bidders = _with_one_changed(bidders, name, scale)
            else:
                change = partial(changed, **{key: settings[setting]})
                bidders = _with_one_changed(bidders, name, change)
    return resources, bidders


def _name_and_key(setting: str) -> tuple[str, str]:
    name, _, key = setting.rpartition(".")
    if key not in BY_NAME:
        raise InputError(unknown("setting of one bidder or resource", key, BY_NAME))
    return name, key


def _checked_factor(factor: Any) -> float:
    if isinstance(factor, bool) or not isinstance(factor, Real) or not 0 <= float(factor) < inf:
        raise InputError(f"must be a number from 0 up, got {factor!r:.60}")
    return float(factor)


def _with_reserve(resources: list[Resource], name: str, reserve: Any) -> list[Resource]:
    """The name is that of a resource, or of one of its lots."""
    for place, resource in enumerate(resources):
        if name == resource.name:
            new = changed(resource, reserve=reserve, reserves=None)
        elif name in numbered(resource.name, resource.units):
            new = changed(resource, reserves=(resource.reserves or {}) | {name: reserve})
        else:
            continue
        return [*resources[:place], new, *resources[place + 1 :]]
    raise InputError(unknown("resource", name, [resource.name for resource in resources]))


def _with_one_changed(
    bidders: list[BidderSpec], name: str, change: Callable[[BidderSpec], BidderSpec]
) -> list[BidderSpec]:
    """The name is that of an entry, or of one of its `count`, who are then listed one by one."""
    for place, entry in enumerate(bidders):
        if name == entry.name:
            new = [change(entry)]
        elif name in numbered(entry.name, entry.count):
            new = [change(b) if b.name == name else b for b in each_bidder([entry])]
        else:
            continue
        return [*bidders[:place], *new, *bidders[place + 1 :]]
    raise InputError(unknown("bidder", name, [bidder.name for bidder in bidders]))
