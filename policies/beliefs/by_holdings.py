"""Beliefs that depend on what the bidder has won so far."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from policies.arrays import Floats, Ints
from policies.beliefs.base import (
    Dependence,
    Forecasts,
    RoundBeliefs,
    RoundSoFar,
    as_components,
    event_components,
)
from policies.beliefs.distributions import Gaussian
from policies.copying import formerly, shallow_copy
from policies.errors import InputError
from policies.kernels.inputs import NEVER_VISITED, NO_PASS, PackedBeliefs, PackedGaussians
from policies.problem.problem import Problem

_MOST_REMEMBERED = 64


@formerly(sightings="bids_seen")
class ByHoldings(RoundBeliefs):
    """A Gaussian for each state of a problem's graph in which the bidder has a choice.

    It takes the place of the whole dict of beliefs. As a mapping it gives each useful resource's
    overall belief, which serves wherever the state is not known.

    Args:
        problem: The bidder's problem.
        by_state: A row of (mean, sd), in money, for each deciding state of `problem.graph`.
        overall: Such a row for each of `problem.useful`.

    Example:
        >>> import seqauction
        >>> delivery = seqauction.Bundle(["truck", "fuel"], 20)
        >>> problem = seqauction.Problem(["truck", "fuel"], [delivery], endowment=12)
        >>> by_state, overall = [(3, 1), (2, 1)], [(3, 1), (4, 1)]
        >>> beliefs = seqauction.ByHoldings(problem, by_state, overall)
        >>> beliefs.at(1, ["truck"]).mean, beliefs["fuel"].mean
        (2.0, 4.0)
    """

    depends_on = frozenset({Dependence.HOLDINGS})
    stored_as = "by_holdings"

    def __init__(self, problem: Problem, by_state: ArrayLike, overall: ArrayLike) -> None:
        self.problem = problem
        parts = [np.asarray(rows, dtype=float).reshape(-1, 2) for rows in (by_state, overall)]
        states, resources = len(problem.graph.win), len(problem.useful)
        if [len(part) for part in parts] != [states, resources]:
            raise InputError(f"by_state needs {states} rows of (mean, sd), and overall {resources}")
        self.moments: Floats = np.concatenate(parts)  # `by_state`, and then `overall`
        self.bids_seen: Floats = np.full(states, NEVER_VISITED)  # by state, for the learner
        self._rows_met: dict[tuple[str, ...], Ints] = {}  # holdings recur, and copies share it
        _, sds = self.moments.T
        if not (np.isfinite(self.moments).all() and (sds > 0).all()):
            raise InputError("each belief needs a finite mean and a finite sd above 0")

    @property
    def by_state(self) -> Floats:
        """A row of (mean, sd) for each state in which the bidder has a choice."""
        return self.moments[: len(self.bids_seen)]

    @property
    def overall(self) -> Floats:
        """A row of (mean, sd) for each useful resource, whatever the holdings."""
        return self.moments[len(self.bids_seen) :]

    def at(self, stage: int | str, holdings: Collection[str] = ()) -> Gaussian:
        """The belief about the auction at this stage or of this resource, with these holdings."""
        graph, stage = self.problem.graph, self.problem.stage_of(stage)
        state = graph.locate(stage, holdings)
        if graph.stage[state] != stage:
            return self[graph.resources[stage]]
        return Gaussian(*self.by_state[state].tolist())

    def given(self, resource: str, history: RoundSoFar) -> Gaussian:
        return self.at(self.problem.resources.index(resource), history.holdings)

    def forecasts(self, history: RoundSoFar) -> Forecasts:
        """The same as through `given`, in one walk through the graph."""
        rows = self.rows_met(tuple(history.holdings))
        means, sds = self.moments.take(rows, axis=0).T.tolist()
        return means, sds

    def rows_met(self, holdings: tuple[str, ...]) -> Ints:
        """Each useful resource's row of `moments`, in a round that ends with these holdings."""
        if holdings not in self._rows_met:
            if len(self._rows_met) > _MOST_REMEMBERED:
                self._rows_met.clear()
            chose_in = self.problem.graph.states_met(holdings)
            overall = enumerate(self.problem.useful, start=len(self.bids_seen))
            rows = [chose_in.get(name, row) for row, name in overall]
            self._rows_met[holdings] = np.array(rows, dtype=np.int64)
        return self._rows_met[holdings]

    def copy(self) -> Self:
        """One with arrays of its own, for a learner to refit."""
        twin = shallow_copy(self)
        twin.moments, twin.bids_seen = self.moments.copy(), self.bids_seen.copy()
        return twin

    def rows_for(self, problem: Problem) -> Floats:
        """`by_state` for the same bidder at other values, whose graph may have other states."""
        graph = problem.graph
        if graph.shape.ranks == self.problem.graph.shape.ranks:
            return self.by_state
        rows = np.ones((len(graph.win), 2))
        for state, holdings in enumerate(graph.example_holdings()[: len(rows)]):
            if not graph.at_event(state):
                belief = self.at(graph.stage[state], holdings)
                rows[state] = belief.mean, belief.sd
        return rows

    def gaussians(self, problem: Problem) -> PackedGaussians | None:
        return None if problem.events else self._by_state(problem)

    def packed(self, problem: Problem) -> PackedBeliefs:
        packed = as_components(self._by_state(problem), problem.tick)
        awaited = problem.graph.awaited
        for index, event in enumerate(problem.events, start=len(problem.useful)):
            packed.components[awaited == index] = event_components(event)
            packed.floors[awaited == index] = NO_PASS  # it may lead to states with dearer prices
        return packed

    def to_data(self) -> dict[str, Any]:
        return {
            "by_state": self.by_state.tolist(),
            "overall": self.overall.tolist(),
            "sightings": self.bids_seen.tolist(),
            # These two fix the graph.
            "values": [bundle.value for bundle in self.problem.bundles],
            "resale": dict(self.problem.resale),
        }

    @classmethod
    def from_data(cls, data: Mapping[str, Any], problem: Problem) -> Self:
        beliefs = cls(
            problem.revalued(data["values"], data["resale"]), data["by_state"], data["overall"]
        )
        beliefs.bids_seen[:] = data["sightings"]
        return beliefs

    def _by_state(self, problem: Problem) -> PackedGaussians:
        graph = problem.graph
        floors = problem.floors.take(graph.awaited)
        return PackedGaussians(graph.shape.own_transitions, self.rows_for(problem), floors)

    def __getitem__(self, resource: str) -> Gaussian:
        if resource not in self.problem.useful:
            raise KeyError(resource)
        return Gaussian(*self.overall[self.problem.useful.index(resource)].tolist())

    def __iter__(self) -> Iterator[str]:
        return iter(self.problem.useful)

    def __len__(self) -> int:
        return len(self.overall)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByHoldings) and self.moments.tobytes() == other.moments.tobytes()

    def __repr__(self) -> str:
        return f"<ByHoldings for {len(self.by_state)} states; overall {dict(self)}>"
