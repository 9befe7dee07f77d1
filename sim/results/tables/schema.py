"""The names and types of the tables' columns."""

import pyarrow as pa

from scenarios import ResolvedScenario
from sim.engine.metrics import Metrics

COLUMNS = {
    "rounds": ("round", *Metrics._fields),
    "sales": ("round", "resource", "winner", "price", "runner_up", "runner_up_bid"),
    "bids": ("round", "resource", "bidder", "bid"),
    "outcomes": ("round", "bidder", "value", "spent", "utility", "surplus", "stranded", "bundle"),
    "beliefs": ("round", "bidder", "resource", "mean", "sd"),
    "exploitability": (
        "round",
        "bidder",
        "utility",
        "best_response",
        "gain",
        "exact",
        "low",
        "high",
    ),
    "values": ("round", "bidder", "bundle", "value"),
    "ties": ("round", "resource", "bidder", "bid"),
    "bounds": ("round", "best_found", "upper_bound"),
    "events": ("round", "bidder", "event", "happened"),
    "resales": ("round", "resource", "seller", "winner", "price", "runner_up", "runner_up_bid"),
    "trials": ("round", "resource", "bidder", "bid", "planned_bid"),
}

# Every run has these. A part of a run may lack the others, which then have no rows in it.
CORE = ("rounds", "sales", "bids", "outcomes", "beliefs")

OCCASIONAL = ("ties", "bounds", "trials")  # stored only where they have rows

NAMES = ("bidder", "winner", "runner_up", "seller", "resource", "event")
_WHOLE = ("round", "bundle", "reallocated")
_FLAGS = ("optimum_proven", "exact", "happened")

Tables = dict[str, pa.Table]


def tables_of(spec: ResolvedScenario) -> list[str]:
    further = {
        "exploitability": spec.exploitability_samples != 0,
        "values": any(bidder.redraw for bidder in spec.bidders),
        "events": any(bidder.events for bidder in spec.bidders),
        "resales": spec.resale,
    }
    return [*CORE, *(name for name, needed in further.items() if needed)]


def type_of(column: str) -> pa.DataType:
    if column in NAMES:
        return pa.string()
    return pa.int64() if column in _WHOLE else pa.bool_() if column in _FLAGS else pa.float64()


def empty(table: str) -> pa.Table:
    return pa.schema([(column, type_of(column)) for column in COLUMNS[table]]).empty_table()
