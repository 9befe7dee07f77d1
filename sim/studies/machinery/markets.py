"""The markets of a sweep: from one scenario, from several, or from a user's function."""

import inspect
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeGuard

from policies.errors import InputError, at_place
from scenarios import Scenario
from scenarios.loading import Source, load
from scenarios.schema.settings import is_setting
from scenarios.schema.validation import changed
from sim.studies.machinery.jobs import require_distinct
from sim.studies.machinery.labels import describe

MarketMaker = Callable[..., Source]  # of a seed, and of any settings of its own
MarketSource = Source | MarketMaker
MarketSources = MarketSource | Sequence[MarketSource] | Mapping[str, MarketSource]


def by_name(sources: MarketSources) -> dict[str, Scenario | MarketMaker]:
    """Files are read. A mapping gives the names itself."""
    if not isinstance(sources, Mapping):
        listed: list[Any] = list(sources) if is_several(sources) else [sources]
        labels = names_for(listed)
        require_distinct("scenario", labels)
        sources = dict(zip(labels, listed, strict=True))
    require_distinct("scenario", [str(name) for name in sources])
    return {str(name): each if callable(each) else load(each) for name, each in sources.items()}


def is_several(sources: object) -> TypeGuard[Collection[Any]]:
    return isinstance(sources, Mapping | Sequence) and not isinstance(sources, str)


def names_for(sources: Sequence[Any]) -> list[str]:
    """Their own names. Where those are shared, a file goes by its path, and others by number."""
    own = [_own_name(each) for each in sources]
    names = []
    for number, (source, name) in enumerate(zip(sources, own, strict=True), 1):
        if own.count(name) > 1:
            name = (
                os.fspath(source) if isinstance(source, str | os.PathLike) else f"{name} #{number}"
            )
        names.append(name)
    return names


def _own_name(source: Any) -> str:
    if isinstance(source, str | os.PathLike):
        return Path(source).name
    if not isinstance(source, Scenario) and not callable(source):
        raise InputError(f"a sweep takes scenarios, files or functions, got {source!r:.60}")
    return getattr(source, "name", "") or getattr(source, "__name__", "scenario")


def markets_from(
    source: Scenario | MarketMaker, settings: Mapping[str, Any], seeds: Sequence[int]
) -> list[Scenario]:
    """One for each seed."""
    if isinstance(source, Scenario):
        varied = source.vary(**settings)
        return [changed(varied, seed=seed) for seed in seeds]
    own = {key: value for key, value in settings.items() if _takes(source, key)}
    ours = {key: value for key, value in settings.items() if key not in own}
    try:
        inspect.signature(source).bind(0, **own)
    except TypeError as error:
        cause = f"cannot be called with a seed and the settings in `vary`: {error}"
        raise InputError(f"{_own_name(source)} {cause}") from None
    markets = []
    for seed in seeds:
        with at_place(describe({"seed": seed})):
            made = source(seed, **own)
            if not isinstance(made, Scenario | str | os.PathLike):
                raise InputError(f"{_own_name(source)} must return a Scenario, got {made!r:.60}")
            markets.append(load(made).vary(**ours, seed=seed))
    return markets


def _takes(function: MarketMaker, key: str) -> bool:
    """The keys that it names; and with `**settings`, also those that are none of ours."""
    parameters = inspect.signature(function).parameters.values()
    if any(each.name == key and each.kind != each.VAR_KEYWORD for each in parameters):
        return True
    return any(each.kind == each.VAR_KEYWORD for each in parameters) and not is_setting(key)
