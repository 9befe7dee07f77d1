"""From the bids in a file to a scenario, by the same rules for every format."""

import warnings
from collections.abc import Iterable, Mapping, Sequence

from policies import Bundle, InputError
from scenarios.resolving.defaults import default_endowment
from scenarios.scenario import Scenario


def bundle_or_nothing(resources: Sequence[str], value: float) -> list[Bundle]:
    """A list of all subsets starts with the empty one, which says nothing if it is worth 0."""
    return [Bundle(list(resources), value)] if resources or value != 0 else []


def best_copies(bundles: Sequence[Bundle]) -> list[Bundle]:
    """Each bundle once, at its best value. A worse copy would move all that is derived."""
    best: dict[frozenset[str], int] = {}
    for index, bundle in enumerate(bundles):
        held = frozenset(bundle.resources)
        if held not in best or bundle.value > bundles[best[held]].value:
            best[held] = index
    return [bundles[index] for index in sorted(best.values())]


def scenario_from_bids(
    resources: Iterable[str],
    bids: Mapping[str, Sequence[Bundle]],
    settings: Mapping[str, Mapping[str, float]] | None = None,
) -> Scenario:
    """`settings` has the endowment and money value of those bidders that state them."""
    if not any(bids.values()):
        raise InputError("no bid names a resource")
    if idle := [name for name, bundles in bids.items() if not bundles]:
        others = f" (and {len(idle) - 1:,} more)" if idle[1:] else ""
        warnings.warn(f"bidder {idle[0]!r}{others} wants nothing, and is left out", stacklevel=2)
    bidders = []
    for name, bundles in bids.items():
        if bundles:
            stated = (settings or {}).get(name, {})
            endowment = default_endowment(bundles, stated.get("money_value", 1.0))
            bidders.append(
                {"name": name, "endowment": endowment, **stated, "bundles": best_copies(bundles)}
            )
    return Scenario(resources=[{"name": name} for name in resources], bidders=bidders)
