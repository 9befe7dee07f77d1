"""A comparison of market designs in words and listings."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from sim.views.listings import Listing, counted, names
from sim.views.text.phrases import (
    gain,
    number,
    percent,
    schedule_notice,
    with_interval,
)

if TYPE_CHECKING:
    from sim.studies.designs import Designs


VCG = "VCG"  # the label of the rows that stand beside the designs

_Row = Mapping[Hashable, Any]


def finding(result: "Designs") -> str:
    summary, baseline = result.summary, result.baseline
    cells = summary.set_index(["design", "measure"])
    played = summary[~summary["design"].isin([VCG])]

    efficiency = played[played["measure"] == "efficiency"].set_index("design")
    best = most_efficient(result)
    sentences = [schedule_notice(None)] if result.runs["scheduled"].any() else []
    sentences.append(
        f"Across {counted(int(efficiency['markets'].max()), 'market')}, mean efficiency was "
        f"highest under {best}, at {standing(result, best)}."
    )
    if best != baseline:
        sentences.append(f"The baseline, {baseline}, reached {standing(result, baseline)}.")
    for measure in "efficiency", "revenue":
        others = played[(played["measure"] == measure) & (played["design"] != baseline)]
        clear = [
            f"{verdict} under {names(list(own), 5)}"
            for verdict in ("higher", "lower")
            if len(own := others["design"][others["verdict"] == verdict])
        ]
        if len(others):
            told = "; and ".join(clear) or "not clearly different under any design"
            sentences.append(f"Against {baseline}, {measure} was {told}.")
    if VCG in cells.index and pd.notna(raised := cells["mean"][VCG, "revenue"]):
        sentences.append(
            f"VCG, with truthful bids and no budgets, would raise {number(raised, 3)}."
        )
    if not result.runs["optimum_proven"].all():
        sentences.append("Where the optimum was not proven, efficiency is understated.")
    return " ".join(sentences)


def most_efficient(result: "Designs") -> str:
    summary = result.summary
    played = summary[(summary["measure"] == "efficiency") & (summary["design"] != VCG)]
    return str(played.set_index("design")["mean"].idxmax())


def standing(result: "Designs", design: str) -> str:
    own = result.summary[result.summary["design"] == design].set_index("measure")
    found: Any = own.loc["exploitability"]
    beside = "exploitability not measured"
    if pd.notna(found["mean"]):
        beside = f"an exploitability of {gain(found['mean'], not found['lower_bound'])}"
    paid = number(own["mean"]["revenue"], 3)
    return f"{percent(own['mean']['efficiency'])}, with a revenue of {paid} and {beside}"


def listings(result: "Designs") -> list[Listing]:
    levels, changes = [], []
    for design, own in result.summary.groupby("design", sort=False):
        rows = own.to_dict("records")
        levels.append([str(design), *map(_level, rows)])
        if design != result.baseline:
            changes.append([str(design), *map(_change, rows)])
    headings = ["design", *result.summary["measure"].unique()]
    means = (
        "Over each run's final rounds. ± gives the 95% interval across markets, ≥ a lower bound."
    )
    paired = "Paired by market. ? marks a change that the markets do not establish."
    found = [
        Listing("Per round", headings, levels, note=means),
        Listing(f"Change from {result.baseline}", headings, changes, note=paired),
    ]
    return [listing for listing in found if listing.rows]


def _level(row: _Row) -> str:
    return "≥ " * bool(row["lower_bound"]) + with_interval(row["mean"], row["low"], row["high"])


def _change(row: _Row) -> str:
    if row["verdict"] == "exactly zero":
        return "exactly 0"
    unsure = " ?" if row["verdict"] not in ("higher", "lower") and row["markets"] else ""
    change = with_interval(row["difference"], row["difference_low"], row["difference_high"], 2)
    return change + unsure
