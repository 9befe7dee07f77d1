"""From the bids in a file to a scenario, by the same rules for every format."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from policies import Bundle, InputError, TooLargeError
from policies.errors import at_place
from scenarios.scenario import Scenario
from scenarios.schema.limits import MAX_BUNDLES, MAX_BUNDLES_EACH
from scenarios.schema.validation import DERIVED


def bundle_or_nothing(resources: Sequence[str], value: float) -> list[Bundle]:
    """A list of all subsets starts with the empty one, which says nothing if it is worth 0."""
    return [Bundle(list(resources), value)] if resources or value != 0 else []


def _best_copies(bundles: Sequence[Bundle]) -> list[Bundle]:
    """Each bundle once, at its best value. A worse copy would move all that is derived."""
    best: dict[tuple[str, ...], int] = {}
    for index, bundle in enumerate(bundles):
        held = tuple(sorted(bundle.resources))
        if held not in best or bundle.value > bundles[best[held]].value:
            best[held] = index
    return [bundles[index] for index in sorted(best.values())]


def combinations(bids: Sequence[tuple[Bundle, Sequence[int]]], limit: int) -> list[Bundle] | None:
    """A bundle for each set of bids that can win together, worth their sum. None past the limit.

    A bid is a bundle and its dummy goods. Bids that share a resource or a dummy exclude each other.
    """
    found: list[tuple[frozenset[str | int], list[Bundle]]] = [(frozenset(), [])]
    for bundle, dummies in bids:
        needs = frozenset[str | int]([*bundle.resources, *dummies])
        found += [
            (taken | needs, [*parts, bundle]) for taken, parts in found if taken.isdisjoint(needs)
        ]
        if len(found) - 1 > limit:
            return None
    return [
        Bundle(
            [name for part in parts for name in part.resources],
            math.fsum(part.value for part in parts),
        )
        for _, parts in found[1:]
    ]


def scenario_from_bids(
    resources: Iterable[str],
    bids: Mapping[str, Sequence[Bundle]],
    settings: Mapping[str, Mapping[str, float]] | None = None,
    *,
    additive: bool = False,
) -> Scenario:
    """A bidder's bids are alternatives, unless they are `additive`.

    `settings` has the endowment and money value of those bidders that state them.
    """
    if not any(bids.values()):
        raise InputError("no bid names a resource")
    idle = [name for name, bundles in bids.items() if not bundles]
    if idle:
        others = f" (and {len(idle) - 1:,} more)" if idle[1:] else ""
        warnings.warn(f"bidder {idle[0]!r}{others} wants nothing, and is left out", stacklevel=2)
    bidders = []
    combined = 0
    for name, bundles in bids.items():
        if not bundles:
            continue
        with at_place(f"bidder {name!r}"):
            valuation = _added_up(bundles) if additive else {"bundles": _best_copies(bundles)}
        combined += len(valuation.get("bundles", ()))
        if combined > MAX_BUNDLES:
            raise TooLargeError(f"there are more bundles than the limit of {MAX_BUNDLES:,}")
        stated = (settings or {}).get(name, {})
        bidders.append({"name": name, "endowment": DERIVED, **stated, **valuation})
    return Scenario(resources=[{"name": name} for name in resources], bidders=bidders)


def _added_up(bundles: Sequence[Bundle]) -> dict[str, Any]:
    """The keys that state the values of a bidder who may win any bids that share no resource."""
    if all(len(bundle.resources) == 1 for bundle in bundles):
        return {"additive": {name: each.value for each in bundles for name in each.resources}}
    sums = combinations([(bundle, ()) for bundle in bundles], MAX_BUNDLES_EACH)
    if sums is None:
        raise TooLargeError(
            f"its {len(bundles):,} bundles add up in more ways than the limit of "
            f"{MAX_BUNDLES_EACH:,}; give it fewer, or only bundles of one resource"
        )
    return {"bundles": _best_copies(sums)}
