"""What one kind of bidder bids in one auction, by its value and the price before.

The bid b(v, p) is kept at knots of the value v, on one curve for each of some prices p. A higher
price leaves higher values in the sale, so the curves cover different values. Between two curves,
bids are therefore blended at the same *rank* among the values that remain, not at the same value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from policies.arrays import Floats, Ints
from sim.theory.private_values.sale import Values


@dataclass(frozen=True, eq=False)
class Curves:
    """A rising curve for each of some prices before, with straight lines between them.

    A curve's knots are spread evenly from the lowest value that bids to the highest that can
    still be in the sale. It is flat beyond them.

    Attributes:
        values: How the kind's values are drawn.
        prices_before: (curves,) increasing, in money.
        lowest: The value at every curve's first knot.
        highest: (curves,) the value at each one's last knot.
        bids: (curves, knots) in money.
    """

    values: Values
    prices_before: Floats
    lowest: float
    highest: Floats
    bids: Floats

    def at(self, values: ArrayLike, prices_before: ArrayLike) -> Floats:
        values = np.asarray(values, float)
        if len(self.prices_before) == 1:
            return self._on_curves(np.zeros((), np.int64), values)
        rows = np.arange(len(self.prices_before))
        places = np.interp(np.asarray(prices_before, float), self.prices_before, rows)
        row, next_row, onward = _neighbours(places, len(self.prices_before))
        # Each of the two curves is read at the value that ranks there as this one ranks here.
        least = self.values.share_below(self.lowest)
        room = np.maximum(self.values.share_below(self.highest) - least, 1e-300)
        room_here = room[row] + onward * (room[next_row] - room[row])
        ranks = np.clip((self.values.share_below(values) - least) / room_here, 0, 1)
        first = self._on_curves(row, self.values.quantile(least + ranks * room[row]))
        second = self._on_curves(next_row, self.values.quantile(least + ranks * room[next_row]))
        return first + onward * (second - first)

    def knots_after(self, prices_before: Floats) -> Floats:
        """(prices, knots) values up to the highest that can still be in the sale."""
        bounds = np.interp(prices_before, self.prices_before, self.values.share_below(self.highest))
        return np.linspace(self.lowest, self.values.quantile(bounds), self.bids.shape[1], axis=1)

    def _on_curves(self, rows: Ints, values: Floats) -> Floats:
        knots = self.bids.shape[1]
        along = (values - self.lowest) / (self.highest[rows] - self.lowest)
        knot, next_knot, onward = _neighbours(along * (knots - 1), knots)
        # In this form a flat stretch gives exactly its own bid, so that ties stay ties.
        bids = self.bids[rows, knot]
        return bids + onward * (self.bids[rows, next_knot] - bids)


Profile = Sequence[Sequence[Curves]]  # by stage, and then by kind


def blend(curves: Sequence[Curves], weights: Floats, least_bid: float) -> Curves:
    """A weighted mean of curves of one shape, made to rise. Weights may be negative."""
    prices = np.tensordot(weights, np.array([each.prices_before for each in curves]), axes=1)
    bids = np.tensordot(weights, np.array([each.bids for each in curves]), axes=1)
    highest = np.array([each.highest for each in curves])
    return replace(
        curves[0],
        prices_before=np.maximum.accumulate(prices),
        highest=np.clip(weights @ highest, highest.min(axis=0), highest.max(axis=0)),
        bids=np.maximum.accumulate(np.maximum(bids, least_bid), axis=1),
    )


def bilinear(table: Floats, rows: Floats, columns: Floats) -> Floats:
    """The table between its entries. Places are counted from 0, and stop at its edges."""
    row, next_row, down = _neighbours(rows, table.shape[0])
    column, next_column, across = _neighbours(columns, table.shape[1])
    upper = (1 - across) * table[row, column] + across * table[row, next_column]
    lower = (1 - across) * table[next_row, column] + across * table[next_row, next_column]
    return (1 - down) * upper + down * lower


def _neighbours(places: Floats, size: int) -> tuple[Ints, Ints, Floats]:
    """The entries on either side, and the share of the way from the first to the second."""
    places = np.clip(places, 0, size - 1)
    before = places.astype(np.int64)
    return before, np.minimum(before + 1, size - 1), places - before
