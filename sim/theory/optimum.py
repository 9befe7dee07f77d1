"""The best possible allocation, budgets ignored: at most one bundle each, no resource twice."""

import math
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from policies import Bundle, InputError
from policies.arrays import Floats
from scenarios.loading import Source, load

# HiGHS stops within an absolute gap of 1e-6, so the largest value is scaled to this.
_SCALE = 1e6

_Offer = tuple[str, Bundle]  # a bidder, and one of its bundles


@dataclass(frozen=True)
class Optimum:
    welfare: float  # of `allocation`, which is optimal only if `proven`
    proven: bool
    upper_bound: float
    relaxation: float  # the welfare if bundles could be shared out in fractions
    allocation: dict[str, list[str]]  # the resources of each bidder that gets any

    @property
    def benchmark(self) -> float:
        """What efficiency is measured against.

        Short of a proof this is the relaxation, which never flatters a market and, unlike the
        other bounds, does not depend on how far the solver got.
        """
        return self.welfare if self.proven else self.relaxation

    @property
    def clearing_prices(self) -> bool | None:
        """Whether item prices exist that clear the market; None if that is not known."""
        if math.isclose(self.welfare, self.relaxation, rel_tol=1e-9):
            return True
        return False if self.upper_bound < self.relaxation * (1 - 1e-9) else None


def optimum(scenario: Source, round: int = 1) -> Optimum:
    """The optimum for the bidders who play this round, at this round's values."""
    if round < 1:
        raise InputError(f"rounds count from 1, got {round}")
    spec = load(scenario).resolve()
    wants = {
        bidder.name: spec.problem_at(seat, round)[0].bundles
        for seat, bidder in enumerate(spec.bidders)
        if bidder.plays(round)
    }
    return best_allocation(wants, spec.optimum_seconds)


def best_allocation(wants: Mapping[str, Sequence[Bundle]], seconds: float) -> Optimum:
    offers = tuple((name, b) for name, bundles in wants.items() for b in bundles if b.value > 0)
    return deepcopy(_solve(offers, seconds))


@lru_cache(maxsize=8)  # a study plays the same market many times over
def _solve(offers: tuple[_Offer, ...], seconds: float) -> Optimum:
    if not offers:
        return Optimum(0.0, True, 0.0, 0.0, {})
    values = np.array([bundle.value for _, bundle in offers])
    unit = float(values.max()) / _SCALE
    program = partial(milp, -values / unit, constraints=_at_most_once(offers), bounds=Bounds(0, 1))

    relaxed: Any = program()
    relaxation = -float(relaxed.fun) * unit
    chosen, proven, upper_bound = _greedily(offers, relaxed.x), True, relaxation
    if not np.allclose(relaxed.x, np.round(relaxed.x), rtol=0, atol=1e-9):
        whole = np.ones(len(offers), dtype=int)
        result: Any = program(integrality=whole, options={"time_limit": seconds, "mip_rel_gap": 0})
        proven = result.status == 0
        if result.x is not None:  # time can run out before any allocation is found
            chosen = max(_greedily(offers, result.x), chosen, key=_total)
            upper_bound = min(relaxation, -float(result.mip_dual_bound) * unit)

    welfare = _total(chosen)
    allocation = {name: list(bundle.resources) for name, bundle in chosen}
    upper_bound = welfare if proven else max(upper_bound, welfare)
    return Optimum(welfare, proven, upper_bound, max(relaxation, welfare), allocation)


def _greedily(offers: Sequence[_Offer], shares: Floats) -> list[_Offer]:
    """Take offers by falling share, where they fit. Whole shares come back as they are."""
    taken: list[int] = []
    used: set[tuple[str, str]] = set()
    for index in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 1e-6)]:
        if used.isdisjoint(claims := _claims(offers[index])):
            taken.append(index)
            used.update(claims)
    return [offers[index] for index in sorted(taken)]


def _total(offers: Sequence[_Offer]) -> float:
    return math.fsum(bundle.value for _, bundle in offers)


def _claims(offer: _Offer) -> list[tuple[str, str]]:
    name, bundle = offer
    return [("bidder", name), *(("resource", each) for each in bundle.resources)]


def _at_most_once(offers: Sequence[_Offer]) -> LinearConstraint:
    row_of: dict[tuple[str, str], int] = {}
    rows, columns = [], []
    for column, offer in enumerate(offers):
        for key in _claims(offer):
            rows.append(row_of.setdefault(key, len(row_of)))
            columns.append(column)
    places = np.array([rows, columns], dtype=np.int32)
    return LinearConstraint(csr_array((np.ones(len(rows)), (places[0], places[1]))), ub=1)
