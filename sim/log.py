"""The five tables of a run, and the buffer in which their rows gather."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from policies.errors import InputError
from policies.prices import Beliefs
from scenarios import Scenario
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

    def __init__(self, spec: Scenario, bids_every: int, beliefs_every: int) -> None:
        for option, every in ("bids_every", bids_every), ("beliefs_every", beliefs_every):
            if not isinstance(every, int) or every < 0:
                raise InputError(f"{option} must be a whole number, or 0 for none; got {every!r}")
        self._bids_every, self._beliefs_every = bids_every, beliefs_every
        resources = [resource.name for resource in spec.resources]
        self._stage_of = {name: float(stage) for stage, name in enumerate(resources)}
        seats = pa.array([bidder.name for bidder in spec.bidders])
        self._names = dict.fromkeys(("bidder", "winner", "runner_up"), seats)
        self._names["resource"] = pa.array(resources)
        self._cells: dict[str, list[float | None]] = {table: [] for table in COLUMNS}

    def __len__(self) -> int:
        return sum(map(len, self._cells.values()))

    def record(
        self,
        round: int,
        metrics: Metrics,
        sales: Sequence[Sale],
        outcomes: dict[int, Outcome],
        beliefs: dict[int, Beliefs],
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
            rows, stage_of = cells["beliefs"], self._stage_of
            for seat, held in beliefs.items():
                for name, belief in held.items():
                    rows += (now, seat, stage_of[name], belief.mean, belief.sd)

    def tables(self) -> Tables:
        return {name: self._table(name) for name in COLUMNS}

    def clear(self) -> None:
        for cells in self._cells.values():
            cells.clear()

    def _table(self, name: str) -> pa.Table:
        numbers = pa.array(self._cells[name], pa.float64()).fill_null(math.nan).to_numpy()
        by_column = np.ascontiguousarray(numbers.reshape(-1, len(COLUMNS[name])).T)
        columns = {}
        for column, values in zip(COLUMNS[name], by_column, strict=True):
            array = pa.array(values, from_pandas=True)  # NaN becomes null again
            if column in self._names:
                columns[column] = self._names[column].take(array.cast(pa.int64()))
            else:
                columns[column] = array.cast(_TYPES.get(column, pa.float64()))
        return pa.table(columns)


def _due(round: int, every: int) -> bool:
    return every > 0 and (round - 1) % every == 0
