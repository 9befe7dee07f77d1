"""A run's tables, in memory or in a folder."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from policies.errors import InputError, unknown
from scenarios import Scenario
from sim.log import COLUMNS

if TYPE_CHECKING:
    from sim.analysis.summary import Summary
    from sim.welfare import Optimum

_FINAL_ROUNDS = 50

# By the last round in it, each part's tables or their files. There is always one, if only empty.
Parts = Mapping[int, Mapping[str, pa.Table | Path]]


class Run:
    """What `run`, `open_run` and `Market.results` return. A table is read when first used."""

    def __init__(
        self,
        scenario: Scenario,
        parts: Parts,
        optimum: "Optimum | None",
        folder: Path | None = None,
    ) -> None:
        self.scenario = scenario.resolve()
        self.optimum = optimum  # of the last round played
        self.folder = folder
        self.played = max(parts)
        self._parts = parts

    def table(self, name: str, first: int = 1, last: int | None = None) -> pd.DataFrame:
        """One table, from round `first` to round `last`."""
        if name not in COLUMNS:
            raise InputError(unknown("table", name, COLUMNS))
        frame: pd.DataFrame = pa.concat_tables(self._pieces(name, first, last)).to_pandas()
        return frame

    @cached_property
    def rounds(self) -> pd.DataFrame:
        return self.table("rounds")

    @cached_property
    def sales(self) -> pd.DataFrame:
        return self.table("sales")

    @cached_property
    def bids(self) -> pd.DataFrame:
        return self.table("bids")

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        return self.table("outcomes")

    @cached_property
    def beliefs(self) -> pd.DataFrame:
        return self.table("beliefs")

    @cached_property
    def summary(self) -> "Summary":
        from sim.analysis.summary import summarise

        return summarise(self)

    @property
    def _window(self) -> int:
        """How many rounds count as final: the last 50, or the last half if that is fewer."""
        return max(min(_FINAL_ROUNDS, self.played // 2), 1)

    def _final(self, name: str) -> pd.DataFrame:
        return self.table(name, first=self.played - self._window + 1)

    def _pieces(self, name: str, first: int = 1, last: int | None = None) -> Iterator[pa.Table]:
        """Part by part, reading only those needed, so that memory does not grow with the run."""
        last = self.played if last is None else last
        for end, part in self._parts.items():
            if end < min(first, self.played):
                continue
            table = part[name]
            if isinstance(table, Path):
                with pq.ParquetFile(table) as file:
                    table = file.read(use_threads=False)
            start, stop = np.searchsorted(table["round"].to_numpy(), [first, last + 1])
            yield table.slice(start, max(stop - start, 0))
            if end >= last:
                return

    def __repr__(self) -> str:
        spec = self.scenario
        size = f"{len(spec.bidders)} bidders and {len(spec.resources)} resources"
        return f"<Run of {self.played} rounds with {size}>"
