"""A comparison's tables."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from sim.studies.comparison import Comparison
from sim.studies.machinery.varying import groups
from sim.theory.intervals import BY_INTERVAL, Interval
from sim.views.kinds.study import (
    change,
    change_note,
    interval_note,
    seeds_of,
)
from sim.views.text.listings import Listing
from sim.views.text.measures import meanings
from sim.views.text.numbers import (
    MISSING,
    Estimate,
    estimate,
    in_full,
    in_one_form,
    is_missing,
    number,
    rounded_up,
)

Row = Mapping[Hashable, Any]
_FEW_ROWS = 6  # a listing that has no more is shown whole
_LARGEST_CHANGES = 4
MEANINGS = {
    "proven bound": "The most that it can lose, by certified_loss, which needs no exact solve.",
    "of surplus": "The loss, as a share of what the exact plan gains over staying out.",
    "loss": "The expected utility that its bids give up, against the exact solver's.",
    "loss bound": "The paper's bound on the loss.",
    "value error": "How far its forecast of its utility is from the exact value.",
    "error bound": "The paper's bound on the value error.",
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


def scripts_in(comparison: Comparison) -> list[str]:
    """The contenders that make no plan."""
    planners = set(comparison.fixed.get("solver", ()))
    return [
        name for name in dict.fromkeys(comparison.live.get("solver", ())) if name not in planners
    ]


def loss_of(row: Row) -> Estimate:
    beside = row.get("optimal_value", row.get("surplus"))
    return estimate(row["loss"], row["loss_low"], row["loss_high"], 2, beside=beside)


def share_of(row: Row) -> str:
    """Of the surplus. A folder of release 0.3 has none."""
    share = row.get("loss_share")
    return MISSING if is_missing(share) else f"{number(100 * row['loss_share'], 2)}%"


def with_speed_ups(comparison: Comparison) -> pd.DataFrame:
    """`fixed`, with a `speed_up` that is null where the exact solver failed."""
    fixed = comparison.fixed
    exact = fixed["seconds"].where(fixed["solver"] == "exact")
    alike = [fixed[key] for key in (*comparison.settings, "tick")]
    return fixed.assign(speed_up=exact.groupby(alike).transform("max") / fixed["seconds"])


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
    # It is last, since users ask for a table by its number.
    learned = [] if comparison.learned.empty else [_learned(comparison)]
    return leading + [listing._replace(detail=True) for listing in details] + learned


def _labels(comparison: Comparison, row: Row) -> list[str]:
    return [str(row[key]) for key in (*comparison.settings, "solver")]


def _by_loss(table: pd.DataFrame, keys: Sequence[str]) -> list[list[Row]]:
    """For each combination of the keys, its rows from the exact solver's to the largest loss."""
    return [
        sorted(rows.to_dict("records"), key=lambda row: (row["solver"] != "exact", row["loss"]))
        for _, rows in groups(table, keys)
    ]


def _listing(
    comparison: Comparison, title: str, headings: Sequence[str], rows: Sequence[Any], note: str
) -> Listing:
    words = [*comparison.settings, "solver"]
    listing = Listing(title, [*words, *headings], in_one_form(rows), len(words), note, MEANINGS)
    return listing.without_empty_columns()


def _trade_off(comparison: Comparison) -> Listing:
    blocks = _by_loss(with_speed_ups(comparison), [*comparison.settings, "tick"])
    note = f"Against the bidders' priors. {interval_note(comparison)}"
    if len(blocks[0]) * comparison.fixed["tick"].nunique() > _FEW_ROWS:
        blocks = [_best_choices(block) for block in blocks]
    if sum(map(len, blocks)) < len(comparison.fixed):
        note += (
            " An approximation is listed only if no faster one loses as little; the report has "
            f"all {len(comparison.fixed)} rows."
        )
    rows = [
        (
            *_labels(comparison, row),
            in_full(row["tick"]),
            rounded_up(row.get("certified_loss"), 2),
            loss_of(row),
            share_of(row),
            number(1000 * row["seconds"], 2),
            number(row["speed_up"], 2),
        )
        for block in blocks
        for row in block
        if row["solver"] != "exact" or not comparison.settings
    ]
    headings = ("tick", "proven bound", "loss", "of surplus", "time (ms)", "speed-up")
    return _listing(comparison, "Loss and speed", headings, rows, note)


def _learned(comparison: Comparison) -> Listing:
    rows = [
        (*_labels(comparison, row), loss_of(row), share_of(row))
        for block in _by_loss(comparison.learned, comparison.settings)
        for row in block
        if row["solver"] != "exact"
    ]
    note = (
        "What a bidder expects to lose in a round, by the beliefs that it has learned. Every "
        "solver meets the same beliefs, so this ranks them; the live market also counts how real "
        f"rivals bid and react, and is far noisier. {interval_note(comparison)}"
    )
    return _listing(comparison, "On learned beliefs", ("loss", "of surplus"), rows, note)


def _best_choices(rows: Sequence[Row]) -> list[Row]:
    """At one tick: the exact solver, and the fastest, middle and slowest of those worth using."""
    exact = [row for row in rows if row["solver"] == "exact"]
    worth_using, least_loss = [], math.inf
    for row in sorted(rows[len(exact) :], key=lambda row: row["seconds"]):
        if row["loss"] < least_loss:
            worth_using.append(row)
            least_loss = row["loss"]
    if len(worth_using) > 3:
        worth_using = [worth_using[place] for place in (0, len(worth_using) // 2, -1)]
    return exact + worth_using[::-1]


def _fixed(comparison: Comparison) -> Listing:
    rows = [
        (
            *_labels(comparison, row),
            in_full(row["tick"]),
            rounded_up(row.get("certified_loss"), 2),
            loss_of(row),
            share_of(row),
            rounded_up(row["loss_bound"]),
            number(row["value_error"], 2, beside=row["optimal_value"]),
            rounded_up(row["value_bound"]),
            number(1000 * row["seconds"], 2),
            number(row["bytes"] / 1024, 2),
        )
        for block in _by_loss(comparison.fixed, [*comparison.settings, "tick"])
        for row in block
    ]
    headings = ["tick", "proven bound", "loss", "of surplus", "loss bound", "value error"]
    headings += ["error bound", "time (ms)", "memory (KiB)"]
    note = f"Means over bidders at the opening state. {interval_note(comparison)}"
    return _listing(comparison, "Every solver against fixed beliefs", headings, rows, note)


def _live(comparison: Comparison, seats: str, table: pd.DataFrame) -> Listing:
    keys = [*comparison.settings, "solver"]
    cells = [
        (*map(str, labels.values()), *(_difference(row) for row in own.to_dict("records")))
        for labels, own in groups(table, keys)
    ]
    title = f"Live market: change from {table['baseline'].iloc[0]}, {seats}"
    seeds = seeds_of(comparison, int(table["markets"].max()))
    note = f"Means per round, with 95% intervals across {seeds}. {change_note(comparison)}"
    headings = (*keys, *table["measure"].unique())
    return Listing(title, headings, in_one_form(cells), len(keys), note, _LIVE_MEANINGS)


def _largest_changes(comparison: Comparison, one_seat: Listing) -> Listing:
    """Of the solvers that plan; and after them, every script."""

    def rank(row: Row) -> tuple[bool, float]:
        return row["verdict"] not in BY_INTERVAL, -abs(row["difference"])

    ranked = sorted(of_switchers(comparison).to_dict("records"), key=rank)
    scripts = scripts_in(comparison)
    shown = [row for row in ranked if row["solver"] not in scripts][:_LARGEST_CHANGES]
    shown += [row for row in ranked if row["solver"] in scripts]
    by_labels = {tuple(row[: one_seat.left]): row for row in one_seat.rows}
    scope = f"One seat switches at a time; the report has all {len(by_labels)} rows."
    return one_seat._replace(
        title=f"Live market: the largest changes from {ranked[0]['baseline']}",
        rows=[by_labels[tuple(_labels(comparison, row))] for row in shown],
        note=f"{scope} {one_seat.note}",
    )


def _difference(row: Row) -> Estimate:
    difference = Interval(row["difference"], row["low"], row["high"])
    return change(difference, row["verdict"], share=row["measure"] == "efficiency")
