"""The names and types of the tables' columns."""

import pyarrow as pa

from sim.rounds.measures import Metrics, Outcome

COLUMNS = {
    "rounds": ("round", *Metrics._fields),
    "sales": ("round", "resource", "winner", "price", "runner_up", "runner_up_bid"),
    "bids": ("round", "resource", "bidder", "bid"),
    "outcomes": ("round", "bidder", *Outcome._fields),
    "beliefs": ("round", "bidder", "resource", "mean", "sd"),
}

# Every run has these. A part of a run may lack the others, which then have no rows in it.
CORE = ("rounds", "sales", "bids", "outcomes", "beliefs")

NAMES = ("bidder", "winner", "runner_up", "resource")
_WHOLE = ("round", "bundle", "reallocated")
_FLAGS = ("optimum_proven",)

Tables = dict[str, pa.Table]


def type_of(column: str) -> pa.DataType:
    if column in NAMES:
        return pa.string()
    return pa.int64() if column in _WHOLE else pa.bool_() if column in _FLAGS else pa.float64()


def empty(table: str) -> pa.Table:
    return pa.schema([(column, type_of(column)) for column in COLUMNS[table]]).empty_table()
