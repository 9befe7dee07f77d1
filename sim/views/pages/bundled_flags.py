"""Recognising a scenario as a bundled one with some settings changed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from policies import Gaussian, InputError
from scenarios import PaperGenerator, ResolvedScenario, Scenario
from scenarios.formats.toml_reader import read_toml
from scenarios.loading import bundled
from scenarios.scenario import holders
from scenarios.schema.fields import learner_label, solver_label
from scenarios.schema.settings import typed
from scenarios.schema.validation import to_data
from sim.views.pages.page import Command

_PARTS = ("description", "generator", "resources", "bidders")
_OF_BIDDERS: dict[str, Callable[[Any], str]] = {
    "solver": solver_label,
    "learner": learner_label,
    "endowment": str,
    "money_value": str,
}


class Bundled(NamedTuple):
    name: str
    settings: dict[str, str]  # as a command takes them


def as_bundled(scenario: Scenario, command: Command) -> Bundled | None:
    """The bundled scenario and the settings that give exactly this scenario, if any are found.

    The settings are a guess, and are then tried as the command would use them. For a study, it is
    not enough that they give the same market for one seed.
    """
    for name, text in bundled().items():
        base = read_toml(text)
        if base.description != scenario.description:
            continue
        base = command.with_defaults(base)
        for settings in _guesses(base, scenario):
            with suppress(InputError):
                made = base.vary(**{key: _read(key, word) for key, word in settings.items()})
                if to_data(made.resolve() if command.resolves else made) == to_data(scenario):
                    return Bundled(name, settings)
    return None


def _guesses(base: Scenario, wanted: Scenario) -> Iterator[dict[str, str]]:
    settings = {
        key: str(value)
        for key, value in wanted
        if key not in _PARTS and value != getattr(base, key)
    }
    resolved = isinstance(wanted, ResolvedScenario)
    before = base.resolve() if resolved else base
    if resolved and wanted.tick == before.tick and base.tick is None:
        del settings["tick"]
    if wanted.generator and base.generator:
        for key in PaperGenerator.model_fields.keys() - {*_OF_BIDDERS, "prior"}:
            value = getattr(wanted.generator, key)
            if value != getattr(base.generator, key):
                settings[f"generator.{key}"] = str(value)
    elif _count(wanted) != _count(before):
        settings["bidders"] = str(_count(wanted))
    for key, write in (_OF_BIDDERS | {"prior": _write_prior}).items():
        old, new = ([write(getattr(h, key)) for h in holders(each)] for each in (before, wanted))
        if new != (old * len(new))[: len(new)]:
            settings[key] = "+".join(dict.fromkeys(new))
    reserve = max((resource.reserve for resource in wanted.resources), default=0)
    if reserve:
        settings["reserve"] = str(reserve)
    settings = {key: _tidy(word) for key, word in sorted(settings.items())}
    yield settings
    if resolved:  # which has its auctions in order already
        yield from (settings | {"order": order} for order in ("reversed", "shuffled"))


def _count(scenario: Scenario) -> int:
    return sum(bidder.count for bidder in scenario.bidders)


def _write_prior(prior: Gaussian | None) -> str:
    return "" if prior is None else f"{_tidy(str(prior.mean))},{_tidy(str(prior.sd))}"


def _tidy(word: str) -> str:
    if word in ("True", "False"):
        return word.lower()
    return word.removesuffix(".0") if isinstance(typed(word), float) else word


def _read(key: str, word: str) -> Any:
    if key == "prior":
        return dict(zip(("mean", "sd"), map(typed, word.split(",")), strict=False))
    return typed(word)


def as_flags(settings: dict[str, str], own_flags: Sequence[str]) -> list[str]:
    pairs = (
        (f"--{key}", word) if key in own_flags else ("--set", f"{key}={word}")
        for key, word in settings.items()
    )
    return [word for pair in pairs for word in pair]
