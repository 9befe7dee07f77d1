"""Finding the bid curves: sweeps, from bids of the whole value, until the curves stand still."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.theory.private_values.curves import Curves, Profile, blend
from sim.theory.private_values.sale import Kind, LotSale
from sim.theory.private_values.sweep import KNOTS, Sweep, sweep

_MOST_SWEEPS = 60
_STILL = 2e-4  # a `Sweep.change` that is not worth another sweep
_PATIENCE = 20  # sweeps without a smaller change, before giving up
_MEMORY = 6  # sweeps to extrapolate from


class Solution(NamedTuple):
    profile: Profile
    sweeps: int
    change: float  # of the sweep that gave the profile


def solve(sale: LotSale) -> Solution:
    """A kind that never meets the reserve gets a flat curve, which is never read."""
    bidding = tuple(kind for kind in sale.kinds if kind.ever_bids)
    if sum(kind.count for kind in bidding) <= len(sale.lots):
        # There is a lot for everyone, so nobody has a reason to pay more than the reserve.
        at_reserve = [_flat(kind, sale.reserve) for kind in sale.kinds]
        return Solution([at_reserve for _ in sale.lots], sweeps=0, change=0.0)

    solved = _settle(replace(sale, kinds=bidding))
    profile = []
    for curves in solved.profile:
        by_kind = dict(zip(bidding, curves, strict=True))
        profile.append([by_kind.get(kind) or _flat(kind, sale.reserve) for kind in sale.kinds])
    return solved._replace(profile=profile)


def _settle(sale: LotSale) -> Solution:
    profile: Profile = [[_whole_value(kind) for kind in sale.kinds] for _ in sale.lots]
    best = Solution(profile, sweeps=0, change=np.inf)
    recent: list[Sweep] = []
    for sweeps in range(1, _MOST_SWEEPS + 1):
        latest = sweep(sale, profile)
        if latest.change < best.change:
            best = Solution(latest.profile, sweeps, latest.change)
        if latest.change <= _STILL or sweeps >= best.sweeps + _PATIENCE:
            break
        # The first sweeps are too far from the rest to extrapolate from.
        recent = [*recent[1 - _MEMORY :], latest] if sweeps > 2 else [latest]
        profile = _extrapolated(recent, sale.reserve)
    return best._replace(sweeps=sweeps)


def _extrapolated(recent: Sequence[Sweep], reserve: float) -> Profile:
    """Anderson's acceleration: the blend of these sweeps whose moves most nearly cancel."""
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
