"""Long series made short enough to store and draw."""

import math

import numpy as np
import pandas as pd
import pyarrow as pa

from sim.results.tables.record import Record


def block_size(rounds: int, most: int) -> int:
    """How many rounds go to a block, so that there are at most `most` blocks."""
    return max(math.ceil(rounds / most), 1)


def blocks(table: pd.DataFrame, column: str, most: int) -> "pd.Series[float]":
    """The column's means over at most `most` equal blocks of rounds, by each block's last round."""
    last = int(table["round"].max()) if len(table) else 1
    size = block_size(last, most)
    ends = ((table["round"] + size - 1) // size * size).clip(upper=last)
    return table[column].groupby(ends).mean()


def growing_blocks(table: pd.DataFrame, column: str, last: int) -> "pd.Series[float]":
    """The column's means over blocks that grow by half up to round `last`, by their last rounds."""
    count = math.ceil(math.log(last, 1.5)) + 1
    ends = np.unique(np.ceil(last / 1.5 ** np.arange(count))).astype(int)
    return table[column].groupby(ends[np.searchsorted(ends, table["round"])]).mean()


def sampled(run: Record, table: str, most: int) -> pd.DataFrame:
    """A table's rows for the first logged round in each of at most `most` equal blocks."""
    size, last_block, kept = block_size(run.played, most), -1, []
    for piece in run.pieces(table):
        rounds = piece["round"].to_numpy()
        block = (rounds - 1) // size
        firsts = rounds[np.diff(block, prepend=last_block) > 0]
        kept.append(piece.filter(np.isin(rounds, firsts)))
        last_block = block.max(initial=last_block)
    frame: pd.DataFrame = pa.concat_tables(kept).to_pandas()
    return frame


def rows_in(run: Record, table: str, rounds: "pd.Series[int]") -> pd.DataFrame:
    """A table's rows for these rounds."""
    kept = [piece.filter(np.isin(piece["round"].to_numpy(), rounds)) for piece in run.pieces(table)]
    frame: pd.DataFrame = pa.concat_tables(kept).to_pandas()
    return frame
