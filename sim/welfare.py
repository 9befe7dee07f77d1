"""The best possible allocation, budgets ignored: at most one bundle each, no resource twice."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from policies import Bundle, InputError
from scenarios.loading import Source, load

# HiGHS stops within an absolute gap of 1e-6, so the largest value is scaled to this.
_SCALE = 1e6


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
        bidder.name: spec._problem_at(seat, round)[0].bundles
        for seat, bidder in enumerate(spec.bidders)
        if bidder.plays(round)
    }
    return best_allocation(wants, spec.optimum_seconds)


def best_allocation(wants: Mapping[str, Sequence[Bundle]], seconds: float) -> Optimum:
    offers = [(name, b) for name, bundles in wants.items() for b in bundles if b.value > 0]
    if not offers:
        return Optimum(0.0, True, 0.0, 0.0, {})
    values = np.array([bundle.value for _, bundle in offers])
    unit = float(values.max()) / _SCALE
    program = partial(milp, -values / unit, constraints=_at_most_once(offers), bounds=Bounds(0, 1))

    relaxed: Any = program()
    relaxation = -float(relaxed.fun) * unit
    shares, proven, upper_bound = relaxed.x, True, relaxation
    if not np.allclose(shares, np.round(shares), rtol=0, atol=1e-9):
        whole = np.ones(len(offers), dtype=int)
        result: Any = program(integrality=whole, options={"time_limit": seconds, "mip_rel_gap": 0})
        shares, proven = result.x, result.status == 0
        if shares is None:  # out of time before any allocation was found
            shares = np.arange(len(offers)) == values.argmax()
        elif result.mip_dual_bound is not None:
            upper_bound = min(-float(result.mip_dual_bound) * unit, relaxation)

    chosen = [offer for offer, share in zip(offers, shares, strict=True) if share > 0.5]
    welfare = math.fsum(bundle.value for _, bundle in chosen)
    allocation = {name: list(bundle.resources) for name, bundle in chosen}
    upper_bound = welfare if proven else upper_bound
    return Optimum(welfare, proven, upper_bound, max(relaxation, welfare), allocation)


def _at_most_once(offers: list[tuple[str, Bundle]]) -> LinearConstraint:
    row_of: dict[tuple[str, str], int] = {}
    rows, columns = [], []
    for column, (name, bundle) in enumerate(offers):
        for key in [("bidder", name), *(("resource", each) for each in bundle.resources)]:
            rows.append(row_of.setdefault(key, len(row_of)))
            columns.append(column)
    places = np.array([rows, columns], dtype=np.int32)
    return LinearConstraint(csr_array((np.ones(len(rows)), (places[0], places[1]))), ub=1)
