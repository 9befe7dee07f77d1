"""The settings by which flags and sweeps change a scenario."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from policies.errors import InputError, unknown
from scenarios.generator import PaperGenerator
from scenarios.parts import BidderSpec
from scenarios.validation import changed

_MARKET = ("rounds", "seed", "tick", "ties", "disclosure", "auction", "order", "optimum_seconds")
_EVERY_BIDDER = ("solver", "learner", "endowment", "money_value", "prior")

_Holder = TypeVar("_Holder", BidderSpec, PaperGenerator)


def changes_for(scenario: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """The top-level keys of the scenario that these settings replace."""
    groups: dict[str, dict[str, Any]] = {"market": {}, "bidder": {}, "learner": {}, "generator": {}}
    for key, value in settings.items():
        group, dot, rest = key.partition(".")
        if dot and group in ("learner", "generator"):
            groups[group][rest] = value
        elif key in _MARKET:
            groups["market"][key] = value
        elif key in _EVERY_BIDDER:
            groups["bidder"][key] = value
        elif key != "bidders":
            known = [*_MARKET, *_EVERY_BIDDER, "bidders", "learner.SETTING", "generator.KEY"]
            raise InputError(unknown("setting", key, known))

    if scenario["generator"] is not None:
        count = {"bidders": settings["bidders"]} if "bidders" in settings else {}
        generator = changed(scenario["generator"], **groups["generator"] | groups["bidder"] | count)
        return groups["market"] | {"generator": _tuned(generator, groups["learner"])}

    if groups["generator"]:
        raise InputError("generator settings need a scenario with a [generator]")
    bidders = scenario["bidders"]
    kept = settings.get("bidders", len(bidders))
    if kept not in range(1, len(bidders) + 1):
        raise InputError(f"bidders: must be from 1 to the {len(bidders)} listed, got {kept!r}")
    if "prior" in settings:
        groups["bidder"]["priors"] = {}
    if groups["bidder"]:
        bidders = [changed(bidder, **groups["bidder"]) for bidder in bidders]
    tuned = [_tuned(bidder, groups["learner"]) for bidder in bidders[: int(kept)]]
    return groups["market"] | {"bidders": tuned}


def _tuned(holder: _Holder, settings: Mapping[str, Any]) -> _Holder:
    if not settings:
        return holder
    learner: Any = holder.learner
    known = [field.name for field in fields(learner)] if is_dataclass(learner) else []
    for setting in settings:
        if setting not in known:
            raise InputError(unknown(f"{type(learner).__name__} setting", setting, known))
    return changed(holder, learner=replace(learner, **settings))
