"""The best possible allocation, budgets ignored: each bidder one bundle, no resource twice.

With x[b] = 1 where bundle b is given to the bidder who wants it:

    maximise Σ x[b] · value[b], where Σ x[b] ≤ 1 over each resource's bundles, and each bidder's.

A bidder whose values add up has no limit of its own. The *relaxation* lets x lie between 0 and 1.
Item prices that clear the market exist just where it gains nothing by that.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from policies import Bundle, InputError, Problem
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.resolving.draws import happening
from scenarios.resolving.progress import with_progress
from scenarios.resolving.streams import Stream, stream
from scenarios.scenario import has_draws
from sim.jobs.activity import doing
from sim.theory.packing import Offer, pack


@dataclass(frozen=True)
class Optimum:
    """The allocation with the highest welfare, as `optimum` finds it. Figures are in utility.

    Attributes:
        welfare: The sum of the bidders' values for `allocation`.
        proven: Whether no allocation does better. False if time ran out first.
        upper_bound: No allocation has more welfare. It equals `welfare` if `proven`.
        relaxation: The welfare if bundles could be shared out in fractions.
        allocation: The resources of each bidder that gets any.
        relaxation_solved: False if time ran out first; `relaxation` is then a bound above it.
        one_draw: Whether values or events are drawn each round, so that this is for one draw.
    """

    welfare: float
    proven: bool
    upper_bound: float
    relaxation: float
    allocation: dict[str, list[str]]
    relaxation_solved: bool = True
    one_draw: bool = False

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

    def as_stored(self) -> dict[str, Any]:
        """For a run's folder, whose scenario tells `one_draw`."""
        return {name: value for name, value in asdict(self).items() if name != "one_draw"}


class Wants(NamedTuple):
    """What one bidder can use in a round."""

    bundles: Sequence[Bundle]
    additive: bool = False


class _Wanted(NamedTuple):
    bidder: str
    additive: bool
    bundle: Bundle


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
    """Find the allocation with the highest welfare. Budgets and reserves are ignored.

    Args:
        scenario: A scenario, a file, or the name of a bundled one. Its `optimum_seconds` limits
            the time for the proof.
        round: Counts from 1. It settles who plays, and any values and events that are drawn.

    Returns:
        The allocation and its welfare, with bounds if it was not proven in time.

    Example:
        >>> import seqauction
        >>> best = seqauction.optimum("transport")
        >>> best.welfare, best.proven
        (28.0, True)
    """
    spec = load(scenario).resolve()
    best = best_allocation(wants_in(spec, round), spec.optimum_seconds)
    return replace(best, one_draw=has_draws(spec))


def best_allocation(wants: Mapping[str, Wants], seconds: float) -> Optimum:
    wanted = [
        _Wanted(bidder=name, additive=own.additive, bundle=bundle)
        for name, own in wants.items()
        for bundle in own.bundles
        if bundle.value > 0
    ]
    return deepcopy(_solve(tuple(wanted), seconds))


@lru_cache(maxsize=8)  # a study plays the same market many times over
def _solve(wanted: tuple[_Wanted, ...], seconds: float) -> Optimum:
    offers = []
    for name, additive, bundle in wanted:
        # A bundle claims its bidder too, so that a bidder gets only one unless its values add up.
        owner = [] if additive else [("bidder", name)]
        offers.append(Offer(value=bundle.value, claims=[*owner, *bundle.resources]))
    with doing("finding the optimum"):
        best = pack(offers, seconds)
    allocation: dict[str, list[str]] = defaultdict(list)
    for index in best.chosen:
        allocation[wanted[index].bidder].extend(wanted[index].bundle.resources)
    return Optimum(
        welfare=best.value,
        proven=best.proven,
        upper_bound=best.upper_bound,
        relaxation=best.relaxation,
        allocation=dict(allocation),
        relaxation_solved=best.relaxation_solved,
    )
