"""A comparison's tables."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from sim.studies.comparison import Comparison
from sim.theory.intervals import BY_INTERVAL, Interval
from sim.views.kinds.study import (
    change,
    change_note,
    interval_note,
    seeds_of,
)
from sim.views.text.listings import Listing
from sim.views.text.measures import meanings
from sim.views.text.numbers import Estimate, estimate, in_full, in_one_form, number, rounded_up

Row = Mapping[Hashable, Any]
_FEW_ROWS = 6  # a listing that has no more is shown whole
_LARGEST_CHANGES = 4
MEANINGS = {
    "loss": "The expected utility that its bids give up, against the exact solver's.",
    "loss bound": "The most that it can lose, by its own guarantee.",
    "value error": "How far its forecast of its utility is from the exact value.",
    "error bound": "The most that the value error can be, by its own guarantee.",
    "time (ms)": "Of one solve.",
    "speed-up": "The exact solver's time, over its own.",
}
_LIVE_MEANINGS = {"utility": "Of a bidder that switched."} | meanings(
    {"efficiency": "final_efficiency", "stranded": "stranded"}
)


def of_switchers(comparison: Comparison) -> pd.DataFrame:
    """A row for each solver: the change in the utility of a bidder that alone switches to it."""
    live = comparison.live
    return live[(live["switch"] == "seat") & (live["measure"] == "utility")]


def loss_of(row: Row) -> Estimate:
    return estimate(row["loss"], row["loss_low"], row["loss_high"], 2, beside=row["optimal_value"])


def speed_up(comparison: Comparison, row: Row) -> float | None:
    """None if the exact solver failed at its tick."""
    fixed = comparison.fixed
    exact = fixed["seconds"][(fixed["solver"] == "exact") & (fixed["tick"] == row["tick"])]
    return float(exact.iloc[0] / row["seconds"]) if len(exact) else None


def listings(comparison: Comparison) -> list[Listing]:
    """The few rows that answer the question, and then all of them as detail."""
    leading, details = [], []
    if not comparison.fixed.empty:
        leading.append(_trade_off(comparison))
        details.append(_fixed(comparison))
    if not comparison.live.empty:
        tables = dict(list(comparison.live.groupby("switch", sort=False)))
        one_seat = _live(comparison, "one seat at a time", tables["seat"])
        if len(one_seat.rows) > _FEW_ROWS:
            leading.append(_largest_changes(comparison, one_seat))
            details.append(one_seat)
        else:
            leading.append(one_seat)
        details.append(_live(comparison, "all seats", tables["population"]))
    return leading + [listing._replace(detail=True) for listing in details]


def _trade_off(comparison: Comparison) -> Listing:
    everyone: Sequence[Row] = comparison.fixed.to_dict("records")
    shown, note = everyone, f"Against fixed beliefs. {interval_note(comparison)}"
    if len(everyone) > _FEW_ROWS:
        by_tick = comparison.fixed.groupby("tick", sort=False)
        shown = [row for _, table in by_tick for row in _best_choices(table.to_dict("records"))]
    if len(shown) < len(everyone):
        note += (
            " An approximation is listed only if no faster solver loses as little; the report has "
            f"all {len(everyone)} rows."
        )
    rows = [
        (
            row["solver"],
            in_full(row["tick"]),
            loss_of(row),
            number(1000 * row["seconds"], 2),
            number(speed_up(comparison, row), 2),
        )
        for row in sorted(shown, key=lambda row: (-row["tick"], -row["seconds"]))
    ]
    headings = ("solver", "tick", "loss", "time (ms)", "speed-up")
    listing = Listing("Loss and speed", headings, in_one_form(rows), note=note, meanings=MEANINGS)
    return listing.without_empty_columns()


def _best_choices(rows: Sequence[Row]) -> list[Row]:
    """At one tick: the exact solver, and the fastest, middle and slowest of those worth using."""
    worth_using, least_loss = [], math.inf
    for row in sorted(rows, key=lambda row: row["seconds"]):
        if row["loss"] < least_loss and row["solver"] != "exact":
            worth_using.append(row)
        least_loss = min(least_loss, row["loss"])
    if len(worth_using) > 3:
        worth_using = [worth_using[place] for place in (0, len(worth_using) // 2, -1)]
    return [row for row in rows if row["solver"] == "exact"] + worth_using


def _fixed(comparison: Comparison) -> Listing:
    rows = [
        (
            row["solver"],
            in_full(row["tick"]),
            loss_of(row),
            rounded_up(row["loss_bound"]),
            number(row["value_error"], 2, beside=row["optimal_value"]),
            rounded_up(row["value_bound"]),
            number(1000 * row["seconds"], 2),
            number(row["bytes"] / 1024, 2),
        )
        for row in comparison.fixed.to_dict("records")
    ]
    headings = ("solver", "tick", "loss", "loss bound", "value error", "error bound", "time (ms)")
    listing = Listing(
        "Every solver against fixed beliefs",
        (*headings, "memory (KiB)"),
        in_one_form(rows),
        note=f"Means over bidders at the opening state. {interval_note(comparison)}",
        meanings=MEANINGS,
    )
    return listing.without_empty_columns()


def _live(comparison: Comparison, seats: str, table: pd.DataFrame) -> Listing:
    cells = [
        (str(solver), *(_difference(row) for row in own.to_dict("records")))
        for solver, own in table.groupby("solver", sort=False)
    ]
    title = f"Live market: change from {table['baseline'].iloc[0]}, {seats}"
    seeds = seeds_of(comparison, int(table["markets"].max()))
    note = f"Means per round, with 95% intervals across {seeds}. {change_note(comparison)}"
    headings = ("solver", *table["measure"].unique())
    return Listing(title, headings, in_one_form(cells), note=note, meanings=_LIVE_MEANINGS)


def _largest_changes(comparison: Comparison, one_seat: Listing) -> Listing:
    def rank(row: Row) -> tuple[bool, float]:
        return row["verdict"] not in BY_INTERVAL, -abs(row["difference"])

    ranked = sorted(of_switchers(comparison).to_dict("records"), key=rank)[:_LARGEST_CHANGES]
    by_solver = {row[0]: row for row in one_seat.rows}
    scope = f"One seat switches at a time; the report has all {len(by_solver)} solvers."
    return one_seat._replace(
        title=f"Live market: the largest changes from {ranked[0]['baseline']}",
        rows=[by_solver[row["solver"]] for row in ranked],
        note=f"{scope} {one_seat.note}",
    )


def _difference(row: Row) -> Estimate:
    difference = Interval(row["difference"], row["low"], row["high"])
    return change(difference, row["verdict"], share=row["measure"] == "efficiency")
