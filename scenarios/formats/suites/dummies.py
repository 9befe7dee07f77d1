"""From bids with dummy goods to bidders, keeping every exclusion.

Any bids can win together unless they share a good, real or dummy. Bids that dummy goods link,
directly or through other bids, are taken as one bidder's. Its bundles are the sets of those bids
that can win together, so the best allocation is the file's, and no dummy good needs to be sold.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

from policies import Bundle
from scenarios.formats.bids import combinations
from scenarios.schema.limits import MAX_BUNDLES, MAX_BUNDLES_EACH


@dataclass(frozen=True)
class Bid:
    line: int
    bundle: Bundle
    dummies: tuple[int, ...]


def bidders_from(bids: Sequence[Bid]) -> tuple[list[list[Bundle]], list[str]]:
    """Each bidder's bundles, and the names of any dummy goods that have to be sold."""
    bidders: list[list[Bundle]] = []
    tangled: list[Bid] = []
    spare = MAX_BUNDLES - len(bids)
    for group in _linked_groups(bids):
        bundles = _combinations(group, limit=min(MAX_BUNDLES_EACH, len(group) + spare))
        if bundles is None:
            tangled += group
        else:
            bidders.append(bundles)
            spare -= len(bundles) - len(group)
    more, sold = _selling_dummies(tangled)
    if sold:
        warnings.warn(
            f"line {tangled[0].line}: the bids that dummy goods link to this one combine in too "
            f"many ways for one bidder, so {len(sold):,} dummy goods are auctioned as resources "
            f"({sold[0]}, ...); the optimum is exact, but prices and revenue include those sales",
            stacklevel=2,
        )
    return bidders + more, sold


def _linked_groups(bids: Sequence[Bid]) -> list[list[Bid]]:
    """The groups, and the bids within each, are in the file's order."""
    holders: dict[int, list[int]] = {}
    for index, bid in enumerate(bids):
        for dummy in bid.dummies:
            holders.setdefault(dummy, []).append(index)
    groups = []
    placed: set[int] = set()
    for first in range(len(bids)):
        members, waiting = [], [first]
        while waiting:
            index = waiting.pop()
            if index not in placed:
                placed.add(index)
                members.append(index)
                for dummy in bids[index].dummies:
                    waiting += holders.pop(dummy, [])
        if members:
            groups.append([bids[index] for index in sorted(members)])
    return groups


def _combinations(group: Sequence[Bid], limit: int) -> list[Bundle] | None:
    """A bundle for each set of bids that can win together, or None if there are too many."""
    if set(group[0].dummies).intersection(*(bid.dummies for bid in group)):
        return [bid.bundle for bid in group]
    return combinations([(bid.bundle, bid.dummies) for bid in group], limit)


def _selling_dummies(bids: Sequence[Bid]) -> tuple[list[list[Bundle]], list[str]]:
    """A dummy good that is the lowest of all its bids marks a bidder. The others are sold."""
    sold = {dummy for bid in bids for dummy in bid.dummies[1:]}
    bidders: dict[int, list[Bundle]] = {}
    for bid in bids:
        resources = [*bid.bundle.resources, *(f"d{each}" for each in bid.dummies if each in sold)]
        bidders.setdefault(bid.dummies[0], []).append(Bundle(resources, bid.bundle.value))
    return list(bidders.values()), [f"d{dummy}" for dummy in sorted(sold)]
