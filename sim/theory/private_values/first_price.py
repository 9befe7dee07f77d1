"""The equilibrium bids of one first-price auction, given what each bidder has at stake.

`kernels.descend` traces them downward from a top bid, which is found by bisection. From too high a
one, bids run into the bidders' stakes. From too low a one, they reach the floor too soon.

Where one bidder's stakes all lie above a rival's lowest, no winning bid comes near the floor. That
bidder's lowest type then just earns what it is *assured* of by rivals who bid their whole stake s:

    assured = max over b of (its own lowest s − cost(b)) · P(no rival's s is worth more than b).

A path that leaves it more than that began too low.
"""

from collections.abc import Sequence

import numpy as np

from policies.arrays import Floats, Ints
from sim.theory.private_values.kernels import MOST_STEPS, StakedAuction, descend
from sim.theory.private_values.sale import Kind

_COST_POINTS = 1025
_BISECTIONS = 52
_DEEP = 1e-6  # the chance that all bids are lower, from which on a path is at its lowest bid
_LEAST_ASSURED = 1e-4  # as a share of the highest stake; less comes only from far tails


def first_price_bids(
    kinds: Sequence[Kind],
    *,
    reserve: float,
    remaining: Ints,
    weights: Floats,
    values: Floats,
    stakes: Floats,
) -> Floats:
    """(kinds, knots) in money.

    Args:
        remaining: (cases, kinds) each possible count of bidders, by kind.
        weights: (cases,) the chance of each.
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
    auction = StakedAuction(
        remaining=remaining.astype(float),
        weights=np.ascontiguousarray(weights),
        ranks=ranks,
        stakes=np.ascontiguousarray(stakes),
        prices=prices,
        costs=np.array([kind.costs.of(prices) for kind in kinds]),
    )
    path_bids, path_ranks = _equilibrium_path(auction, _assured(auction, limits))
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


def _equilibrium_path(auction: StakedAuction, assured: dict[int, float]) -> tuple[Floats, Floats]:
    """(steps,) falling bids, and (steps, kinds) the rank of each kind's bidder who makes them."""
    bids, ranks = np.empty(MOST_STEPS), np.empty((MOST_STEPS, len(auction.ranks)))
    floor = low = float(auction.prices[0])
    high = float(auction.prices[-1])
    for _ in range(_BISECTIONS):
        top = (low + high) / 2
        _, length = descend(auction, top, bids, ranks)
        too_low = bids[length - 1] <= floor or _leaves_more(
            auction, assured, bids[:length], ranks[:length]
        )
        low, high = (top, high) if too_low else (low, top)
    kept, _ = descend(auction, low, bids, ranks)
    return bids[:kept], ranks[:kept]


def _leaves_more(
    auction: StakedAuction, assured: dict[int, float], bids: Floats, ranks: Floats
) -> bool:
    """Whether the path's lowest bid would earn some kind's lowest type more than it is assured."""
    if not assured:
        return False
    all_lower = np.prod(ranks[:, None, :] ** auction.remaining, axis=2) @ auction.weights
    lowest = np.flatnonzero(all_lower < _DEEP)[:1]
    return any(
        (_earned_by_lowest(auction, kind, bids[lowest], ranks[lowest]) > least).any()
        for kind, least in assured.items()
    )


def _assured(auction: StakedAuction, limits: Floats) -> dict[int, float]:
    """By kind, where it is above 0. `limits` are the stakes in money."""
    bids = np.union1d(auction.prices, limits[:, -1])
    pairs = zip(limits, auction.ranks, strict=True)
    ranks = np.transpose(
        [np.interp(bids, own_limits, own_ranks) for own_limits, own_ranks in pairs]
    )
    present = np.flatnonzero(auction.weights @ auction.remaining).tolist()
    best = {kind: float(_earned_by_lowest(auction, kind, bids, ranks).max()) for kind in present}
    least = _LEAST_ASSURED * auction.stakes.max()
    return {kind: earned for kind, earned in best.items() if earned > least}


def _earned_by_lowest(auction: StakedAuction, kind: int, bids: Floats, ranks: Floats) -> Floats:
    """(bids,) by a kind's lowest type, if each bid beats the rivals up to (bids, kinds) ranks."""
    weights = auction.weights * auction.remaining[:, kind]  # it knows that it is there itself
    rivals = np.maximum(auction.remaining - (np.arange(ranks.shape[1]) == kind), 0)
    wins = np.prod(ranks[:, None, :] ** rivals, axis=2) @ weights / weights.sum()
    costs = np.interp(bids, auction.prices, auction.costs[kind])
    return np.asarray(wins * (auction.stakes[kind, 0] - costs))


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
