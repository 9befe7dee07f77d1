"""Finding the bid curves: iterating, from bids of the whole value, until they stand still.

An equilibrium is a profile of curves b with T(b) = b, where T is `iteration.iterate`. Plain
iteration can circle. So the next profile is Σ w[k] · T(b[k]) over the last few iterations, with the
weights that sum to 1 and make the moves Σ w[k] · (T(b[k]) − b[k]) least (Anderson's acceleration).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.theory.private_values.curves import Curves, Profile, blend
from sim.theory.private_values.iteration import KNOTS, Iterate, iterate
from sim.theory.private_values.sale import Kind, LotSale

_MOST_ITERATIONS = 60
_STILL = 2e-4  # an `Iterate.change` that is not worth another iteration
_PATIENCE = 20  # iterations without a smaller change, before giving up
_MEMORY = 6  # iterations to extrapolate from


class SolvedCurves(NamedTuple):
    profile: Profile
    iterations: int
    change: float  # of the iteration that gave the profile


def solve(sale: LotSale) -> SolvedCurves:
    """A kind that never meets the reserve gets a flat curve, which is never read."""
    bidding = tuple(kind for kind in sale.kinds if kind.ever_bids)
    if sum(kind.count for kind in bidding) <= len(sale.lots):
        # There is a lot for everyone, so nobody has a reason to pay more than the reserve.
        at_reserve = [_flat(kind, sale.reserve) for kind in sale.kinds]
        return SolvedCurves([at_reserve for _ in sale.lots], iterations=0, change=0.0)

    solved = _settle(replace(sale, kinds=bidding))
    profile = []
    for curves in solved.profile:
        by_kind = dict(zip(bidding, curves, strict=True))
        profile.append([by_kind.get(kind) or _flat(kind, sale.reserve) for kind in sale.kinds])
    return solved._replace(profile=profile)


def _settle(sale: LotSale) -> SolvedCurves:
    profile: Profile = [[_whole_value(kind) for kind in sale.kinds] for _ in sale.lots]
    best = SolvedCurves(profile, iterations=0, change=np.inf)
    recent: list[Iterate] = []
    for iterations in range(1, _MOST_ITERATIONS + 1):
        latest = iterate(sale, profile)
        if latest.change < best.change:
            best = SolvedCurves(latest.profile, iterations, latest.change)
        if latest.change <= _STILL or iterations >= best.iterations + _PATIENCE:
            break
        # The first iterations are too far from the rest to extrapolate from.
        recent = [*recent[1 - _MEMORY :], latest] if iterations > 2 else [latest]
        profile = _extrapolated(recent, sale.reserve)
    return best._replace(iterations=iterations)


def _extrapolated(recent: Sequence[Iterate], reserve: float) -> Profile:
    """Anderson's acceleration: the blend of these iterations whose moves most nearly cancel."""
    moves = np.array([np.concatenate(each.moves) for each in recent])
    products = moves @ moves.T
    products += 1e-4 * np.diag(products.diagonal())  # or nearly equal moves get wild weights
    weights = np.linalg.solve(products, np.ones(len(recent)))
    weights /= weights.sum()
    by_stage = zip(*(each.profile for each in recent), strict=True)
    return [
        [blend(versions, weights, reserve) for versions in zip(*stage, strict=True)]
        for stage in by_stage
    ]


def _flat(kind: Kind, bid: float) -> Curves:
    highest = np.array([kind.values.high])
    return Curves(kind.values, np.zeros(1), kind.values.low, highest, np.full((1, 2), bid))


def _whole_value(kind: Kind) -> Curves:
    values = np.linspace(kind.lowest_bidding_value, kind.values.high, KNOTS)
    bids = kind.costs.price_for(values[None, :])
    return Curves(kind.values, np.zeros(1), kind.lowest_bidding_value, values[-1:], bids)
