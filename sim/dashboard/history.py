"""What the charts need of the rounds played, in a space that does not grow with them."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from policies.arrays import Floats, Ints
from sim.results.tables.schema import empty

MOST_POINTS = 320


class BlockMeans:
    """A series' means over equal blocks of its entries. The blocks double as it grows."""

    def __init__(self) -> None:
        self.size = 1
        self._sums, self._counts, self._ends = np.zeros(0), np.zeros(0), np.zeros(0, np.int64)

    def __len__(self) -> int:
        return len(self._ends)

    @property
    def rounds(self) -> Ints:
        """The last of each block."""
        return self._ends

    @property
    def means(self) -> Floats:
        return self._sums / self._counts

    def extend(self, rounds: Sequence[int], values: Sequence[float]) -> None:
        if not rounds:
            return
        counts = np.append(self._counts, np.ones(len(rounds)))
        while counts.sum() > self.size * MOST_POINTS:
            self.size *= 2
        blocks = (counts.cumsum().astype(np.int64) - 1) // self.size
        self._sums = np.bincount(blocks, np.append(self._sums, values)).astype(float)
        self._counts = np.bincount(blocks, counts).astype(float)
        self._ends = np.append(self._ends, rounds)[np.diff(blocks, append=-1) != 0]


class KeptRounds:
    """A table's rows for rounds 1, 1 + `every`, and so on. `every` doubles as the run grows."""

    def __init__(self, table: str, most_rounds: int) -> None:
        self.every = 1
        self.rows = empty(table)
        self._most_rounds = most_rounds

    def extend(self, rows: pa.Table, played: int) -> None:
        while played > self.every * self._most_rounds:
            self.every *= 2
            self.rows = self._thinned(self.rows)
        kept = self._thinned(rows)
        if len(kept):
            self.rows = pa.concat_tables([self.rows, kept]).combine_chunks()

    def _thinned(self, rows: pa.Table) -> pa.Table:
        return rows.filter((rows["round"].to_numpy() - 1) % self.every == 0)
