"""The settings by which flags and sweeps change a scenario."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from policies.errors import InputError, unknown
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.parts import BidderSpec
from scenarios.schema.rotation import Deal
from scenarios.schema.shorthand import each_bidder
from scenarios.schema.validation import changed

_MARKET = (
    "rounds", "seed", "tick", "ties", "disclosure", "auction", "resale", "order", "rotation",
    "final_rounds", "exploitability_samples", "optimum_seconds",
)  # fmt: skip
_EVERY_BIDDER = ("solver", "learner", "endowment", "money_value", "prior", "redraw", "count")
_EVERY_RESOURCE = ("reserve", "units")

_Holder = TypeVar("_Holder", BidderSpec, PaperGenerator)


def changes_for(scenario: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """The top-level keys of the scenario that these settings replace."""
    groups: dict[str, dict[str, Any]] = defaultdict(dict)
    for key, value in settings.items():
        group, dot, rest = key.partition(".")
        if dot and group in ("learner", "generator"):
            groups[group][rest] = value
        elif key in _MARKET:
            groups["market"][key] = value
        elif key in _EVERY_BIDDER:
            groups["bidder"][key] = value
        elif key in _EVERY_RESOURCE:
            groups["resource"][key] = value
        elif key != "bidders":
            known = [*_MARKET, *_EVERY_BIDDER, *_EVERY_RESOURCE, "bidders"]
            raise InputError(unknown("setting", key, [*known, "learner.SETTING", "generator.KEY"]))

    if scenario["generator"] is not None:
        for key in settings.keys() & {"count", "units"}:
            raise InputError(f"{key}: is for listed bidders and resources, not for a generator")
        count = {"bidders": settings["bidders"]} if "bidders" in settings else {}
        keys = groups["generator"] | groups["bidder"] | groups["resource"] | count
        generator = changed(scenario["generator"], **keys)
        return groups["market"] | {"generator": _tuned(generator, groups["learner"])}

    if groups["generator"]:
        raise InputError("generator settings need a scenario with a [generator]")
    bidders, resources = scenario["bidders"], scenario["resources"]
    if "prior" in settings:
        groups["bidder"]["priors"] = {}
    if groups["bidder"]:
        bidders = [changed(bidder, **groups["bidder"]) for bidder in bidders]
    if groups["resource"]:
        resources = [changed(resource, **groups["resource"]) for resource in resources]
    if "bidders" in settings:
        bidders = _so_many(bidders, settings["bidders"])
    tuned = [_tuned(bidder, groups["learner"]) for bidder in bidders]
    return groups["market"] | {"bidders": tuned, "resources": resources}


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
    if isinstance(learner, Deal):
        return Deal(tuple(_with_settings(kind, settings) for kind in learner.kinds))
    known = [field.name for field in fields(learner)] if is_dataclass(learner) else []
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
