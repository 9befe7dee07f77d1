"""The five tables of a run, and the buffer in which their rows gather."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from policies.arrays import Floats
from policies.errors import InputError
from scenarios import ResolvedScenario
from sim.auction import Sale


class Outcome(NamedTuple):
    value: float
    spent: float
    utility: float
    surplus: float  # utility, less that of keeping the endowment
    stranded: float  # paid for resources outside the bundle used
    bundle: int | None  # the one used, counting the bidder's bundles from 1


class Metrics(NamedTuple):
    welfare: float
    optimal_welfare: float
    efficiency: float
    revenue: float
    optimum_proven: bool
    stranded: float
    negative_surplus: float  # summed over the bidders who made a loss
    reallocated: int  # bidders who used another bundle than in the round before
    belief_drift: float  # how far the round moved a belief's mean, on average


class Moments(NamedTuple):
    """Every belief of every bidder present."""

    places: Floats  # (beliefs, 2) seat and stage
    means: list[float]
    sds: list[float]


COLUMNS = {
    "rounds": ("round", *Metrics._fields),
    "sales": ("round", "resource", *Sale._fields[1:]),
    "bids": ("round", "resource", "bidder", "bid"),
    "outcomes": ("round", "bidder", *Outcome._fields),
    "beliefs": ("round", "bidder", "resource", "mean", "sd"),
}
_TYPES = {
    "round": pa.int64(),
    "bundle": pa.int64(),
    "reallocated": pa.int64(),
    "optimum_proven": pa.bool_(),
}

Tables = dict[str, pa.Table]


class Log:
    """Rows are kept end to end as numbers, with indices for names, until a table is asked for."""

    def __init__(self, spec: ResolvedScenario, bids_every: int, beliefs_every: int) -> None:
        for option, every in ("bids_every", bids_every), ("beliefs_every", beliefs_every):
            if not isinstance(every, int) or every < 0:
                raise InputError(f"{option} must be a whole number, or 0 for none; got {every!r}")
        self._bids_every, self._beliefs_every = bids_every, beliefs_every
        resources = [resource.name for resource in spec.resources]
        seats = pa.array([bidder.name for bidder in spec.bidders])
        self._names = dict.fromkeys(("bidder", "winner", "runner_up"), seats)
        self._names["resource"] = pa.array(resources)
        self._cells: dict[str, list[float | None]] = {table: [] for table in COLUMNS}
        # Beliefs are most of the rows, so their cells hold only the means.
        self._sds: list[float] = []
        self._belief_rounds: list[tuple[int, Floats]] = []

    def __len__(self) -> int:
        return sum(map(len, self._cells.values())) + 4 * len(self._sds)

    def record(
        self,
        round: int,
        metrics: Metrics,
        sales: Sequence[Sale],
        outcomes: dict[int, Outcome],
        beliefs: Moments,
    ) -> None:
        cells, now = self._cells, float(round)
        cells["rounds"] += (now, *metrics)
        rows = cells["sales"]
        for stage, sale in enumerate(sales):
            rows += (now, stage, *sale[1:])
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
            self._belief_rounds.append((round, beliefs.places))

    def tables(self) -> Tables:
        return {name: self._table(name) for name in COLUMNS}

    def clear(self) -> None:
        self._cells = {table: [] for table in COLUMNS}
        self._sds, self._belief_rounds = [], []

    def _table(self, name: str) -> pa.Table:
        columns = {}
        for column, values in zip(COLUMNS[name], self._numbers(name), strict=True):
            array = pa.array(values, from_pandas=True)  # NaN becomes null again
            if column in self._names:
                columns[column] = self._names[column].take(array.cast(pa.int64()))
            else:
                columns[column] = array.cast(_TYPES.get(column, pa.float64()))
        return pa.table(columns)

    def _numbers(self, name: str) -> list[Floats]:
        cells = np.fromiter(self._cells[name], float, len(self._cells[name]))  # None becomes NaN
        if name != "beliefs":
            return list(cells.reshape(-1, len(COLUMNS[name])).T)
        rounds, places = [r for r, _ in self._belief_rounds], [p for _, p in self._belief_rounds]
        seats, stages = np.concatenate([np.zeros((0, 2)), *places]).T
        sizes = np.array([len(each) for each in places], dtype=int)
        return [
            np.repeat(np.array(rounds, float), sizes),
            seats,
            stages,
            cells,
            np.array(self._sds),
        ]


def _due(round: int, every: int) -> bool:
    return every > 0 and (round - 1) % every == 0
