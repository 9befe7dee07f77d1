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

# Every other column holds names or floats.
TYPES = {
    "round": pa.int64(),
    "bundle": pa.int64(),
    "reallocated": pa.int64(),
    "optimum_proven": pa.bool_(),
}

Tables = dict[str, pa.Table]
