"""A belief about one auction that depends on the price of the one before."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence, Sized
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from policies.arrays import Floats
from policies.beliefs.base import AuctionBelief, Before, Dependence
from policies.beliefs.distributions import Histogram
from policies.copying import shallow_copy
from policies.errors import InputError
from policies.kernels.rows import row_moments

# A price within this factor of an edge is on it: 0.3 is not quite 3 × 0.1 in floats.
ON_EDGE = 1 + 1e-12


def range_of(edges: Sequence[float], before: Before | None, *, own_wins: bool) -> int:
    """0 for no price, 1 below the first edge, 2 from there up to the second, and so on.

    Where `own_wins` are kept apart, the same ranges follow again for a price that the bidder paid.
    """
    if before is None:
        return 0
    after_the_losses = len(edges) + 1 if own_wins and before.won else 0
    return 1 + bisect_right(edges, before.price * ON_EDGE) + after_the_losses


def count_ranges(edges: Sized, *, own_wins: bool) -> int:
    return 1 + (len(edges) + 1) * (2 if own_wins else 1)


class ByPrice(AuctionBelief):
    """A histogram of the best rival bid for each range of the price before.

    That is the price of the last auction among the bidder's useful ones: what the bidder paid, or
    the bid that beat it. `mean`, `sd` and `win_probability` pool the rows by their total weights.

    Args:
        edges: Increasing amounts of money that divide the price before into ranges.
        prices: The possible best rival bids, as in a `Histogram`.
        weights: A column for each of `prices`. The first row is for "no auction before, or
            unsold". Then there is one for each range: below `edges[0]`, from there up to
            `edges[1]`, and so on. A second set of rows for the ranges may follow. It is then for
            when the bidder won the auction before, and the first for when it lost.
        tie_share: As in a `Histogram`.

    Example:
        >>> import seqauction
        >>> belief = seqauction.ByPrice(edges=[3], prices=[1, 5], weights=[[1, 1], [1, 0], [0, 1]])
        >>> belief.after(2).mean, belief.after(4).mean
        (1.0, 5.0)
    """

    depends_on = frozenset({Dependence.PRICE_BEFORE})
    stored_keys = ("prices", "weights", "edges", "tie_share")

    def __init__(
        self, edges: ArrayLike, prices: ArrayLike, weights: ArrayLike, tie_share: float = 0.5
    ) -> None:
        self.edges: tuple[float, ...] = tuple(np.asarray(edges, dtype=float).tolist())
        self.prices: Floats = np.array(prices, dtype=float)
        self.weights: Floats = np.array(weights, dtype=float)
        self.tie_share = tie_share
        if not (np.isfinite(self.edges).all() and (np.diff(self.edges) > 0).all()):
            raise InputError("edges must be finite and increasing")
        rows, columns = len(self.edges) + 2, len(self.prices)
        if self.weights.shape not in ((rows, columns), (2 * rows - 1, columns)):
            raise InputError(
                f"weights need {rows} rows of {columns} numbers, or {2 * rows - 1} to keep the "
                "bidder's own wins apart"
            )
        for row in self.weights.tolist():
            Histogram(self.prices.tolist(), row, tie_share)  # refuses what is no histogram

    def copy(self) -> Self:
        """One with weights of its own, for a learner to refit."""
        twin = shallow_copy(self)
        twin.weights = self.weights.copy()
        return twin

    @property
    def own_wins(self) -> bool:
        """Whether it has rows of their own for after the bidder's wins."""
        return len(self.weights) > len(self.edges) + 2

    def row(self, price: float | None, won: bool = False) -> int:
        """The row of `weights` for this price before, and whether the bidder paid it."""
        before = None if price is None else Before(price, won)
        return range_of(self.edges, before, own_wins=self.own_wins)

    def after(self, price: float | None, won: bool = False) -> Histogram:
        """The belief once the price before is known; None if there was no sale."""
        weights = self.weights[self.row(price, won)]
        return Histogram(self.prices.tolist(), weights.tolist(), self.tie_share)

    def moments_after(self, before: Before | None) -> tuple[float, float]:
        """The mean and sd of that belief, without making it."""
        row = range_of(self.edges, before, own_wins=self.own_wins)
        return row_moments(self.weights, row, self.prices)

    @property
    def mean(self) -> float:
        """The mean of the best rival bid, in money."""
        return self._pooled().mean

    @property
    def sd(self) -> float:
        """Its standard deviation, in money."""
        return self._pooled().sd

    def win_probability(self, bid: float) -> float:
        """The chance that a bid of this much money wins, whatever the price before."""
        return self._pooled().win_probability(bid)

    def components(self, tick: float) -> Floats:
        raise InputError("a belief by price has no one distribution to plan with")

    def to_data(self) -> dict[str, Any]:
        arrays = {"prices": self.prices.tolist(), "weights": self.weights.tolist()}
        return super().to_data() | arrays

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
