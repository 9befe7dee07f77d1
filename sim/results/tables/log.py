"""The buffer in which a run's rows gather."""

from bisect import bisect_right
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from policies.arrays import Floats
from policies.errors import InputError
from scenarios import ResolvedScenario
from scenarios.schema.parts import numbers_of
from sim.engine.auctioneer import Auctions
from sim.engine.lineup import Lineup
from sim.engine.metrics import AllForecasts, Metrics
from sim.engine.outcomes import Outcome
from sim.results.tables.schema import COLUMNS, NAMES, OCCASIONAL, Tables, tables_of, type_of
from sim.theory.exploitability.gain import Gain


class _Believers(NamedTuple):
    """Whose beliefs about what were logged, in some rounds on end."""

    stages: dict[int, list[tuple[str, int]]]  # as in a `Lineup`
    seats: list[int]
    rounds: list[int]


class Log:
    """Rows are kept end to end as numbers, with indices for names, until a table is asked for."""

    def __init__(self, bids_every: int, beliefs_every: int) -> None:
        for option, every in ("bids_every", bids_every), ("beliefs_every", beliefs_every):
            if not isinstance(every, int) or every < 0:
                raise InputError(f"{option} must be a whole number, or 0 for none; got {every!r}")
        self._bids_every, self._beliefs_every = bids_every, beliefs_every
        self._events: dict[str, int] = {}
        self.clear()

    def __len__(self) -> int:
        return sum(map(len, self._cells.values())) + 4 * len(self._sds)

    def record(
        self,
        round: int,
        spec: ResolvedScenario,
        metrics: Metrics,
        held: Auctions,
        outcomes: Mapping[int, Outcome],
    ) -> None:
        cells, logs_bids = self._cells, _due(round, self._bids_every)
        cells["rounds"] += (round, *metrics)
        sales, bids = cells["sales"], cells["bids"]
        for stage, sale in enumerate(held.sales):
            sales += (round, stage, sale.winner, sale.price, sale.runner_up, sale.runner_up_bid)
            if logs_bids:
                for seat, bid in sale.bids.items():
                    bids += (round, stage, seat, bid)
            if len(sale.bids) > 2:
                for seat, bid in sale.bids.items():
                    if bid == sale.runner_up_bid and seat not in (sale.winner, sale.runner_up):
                        cells["ties"] += (round, stage, seat, bid)
        for stage, seller, sale in held.resales:
            cells["resales"] += (round, stage, seller, sale.winner, sale.price)
            cells["resales"] += (sale.runner_up, sale.runner_up_bid)
        rows = cells["outcomes"]
        for seat, own in outcomes.items():
            number = own.bundle and numbers_of(spec.bidders[seat])[own.bundle - 1]
            rows += (round, seat, own.value, own.spent, own.utility)
            rows += (own.surplus, own.stranded, number)

    def record_beliefs(self, round: int, lineup: Lineup, forecasts: AllForecasts) -> None:
        if not _due(round, self._beliefs_every):
            return
        self._cells["beliefs"] += forecasts.means
        self._sds += forecasts.sds
        last = self._believers[-1] if self._believers else None
        if last is None or last.stages != lineup.stages or last.seats != forecasts.seats:
            last = _Believers(lineup.stages, forecasts.seats, rounds=[])
            self._believers.append(last)
        last.rounds.append(round)

    def record_draws(self, round: int, spec: ResolvedScenario, lineup: Lineup) -> None:
        cells = self._cells
        for seat, bidder in lineup.bidders.items():
            if spec.bidders[seat].redraw is not None:
                values = [bundle.value for bundle in bidder.problem.bundles]
                numbered = zip(numbers_of(spec.bidders[seat]), values, strict=True)
                for number, value in dict.fromkeys(numbered):  # once, whichever lots make it up
                    cells["values"] += (round, seat, number, value)
            for event in bidder.problem.events:
                happened = any(name == event.name for _, name in lineup.luck[seat])
                index = self._events.setdefault(event.name, len(self._events))
                cells["events"] += (round, seat, index, happened)

    def record_trials(self, round: int, lineup: Lineup) -> None:
        for seat, bidder in lineup.bidders.items():
            for stage, bid, planned_bid in bidder.trial_bids:
                self._cells["trials"] += (round, stage, seat, bid, planned_bid)

    def record_bounds(self, round: int, best_found: float, upper_bound: float) -> None:
        self._cells["bounds"] += (round, best_found, upper_bound)

    def record_gains(self, round: int, gains: Mapping[int, Gain]) -> None:
        rows = self._cells["exploitability"]
        for seat, own in gains.items():
            rows += (round, seat, own.utility, own.best_response, own.gain)
            rows += (own.exact, own.low, own.high)

    def tables(self, spec: ResolvedScenario) -> Tables:
        names = dict.fromkeys(NAMES, pa.array([bidder.name for bidder in spec.bidders]))
        names["resource"] = pa.array([resource.name for resource in spec.resources])
        names["event"] = pa.array(list(self._events), pa.string())
        kept = [*tables_of(spec), *(table for table in OCCASIONAL if self._cells[table])]
        return {table: self._table(table, names) for table in kept}

    def clear(self) -> None:
        self._cells: dict[str, list[float | None]] = {table: [] for table in COLUMNS}
        # Beliefs are most of the rows, so their cells hold only the means. Their seats and stages
        # are kept once for each run of rounds that shares them.
        self._sds: list[float] = []
        self._believers: list[_Believers] = []

    def forget_after(self, round: int) -> None:
        for table, cells in self._cells.items():
            kept = np.count_nonzero(self._numbers(table)[0] <= round)
            if table == "beliefs":
                del cells[kept:], self._sds[kept:]
            else:
                del cells[kept * len(COLUMNS[table]) :]
        for believers in self._believers:
            del believers.rounds[bisect_right(believers.rounds, round) :]

    def _table(self, table: str, names: Mapping[str, pa.Array]) -> pa.Table:
        columns = {}
        for column, values in zip(COLUMNS[table], self._numbers(table), strict=True):
            if column in names:
                columns[column] = names[column].take(_array(values, pa.int64()))
            else:
                columns[column] = _array(values, type_of(column))
        return pa.table(columns)

    def _numbers(self, table: str) -> list[Floats]:
        cells = np.fromiter(self._cells[table], float, len(self._cells[table]))  # None becomes NaN
        if table != "beliefs":
            return list(cells.reshape(-1, len(COLUMNS[table])).T)
        keys = [np.zeros((0, 3))]
        for stages, seats, rounds in self._believers:
            places = [(seat, stage) for seat in seats for _, stage in stages[seat]]
            each_round = np.tile(np.reshape(places, (-1, 2)), (len(rounds), 1))
            keys.append(np.column_stack([np.repeat(rounds, len(places)), each_round]))
        return [*np.concatenate(keys).T, cells, np.fromiter(self._sds, float, len(self._sds))]


def _array(values: Floats, kind: pa.DataType) -> pa.Array:
    """NaN becomes null again. NumPy converts the numbers, being much quicker at it than Arrow."""
    missing = np.isnan(values)
    if not missing.any():
        return pa.array(values.astype(kind.to_pandas_dtype()))
    return pa.array(np.where(missing, 0, values).astype(kind.to_pandas_dtype()), mask=missing)


def _due(round: int, every: int) -> bool:
    return every > 0 and (round - 1) % every == 0
