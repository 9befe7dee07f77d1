"""The equilibrium bids of one first-price auction, given what each bidder has at stake."""

from collections.abc import Sequence

import numpy as np

from policies.arrays import Floats, Ints
from sim.theory.private.kernels import Auction, equilibrium_path
from sim.theory.private.sale import Kind

_COST_POINTS = 1025


def first_price_bids(
    kinds: Sequence[Kind],
    *,
    reserve: float,
    fields: Ints,
    weights: Floats,
    values: Floats,
    stakes: Floats,
) -> Floats:
    """(kinds, knots) in money.

    Args:
        fields: (fields, kinds) each possible count of bidders, by kind.
        weights: (fields,) the chance of each.
        values: (kinds, knots) increasing to the highest that is in the auction.
        stakes: (kinds, knots) what winning is worth at those values, in utility.
    """
    limits, ranks = np.empty_like(stakes), np.empty_like(stakes)
    for index, kind in enumerate(kinds):
        limits[index] = np.maximum(kind.costs.price_for(stakes[index]), reserve)
        shares = kind.values.share_below(values[index])
        ranks[index] = shares / shares[-1]
    floor = limits.min()  # nobody bids less than the lowest limit of all
    if limits.max() - floor <= 1e-9 * limits.max():
        return np.full_like(limits, floor)

    prices = np.linspace(floor, limits.max(), _COST_POINTS)
    auction = Auction(
        fields=fields.astype(float),
        weights=np.ascontiguousarray(weights),
        ranks=ranks,
        stakes=np.ascontiguousarray(stakes),
        prices=prices,
        costs=np.array([kind.costs.of(prices) for kind in kinds]),
    )
    path_bids, path_ranks = equilibrium_path(auction)
    bids = np.empty_like(limits)
    for index in range(len(kinds)):
        raises = _read_off(
            path_raises=path_bids - floor,
            path_ranks=path_ranks[:, index],
            ranks=ranks[index],
            rooms=limits[index] - floor,
        )
        bids[index] = floor + raises
    return bids


def _read_off(*, path_raises: Floats, path_ranks: Floats, ranks: Floats, rooms: Floats) -> Floats:
    """By how much each rank outbids the floor. Its room is the most that it would."""
    # Above and below a kind's own bids, its rank stands still along the path.
    last = int(path_ranks.argmin())
    first = min(int(np.count_nonzero(path_ranks == 1)) - 1, last)
    path_raises, path_ranks = path_raises[first : last + 1], path_ranks[first : last + 1]
    on_path = np.interp(ranks, path_ranks[::-1], path_raises[::-1])

    # Those below the path's end all but never win. They shade as the last one on it does.
    last_room = np.interp(path_ranks[-1], ranks, rooms)
    shading = path_raises[-1] / last_room if last_room > path_raises[-1] else 1.0
    return np.minimum(np.where(ranks > path_ranks[-1], on_path, shading * rooms), rooms)
