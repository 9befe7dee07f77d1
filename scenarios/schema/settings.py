"""The settings by which flags and sweeps change a scenario."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, TypeVar

from policies.errors import InputError, at_place, unknown
from scenarios.schema.fields import read_learners
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.items import BY_NAME, with_exceptions, with_items_changed
from scenarios.schema.parts import BidderSpec
from scenarios.schema.rotation import InTurn
from scenarios.schema.shorthand import each_bidder
from scenarios.schema.validation import changed

_MARKET = (
    "rounds", "seed", "tick", "ties", "disclosure", "auction", "resale", "order", "rotation",
    "final_rounds", "efficiency_target", "exploitability_samples", "optimum_seconds",
)  # fmt: skip
_EVERY_BIDDER = ("solver", "learner", "endowment", "money_value", "prior", "redraw", "count")
_EVERY_RESOURCE = ("reserve", "units")
_SIZES = ("bidders", "resources")
_PLAIN = (*_MARKET, *_EVERY_BIDDER, *_EVERY_RESOURCE, *_SIZES)  # the others have a dot

_Holder = TypeVar("_Holder", BidderSpec, PaperGenerator)


@dataclass
class _Grouped:
    """Settings, by what they change."""

    market: dict[str, Any] = field(default_factory=dict)
    every_bidder: dict[str, Any] = field(default_factory=dict)
    every_resource: dict[str, Any] = field(default_factory=dict)
    every_learner: dict[str, Any] = field(default_factory=dict)
    generator: dict[str, Any] = field(default_factory=dict)
    size: dict[str, Any] = field(default_factory=dict)  # how many `bidders` and `resources`
    items: dict[str, Any] = field(default_factory=dict)  # as NAME.KEY


def changes_for(scenario: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """The top-level keys of the scenario that these settings replace."""
    listed = [*scenario["bidders"], *scenario["resources"]]
    grouped = _grouped(settings, {item.name for item in listed})
    if scenario["generator"] is not None:
        return grouped.market | {"generator": _varied_generator(scenario["generator"], grouped)}
    if grouped.generator:
        raise InputError("generator settings need a scenario with a [generator]")
    if "resources" in grouped.size:
        raise InputError(
            "resources: is how many a [generator] draws; where they are listed, set their units"
        )
    bidders = _varied_bidders(scenario["bidders"], grouped)
    resources = scenario["resources"]
    if grouped.every_resource:
        keys = _replacing_exceptions(grouped.every_resource)
        resources = [changed(resource, **keys) for resource in resources]
    resources, bidders = with_items_changed(resources, bidders, grouped.items)
    bidders = [_tuned(bidder, grouped.every_learner) for bidder in bidders]
    return grouped.market | {"bidders": bidders, "resources": resources}


def is_setting(key: str) -> bool:
    return key in _PLAIN or "." in key


def undoes(later: str, earlier: str) -> bool:
    """Whether a setting replaces a narrower one of an earlier call. In one call, both hold."""
    (whole, _, key), (part, _, earlier_key) = later.rpartition("."), earlier.rpartition(".")
    if part == "learner":  # as in learner.weight
        return key == "learner"
    if key != earlier_key or part in ("", "generator"):
        return False
    return whole in ("", "generator") or part.rpartition(" ")[0] == whole  # "slot 2" is of "slot"


def warn_of_no_effect(setting: str, cause: str) -> None:
    warnings.warn(f"the setting {setting} has no effect, since {cause}", stacklevel=2)


def naming_learner(
    scenario: Mapping[str, Any], learner: Any, *, redrawn_too: bool = True
) -> dict[str, Any]:
    """The top-level keys of the scenario, once every bidder that names no learner has this one."""
    with at_place("learner"):
        chosen = read_learners(learner)

    def named(holder: _Holder) -> _Holder:
        keeps_own = "learner" in holder.model_fields_set or (holder.redraw and not redrawn_too)
        return holder if keeps_own else changed(holder, learner=chosen)

    if scenario["generator"] is not None:
        return {"generator": named(scenario["generator"])}
    return {"bidders": [named(bidder) for bidder in scenario["bidders"]]}


def _grouped(settings: Mapping[str, Any], names: Collection[str]) -> _Grouped:
    """Among the `names` of the listed bidders and resources may well be "generator"."""
    grouped = _Grouped()
    for key, value in settings.items():
        name, _, last = key.rpartition(".")
        if name in names and last in BY_NAME:
            grouped.items[key] = value
        elif key.startswith("learner."):
            grouped.every_learner[key.removeprefix("learner.")] = value
        elif key.startswith("generator."):
            grouped.generator[key.removeprefix("generator.")] = value
        elif key in _MARKET:
            grouped.market[key] = value
        elif key in _EVERY_BIDDER:
            grouped.every_bidder[key] = value
        elif key in _EVERY_RESOURCE:
            grouped.every_resource[key] = value
        elif key in _SIZES:
            grouped.size[key] = value
        elif name:
            grouped.items[key] = value
        else:
            dotted = ["learner.SETTING", "generator.KEY", "NAME.KEY"]
            raise InputError(unknown("setting", key, [*_PLAIN, *dotted]))
    return grouped


def _replacing_exceptions(keys: Mapping[str, Any]) -> dict[str, Any]:
    """What is set for all also replaces what was set for one."""
    return {BY_NAME[key]: None for key in keys if key in BY_NAME} | dict(keys)


def _varied_generator(generator: PaperGenerator, grouped: _Grouped) -> PaperGenerator:
    shared = grouped.every_bidder | grouped.every_resource
    for key in "count", "units":
        if key in shared:
            raise InputError(f"{key}: is for listed bidders and resources, not for a generator")
    for key in grouped.generator.keys() & (shared | grouped.size).keys():
        warn_of_no_effect(f"generator.{key}", f"{key} is set too")
    keys = _replacing_exceptions(grouped.generator | shared) | grouped.size
    generator = with_exceptions(changed(generator, **keys), grouped.items)
    if generator.learners and grouped.every_learner:
        learners = generator.learners.items()
        tuned = {name: _with_settings(own, grouped.every_learner) for name, own in learners}
        generator = changed(generator, learners=tuned)
    return _tuned(generator, grouped.every_learner)


def _varied_bidders(bidders: Sequence[BidderSpec], grouped: _Grouped) -> list[BidderSpec]:
    keys = dict(grouped.every_bidder)
    if "prior" in keys:
        keys["priors"] = {}  # or these would come before it
    if keys:
        bidders = [changed(bidder, **keys) for bidder in bidders]
    if grouped.size:
        if "count" in keys and len(bidders) == 1:
            warn_of_no_effect("count", "bidders is set too")
        bidders = _so_many(bidders, grouped.size["bidders"])
    return list(bidders)


def _so_many(bidders: Sequence[BidderSpec], kept: Any) -> list[BidderSpec]:
    if len(bidders) == 1 and "count" in bidders[0].model_fields_set:
        return [changed(bidders[0], count=kept)]
    everyone = list(each_bidder(bidders))
    if kept not in range(1, len(everyone) + 1):
        raise InputError(f"bidders: must be from 1 to the {len(everyone)} listed, got {kept!r}")
    return everyone[: int(kept)]


def _tuned(holder: _Holder, settings: Mapping[str, Any]) -> _Holder:
    return changed(holder, learner=_with_settings(holder.learner, settings)) if settings else holder


def _with_settings(learner: Any, settings: Mapping[str, Any]) -> Any:
    if isinstance(learner, InTurn):
        return InTurn(tuple(_with_settings(kind, settings) for kind in learner.kinds))
    known = [each.name for each in fields(learner)] if is_dataclass(learner) else []
    for setting in settings:
        if setting not in known:
            raise InputError(unknown(f"{type(learner).__name__} setting", setting, known))
    return replace(learner, **settings)


def typed(word: str) -> int | float | str:
    """A setting's value from its text."""
    for kind in int, float:
        try:
            return kind(word)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(word.strip().lower(), word.strip())
