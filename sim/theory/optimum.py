"""The best possible allocation, budgets ignored: each bidder one bundle, no resource twice."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from policies import Bundle, InputError, Problem
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.resolving.draws import happening
from scenarios.resolving.progress import with_progress
from scenarios.resolving.streams import Stream, stream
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


class Wants(NamedTuple):
    """What one bidder can use in a round."""

    bundles: Sequence[Bundle]
    additive: bool = False


def wants_of(problem: Problem, events: Collection[str]) -> Wants:
    """Given the events that happened."""
    if not problem.events:
        return Wants(problem.bundles, problem.additive)
    return Wants(tuple(b for b in problem.bundles if all(name in events for name in b.needs)))


def wants_in(spec: ResolvedScenario, round: int) -> dict[str, Wants]:
    """Of the bidders who play this round, at its values and with its events as they fall."""
    if round < 1:
        raise InputError(f"rounds count from 1, got {round}")
    wants = {}
    for seat, bidder in enumerate(with_progress(spec.bidders, "bidders read")):
        if bidder.plays(round):
            problem, events = spec.problem_at(seat, round)[0], []
            if problem.events:
                luck = happening(problem, stream(spec.seed, Stream.EVENTS, seat, round))
                events = [name for _, name in luck]
            wants[bidder.name] = wants_of(problem, events)
    return wants


def optimum(scenario: Source, round: int = 1) -> Optimum:
    """The optimum for the bidders who play this round, at this round's values."""
    spec = load(scenario).resolve()
    return best_allocation(wants_in(spec, round), spec.optimum_seconds)


def best_allocation(wants: Mapping[str, Wants], seconds: float) -> Optimum:
    wanted = [(name, own.additive, b) for name, own in wants.items() for b in own.bundles]
    return deepcopy(_solve(tuple(each for each in wanted if each[2].value > 0), seconds))


@lru_cache(maxsize=8)  # a study plays the same market many times over
def _solve(wanted: tuple[tuple[str, bool, Bundle], ...], seconds: float) -> Optimum:
    # A bundle claims its bidder too, so that a bidder gets at most one unless its values add up.
    offers = [
        Offer(bundle.value, [*([] if additive else [("bidder", name)]), *bundle.resources])
        for name, additive, bundle in wanted
    ]
    best = pack(offers, seconds)
    allocation: dict[str, list[str]] = defaultdict(list)
    for name, _, bundle in map(wanted.__getitem__, best.chosen):
        allocation[name].extend(bundle.resources)
    return Optimum(
        welfare=best.value,
        proven=best.proven,
        upper_bound=best.upper_bound,
        relaxation=best.relaxation,
        allocation=dict(allocation),
        relaxation_solved=best.relaxation_solved,
    )
