"""Beliefs that depend on how the round has gone so far."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from policies.arrays import Floats
from policies.beliefs.distributions import Beliefs, Gaussian, Histogram
from policies.errors import InputError
from policies.problem.problem import Problem

# A price within this factor of an edge is on it: 0.3 is not quite 3 × 0.1 in floats.
ON_EDGE = 1 + 1e-12


class ByHoldings(Mapping[str, Gaussian]):
    """A Gaussian for each deciding state of `problem.graph`.

    As a mapping it gives each useful resource's `overall` belief, which serves wherever the state
    is not known. `by_state` and `overall` have a row of (mean, sd) for each.
    """

    def __init__(self, problem: Problem, by_state: ArrayLike, overall: ArrayLike) -> None:
        self.problem, self.shape = problem, problem.graph.shape
        parts = [np.asarray(rows, dtype=float).reshape(-1, 2) for rows in (by_state, overall)]
        sizes = [len(problem.graph.win), len(problem.useful)]
        if [len(part) for part in parts] != sizes:
            raise InputError("by_state needs {} rows of (mean, sd), and overall {}".format(*sizes))
        self.moments: Floats = np.concatenate(parts)  # `by_state`, and then `overall`
        self.sightings: Floats = np.full(sizes[0], -1.0)  # the learner's; −1 until a visit
        if not (np.isfinite(self.moments).all() and (self.moments[:, 1] > 0).all()):
            raise InputError("each belief needs a finite mean and a finite sd above 0")

    @property
    def by_state(self) -> Floats:
        return self.moments[: len(self.sightings)]

    @property
    def overall(self) -> Floats:
        return self.moments[len(self.sightings) :]

    def at(self, stage: int, holdings: Sequence[str] = ()) -> Gaussian:
        """The belief about the auction at this stage, for a bidder with these holdings."""
        graph = self.problem.graph
        state = graph.locate(stage, holdings)
        if graph.stage[state] != stage:
            return self[graph.resources[stage]]
        return Gaussian(*self.by_state[state].tolist())

    def copy(self) -> "ByHoldings":
        """One with arrays of its own, for a learner to refit."""
        twin = object.__new__(ByHoldings)
        twin.problem, twin.shape, twin.sightings = self.problem, self.shape, self.sightings.copy()
        twin.moments = self.moments.copy()
        return twin

    def rows_for(self, problem: Problem) -> Floats:
        """`by_state` for the same bidder at other values, whose graph may have other states."""
        graph = problem.graph
        if graph.shape is self.problem.graph.shape or graph.shape.ranks == self.shape.ranks:
            return self.by_state
        rows = np.ones((len(graph.win), 2))
        for state, holdings in enumerate(graph.example_holdings()[: len(rows)]):
            if not graph.at_event(state):
                belief = self.at(graph.stage[state], holdings)
                rows[state] = belief.mean, belief.sd
        return rows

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


class ByPrice:
    """A histogram of the best rival bid for each range of the price before.

    That is the price of the last auction among the bidder's useful ones. `weights` has a row
    for "none, or unsold", and then one for each range: below `edges[0]`, from there up to
    `edges[1]`, and so on. Its columns are for `prices`, as in a `Histogram`. `mean` and `sd` pool
    the rows by their total weights.
    """

    def __init__(
        self, edges: ArrayLike, prices: ArrayLike, weights: ArrayLike, tie_share: float = 0.5
    ) -> None:
        self.edges: tuple[float, ...] = tuple(np.asarray(edges, dtype=float).tolist())
        self.prices: Floats = np.array(prices, dtype=float)
        self.weights: Floats = np.array(weights, dtype=float)
        self.tie_share = tie_share
        if not (np.isfinite(self.edges).all() and (np.diff(self.edges) > 0).all()):
            raise InputError("edges must be finite and increasing")
        if self.weights.shape != (shape := (len(self.edges) + 2, len(self.prices))):
            raise InputError("weights need {} rows of {} numbers".format(*shape))
        for row in self.weights.tolist():
            Histogram(self.prices.tolist(), row, tie_share)  # refuses what is no histogram

    def copy(self) -> "ByPrice":
        """One with weights of its own, for a learner to refit."""
        twin = object.__new__(ByPrice)
        twin.edges, twin.prices, twin.tie_share = self.edges, self.prices, self.tie_share
        twin.weights = self.weights.copy()
        return twin

    def row(self, price: float | None) -> int:
        return 0 if price is None else 1 + bisect_right(self.edges, price * ON_EDGE)

    def after(self, price: float | None) -> Histogram:
        """The belief once the price before is known; None if there was no sale."""
        weights = self.weights[self.row(price)]
        return Histogram(self.prices.tolist(), weights.tolist(), self.tie_share)

    @property
    def mean(self) -> float:
        return self._pooled().mean

    @property
    def sd(self) -> float:
        return self._pooled().sd

    def win_probability(self, bid: float) -> float:
        return self._pooled().win_probability(bid)

    def _pooled(self) -> Histogram:
        return Histogram(self.prices.tolist(), self.weights.sum(axis=0).tolist(), self.tie_share)

    def __eq__(self, other: Any) -> bool:
        return (
            isinstance(other, ByPrice)
            and (self.edges, self.tie_share) == (other.edges, other.tie_share)
            and np.array_equal(self.prices, other.prices)
            and np.array_equal(self.weights, other.weights)
        )

    def __repr__(self) -> str:
        return f"<ByPrice with {len(self.weights)} rows; mean {self.mean:.4g}, sd {self.sd:.4g}>"


def reads_prices(beliefs: Beliefs) -> bool:
    plain = type(beliefs) is dict or (
        isinstance(beliefs, Mapping) and type(beliefs) is not ByHoldings
    )
    return plain and ByPrice in map(type, beliefs.values())
