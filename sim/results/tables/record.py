"""All that is kept of a run, read part by part so that memory does not grow with it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from policies.errors import InputError, unknown
from scenarios import ResolvedScenario
from scenarios.scenario import final_window
from sim.results.tables.schema import COLUMNS, empty
from sim.results.tables.stored import StoredPart
from sim.theory.optimum import Optimum

# By the last round in it, each part's tables or their files. There is always one, if only empty.
Parts = Mapping[int, Mapping[str, pa.Table | StoredPart]]


@dataclass(frozen=True, eq=False)
class Record:
    scenario: ResolvedScenario
    parts: Parts
    optimum: Optimum | None  # of the last round played

    @property
    def played(self) -> int:
        return max(self.parts)

    @property
    def window(self) -> int:
        """How many rounds count as final."""
        return final_window(self.scenario, self.played)

    @property
    def names(self) -> list[str]:
        """Of the tables that the run has."""
        return [name for name in COLUMNS if any(name in part for part in self.parts.values())]

    @property
    def folder(self) -> Path | None:
        """Where the parts are stored, whatever the working directory has become."""
        rounds = self.parts[self.played]["rounds"]
        return rounds.path.parents[1] if isinstance(rounds, StoredPart) else None

    def table(self, name: str, first: int = 1, last: int | None = None) -> pd.DataFrame:
        if name not in COLUMNS:
            raise InputError(unknown("table", name, COLUMNS))
        frame: pd.DataFrame = pa.concat_tables(self.pieces(name, first, last)).to_pandas()
        return frame

    def final(self, name: str) -> pd.DataFrame:
        return self.table(name, first=self.played - self.window + 1)

    def pieces(self, name: str, first: int = 1, last: int | None = None) -> Iterator[pa.Table]:
        """The table's rows for these rounds, from only the parts that hold them."""
        played = self.played
        last = played if last is None else last
        for end, part in self.parts.items():
            if end < min(first, played):
                continue
            table = part[name] if name in part else empty(name)
            if isinstance(table, StoredPart):
                table = table.read()
            start, stop = np.searchsorted(table["round"].to_numpy(), [first, last + 1])
            yield table.slice(start, max(stop - start, 0))
            if end >= last:
                return
