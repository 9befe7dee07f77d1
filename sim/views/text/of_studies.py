"""Comparisons and the paper's experiment in words and listings."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from sim.views.listings import Listing, counted, names
from sim.views.text.phrases import (
    any_scheduled,
    describe,
    number,
    schedule_notice,
    with_interval,
)

if TYPE_CHECKING:
    from sim.studies.comparison import Comparison
    from sim.studies.reproduction import Reproduction


_Row = Mapping[Hashable, Any]

_CHANGES = {
    "higher": "is a gain",
    "lower": "is a loss",
    "exactly zero": "is exactly zero",
    "cannot be told from zero": "cannot be told from zero",
    "no verdict": "is the same in every market, which allows no verdict,",
}


def comparison_finding(comparison: "Comparison") -> str:
    sentences = []
    if not comparison.fixed.empty:
        by_tick = [table for _, table in comparison.fixed.groupby("tick", sort=False)]
        sentences += _costs(by_tick[0]) + [s for table in by_tick for s in _savings(table)]
    if not comparison.live.empty:
        live = comparison.live
        seats = live[(live["switch"] == "seat") & (live["measure"] == "utility")]
        parts = [
            f"{_CHANGES[str(verdict)]} with {names(list(solvers), 4)}"
            for verdict, solvers in seats.groupby("verdict")["solver"]
        ]
        sentences.append(
            "In the live market, the change in utility for a bidder that switches from "
            f"{live['baseline'].iloc[0]} {'; it '.join(parts)}."
        )
        if any_scheduled(comparison.origin.learners):
            sentences.append(schedule_notice(None, "in the live market"))
    return " ".join(sentences) or "Only the exact solver was measured."


def _costs(table: pd.DataFrame) -> list[str]:
    ranked = table[table["solver"] != "exact"].sort_values(["loss", "seconds"]).to_dict("records")
    if not ranked:
        return []
    least, most = (f"{number(row['loss'], 2)} ({row['solver']})" for row in (ranked[0], ranked[-1]))
    return [
        f"Against fixed beliefs at a tick of {ranked[0]['tick']:g}, approximating costs "
        f"{least if least == most else f'from {least} to {most}'} of an expected utility of "
        f"{number(ranked[0]['optimal_value'], 3)}."
    ]


def _savings(table: pd.DataFrame) -> list[str]:
    seconds, at_tick = table.set_index("solver")["seconds"], f"At a tick of {table['tick'].max():g}"
    if "exact" not in seconds or len(seconds) == 1:
        return []
    if seconds.idxmin() == "exact":
        return [f"{at_tick} approximating saves no time: the exact solver is the fastest."]
    speedup = number(seconds["exact"] / seconds.min(), 2)
    return [f"{at_tick} {seconds.idxmin()} is {speedup} times as fast as the exact solver."]


def comparison_listings(comparison: "Comparison") -> list[Listing]:
    listings = []
    if not comparison.fixed.empty:
        rows = [
            (
                row["solver"],
                f"{row['tick']:g}",
                number(row["value_error"], 2),
                number(row["value_bound"], 3),
                with_interval(row["loss"], row["loss_low"], row["loss_high"], 2),
                number(row["loss_bound"], 3),
                number(1000 * row["seconds"], 2),
                number(row["bytes"] / 1024, 3),
            )
            for row in comparison.fixed.to_dict("records")
        ]
        headings = ("solver", "tick", "value error", "its bound", "true loss", "its bound")
        note = "Means over bidders at the opening state; ± gives the 95% interval across markets."
        listings.append(Listing("Against fixed beliefs", (*headings, "ms", "KiB"), rows, note=note))
    titles = {"seat": "one seat at a time", "population": "all seats"}
    for switch, table in (
        comparison.live.groupby("switch", sort=False) if len(comparison.live) else ()
    ):
        cells = [
            (str(solver), *(_difference(row) for row in own.to_dict("records")))
            for solver, own in table.groupby("solver", sort=False)
        ]
        title = f"Live market: change from {table['baseline'].iloc[0]}, {titles[str(switch)]}"
        note = (
            f"Means per round; ± gives the 95% interval across "
            f"{counted(int(table['markets'].max()), 'market')}. "
            "? marks a change that cannot be told from zero, or did not vary."
        )
        listings.append(Listing(title, ("solver", *table["measure"].unique()), cells, note=note))
    return listings


def _difference(row: _Row) -> str:
    if row["verdict"] == "exactly zero":
        return "exactly 0"
    unsure = "" if row["verdict"] in ("higher", "lower") else " ?"
    return with_interval(row["difference"], row["low"], row["high"], 2) + unsure


def reproduction_finding(reproduction: "Reproduction") -> str:
    table, experiments = reproduction.table.set_index("solver"), reproduction.experiments
    opening = experiments["opening_value"][experiments["solver"] == "exact"]
    grids = table[table["paper_states"].notna()].drop("exact")
    ours, theirs = (
        ", ".join(number(error, 3) for error in grids[column])
        for column in ("value_mean", "paper_value_mean")
    )
    return (
        f"With 6, 11 and 16 uniform points the mean squared value error is {ours}; the paper "
        f"reports {theirs}. Of {counted(len(opening), 'opening value')}, "
        f"{int(opening.between(25, 33).sum())} lie between 25 and 33; they run from "
        f"{opening.min():.1f} to {opening.max():.1f}."
    )


def reproduction_listings(reproduction: "Reproduction") -> list[Listing]:
    columns = ["states", "value_mean", "value_max", "policy_mean", "policy_max"]
    rows = []
    for row in reproduction.table.to_dict("records"):
        ours = [round(row[column], 15) for column in (*columns, "bid_mean", "bid_max")]
        rows.append((row["solver"], *(number(value, 3) for value in ours)))
        if not pd.isna(row["paper_states"]):
            rows.append(("  published", *(number(row[f"paper_{c}"], 5) for c in columns), "", ""))
    headings = ["solver", *(c.replace("_", " ") for c in (*columns, "bid_mean", "bid_max"))]
    note = (
        "Squared relative errors over every money level of each merged state in which the bidder "
        "has a choice, averaged over the experiments. The paper counts unmerged states, and does "
        "not say whether its policy error is of the policy's true value or of the bid."
    )
    return [Listing("Table 1", headings, rows, note=note)]


def failures(table: pd.DataFrame) -> list[Listing]:
    rows = [(describe(row.drop("error").to_dict()), row["error"]) for _, row in table.iterrows()]
    return [Listing("Failed runs", ("run", "cause"), rows, 2)] if rows else []
