"""The best possible allocation, budgets ignored: at most one bundle each, no resource twice."""

import math
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache

from policies import Bundle, InputError
from scenarios.building import with_progress
from scenarios.loading import Source, load
from sim.theory.packing import Offer, pack


@dataclass(frozen=True)
class Optimum:
    welfare: float  # of `allocation`, which is optimal only if `proven`
    proven: bool
    upper_bound: float
    relaxation: float  # the welfare if bundles could be shared out in fractions
    allocation: dict[str, list[str]]  # the resources of each bidder that gets any
    relaxation_solved: bool = True  # if time ran out first, `relaxation` is a bound above it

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
        if not self.relaxation_solved:
            return None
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
        for seat, bidder in enumerate(with_progress(spec.bidders, "bidders read"))
        if bidder.plays(round)
    }
    return best_allocation(wants, spec.optimum_seconds)


def best_allocation(wants: Mapping[str, Sequence[Bundle]], seconds: float) -> Optimum:
    wanted = tuple((name, b) for name, bundles in wants.items() for b in bundles if b.value > 0)
    return deepcopy(_solve(wanted, seconds))


@lru_cache(maxsize=8)  # a study plays the same market many times over
def _solve(wanted: tuple[tuple[str, Bundle], ...], seconds: float) -> Optimum:
    # A bundle claims its bidder too, so that a bidder gets at most one.
    best = pack([Offer(b.value, [("bidder", name), *b.resources]) for name, b in wanted], seconds)
    won = [wanted[index] for index in best.chosen]
    return Optimum(
        welfare=best.value,
        proven=best.proven,
        upper_bound=best.upper_bound,
        relaxation=best.relaxation,
        allocation={name: list(bundle.resources) for name, bundle in won},
        relaxation_solved=best.relaxation_solved,
    )
