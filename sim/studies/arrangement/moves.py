"""A way to arrange a sale, and the random changes by which a search finds others."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from policies.problem.money import ticks_to_meet, to_money
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.resolving.draws import highest
from scenarios.schema.fields import traits_of
from scenarios.schema.validation import changed
from sim.studies.arrangement.keeping import KeepValues

# Changes of a reserve, as shares of its lot's worth. Each move picks one as its sd.
_STEPS = (0.05, 0.1, 0.2, 0.4)


class Candidate(NamedTuple):
    """Lots go by their places in the present order, from 0."""

    order: tuple[int, ...]  # the lots, as they are sold
    reserves: tuple[float, ...]  # by lot, in money


def as_it_stands(spec: ResolvedScenario) -> Candidate:
    reserves = tuple(lot.reserve for lot in spec.resources)
    return Candidate(order=tuple(range(len(reserves))), reserves=reserves)


def least_reserves(spec: ResolvedScenario, keep_values: KeepValues) -> list[float]:
    """By lot, its worth to the seller, raised to a whole tick."""
    amounts = [keep_values.get(lot.name, 0.0) for lot in spec.resources]
    return [max(to_money(ticks_to_meet(each, spec.tick), spec.tick), each) for each in amounts]


def arranged(spec: ResolvedScenario, candidate: Candidate) -> ResolvedScenario:
    lots = [changed(spec.resources[i], reserve=candidate.reserves[i]) for i in candidate.order]
    return changed(spec, resources=lots)


class Worth(NamedTuple):
    """The most that anyone would pay for a lot, in money."""

    shared: float = 0.0  # with a bundle's worth split evenly among its lots
    whole: float = 0.0  # for a whole bundle that holds it


def worth_of_lots(spec: ResolvedScenario) -> list[Worth]:
    worth = {lot.name: Worth() for lot in spec.resources}
    for seat, bidder in enumerate(spec.bidders):
        problem = highest(spec.problem_at(seat)[0], bidder.redraw)
        for bundle in problem.bundles:
            most = problem.willingness_to_pay(bundle.value)
            for name in bundle.resources:
                shared = max(worth[name].shared, most / len(bundle.resources))
                worth[name] = Worth(shared=shared, whole=max(worth[name].whole, most))
    return list(worth.values())


class Moves:
    """Proposes candidates. They differ from the present one only in what `over` names."""

    def __init__(
        self,
        spec: ResolvedScenario,
        over: Collection[str],
        rng: np.random.Generator,
        keep_values: KeepValues | None = None,
    ) -> None:
        self._rng, self._tick = rng, spec.tick
        self._floors = least_reserves(spec, keep_values or {})
        self._worth = worth_of_lots(spec)
        in_sequence = Trait.SEQUENTIAL in traits_of(spec.auction) and len(spec.resources) > 1
        self._reorders = "order" in over and in_sequence
        self._reprices = "reserves" in over

    def allowed(self, candidate: Candidate) -> Candidate:
        """With no reserve below what its lot is worth to the seller."""
        return candidate._replace(reserves=tuple(map(max, candidate.reserves, self._floors)))

    def far_from(self, start: Candidate) -> Candidate:
        """In a random order, and perhaps with other reserves."""
        order, reserves = start
        if self._reorders:
            order = tuple(self._rng.permutation(order).tolist())
        if self._reprices:
            luck = self._rng.random()
            if luck < 0.5:
                share = self._rng.random()
                reserves = tuple(self._legal(share * worth.shared) for worth in self._worth)
            elif luck < 0.85:
                reserves = self._with_a_reserve_redrawn(reserves)
        return self.allowed(Candidate(order, reserves))

    def near(self, start: Candidate) -> Candidate:
        """One change, and then each further one with a chance of one half."""
        order, reserves = start
        for _ in range(self._rng.geometric(0.5)):
            if self._reorders and (not self._reprices or self._rng.random() < 0.5):
                order = self._with_a_lot_moved(order)
            elif self._reprices and self._rng.random() < 0.25:
                reserves = self._with_a_reserve_redrawn(reserves)
            elif self._reprices:
                reserves = self._with_reserves_shifted(reserves)
        return self.allowed(Candidate(order, reserves))

    def _with_a_lot_moved(self, order: Sequence[int]) -> tuple[int, ...]:
        old, new = self._rng.choice(len(order), size=2, replace=False)
        moved = list(order)
        moved.insert(new, moved.pop(old))
        return tuple(moved)

    def _with_reserves_shifted(self, reserves: Sequence[float]) -> tuple[float, ...]:
        """Of one lot or, now and then, of all."""
        shift = self._rng.normal(0, self._rng.choice(_STEPS))
        lots = range(len(reserves))
        chosen = lots if self._rng.random() < 0.25 else [self._rng.choice(lots)]
        shifted = list(reserves)
        for lot in chosen:
            shifted[lot] = self._legal(reserves[lot] + shift * self._worth[lot].shared)
        return tuple(shifted)

    def _with_a_reserve_redrawn(self, reserves: Sequence[float]) -> tuple[float, ...]:
        """It may keep the lot unsold, which can stop a bundle that blocks better ones."""
        lot = self._rng.integers(len(reserves))
        redrawn = list(reserves)
        redrawn[lot] = self._legal(self._rng.random() * self._worth[lot].whole)
        return tuple(redrawn)

    def _legal(self, money: float) -> float:
        return to_money(max(round(money / self._tick), 0), self._tick)
