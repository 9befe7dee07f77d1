"""The buffer in which a run's rows gather."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from policies.arrays import Floats
from policies.errors import InputError
from scenarios import ResolvedScenario
from sim.rounds.measures import Metrics, Moments, Outcome
from sim.rounds.rules import Sale
from sim.tables.schema import COLUMNS, Tables, type_of


class Log:
    """Rows are kept end to end as numbers, with indices for names, until a table is asked for."""

    def __init__(self, bids_every: int, beliefs_every: int) -> None:
        for option, every in ("bids_every", bids_every), ("beliefs_every", beliefs_every):
            if not isinstance(every, int) or every < 0:
                raise InputError(f"{option} must be a whole number, or 0 for none; got {every!r}")
        self._bids_every, self._beliefs_every = bids_every, beliefs_every
        self.clear()

    def __len__(self) -> int:
        return sum(map(len, self._cells.values())) + 4 * len(self._sds)

    def record(
        self,
        round: int,
        metrics: Metrics,
        sales: Sequence[Sale],
        outcomes: Mapping[int, Outcome],
        beliefs: Moments,
    ) -> None:
        cells, now = self._cells, float(round)
        cells["rounds"] += (now, *metrics)
        rows = cells["sales"]
        for stage, sale in enumerate(sales):
            rows += (now, stage, *sale[1:5])
        rows = cells["outcomes"]
        for seat, outcome in outcomes.items():
            rows += (now, seat, *outcome)
        if _due(round, self._bids_every):
            rows = cells["bids"]
            for stage, sale in enumerate(sales):
                for seat, bid in sale.bids.items():
                    rows += (now, stage, seat, bid)
        if _due(round, self._beliefs_every):
            cells["beliefs"] += beliefs.means
            self._sds += beliefs.sds
            if not self._belief_runs or self._belief_runs[-1][0] != beliefs.places:
                self._belief_runs.append((beliefs.places, []))
            self._belief_runs[-1][1].append(round)

    def tables(self, spec: ResolvedScenario) -> Tables:
        seats = pa.array([bidder.name for bidder in spec.bidders])
        names = dict.fromkeys(("bidder", "winner", "runner_up"), seats)
        names["resource"] = pa.array([resource.name for resource in spec.resources])
        return {table: self._table(table, names) for table in COLUMNS}

    def clear(self) -> None:
        self._cells: dict[str, list[float | None]] = {table: [] for table in COLUMNS}
        # Beliefs are most of the rows, so their cells hold only the means. Their seats and stages
        # are kept once for each run of rounds that shares them.
        self._sds: list[float] = []
        self._belief_runs: list[tuple[list[tuple[int, int]], list[int]]] = []

    def _table(self, table: str, names: Mapping[str, pa.Array]) -> pa.Table:
        columns = {}
        for column, values in zip(COLUMNS[table], self._numbers(table), strict=True):
            array = pa.array(values, from_pandas=True)  # NaN becomes null again
            if column in names:
                columns[column] = names[column].take(array.cast(pa.int64()))
            else:
                columns[column] = array.cast(type_of(column))
        return pa.table(columns)

    def _numbers(self, table: str) -> list[Floats]:
        cells = np.fromiter(self._cells[table], float, len(self._cells[table]))  # None becomes NaN
        if table != "beliefs":
            return list(cells.reshape(-1, len(COLUMNS[table])).T)
        keys = [np.zeros((0, 3))]
        for places, rounds in self._belief_runs:
            each_round = np.tile(np.reshape(places, (-1, 2)), (len(rounds), 1))
            keys.append(np.column_stack([np.repeat(rounds, len(places)), each_round]))
        return [*np.concatenate(keys).T, cells, np.array(self._sds)]


def _due(round: int, every: int) -> bool:
    return every > 0 and (round - 1) % every == 0
