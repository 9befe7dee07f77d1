"""A comparison of market designs in words and listings."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from sim.experiments.market_designs import MEASURES, VCG, Designs
from sim.reports.wording import (
    Listing,
    counted,
    gain,
    names,
    number,
    percent,
    schedule_notice,
    with_interval,
)

_Row = Mapping[Hashable, Any]


def finding(result: Designs) -> str:
    summary, baseline = result.summary, result.baseline
    cells = summary.set_index(["design", "measure"])
    played = summary[~summary["design"].isin([VCG])]

    def standing(design: str) -> str:
        own = cells.loc[design]
        found: Any = own.loc["exploitability"]
        beside = "exploitability not measured"
        if pd.notna(found["mean"]):
            beside = f"an exploitability of {gain(found['mean'], not found['lower_bound'])}"
        paid = number(own["mean"]["revenue"], 3)
        return f"{percent(own['mean']['efficiency'])}, with a revenue of {paid} and {beside}"

    efficiency = played[played["measure"] == "efficiency"].set_index("design")
    best = str(efficiency["mean"].idxmax())
    sentences = [schedule_notice(None)] if result.runs["scheduled"].any() else []
    sentences.append(
        f"Across {counted(int(efficiency['markets'].max()), 'market')}, mean efficiency was "
        f"highest under {best}, at {standing(best)}."
    )
    if best != baseline:
        sentences.append(f"The baseline, {baseline}, reached {standing(baseline)}.")
    for measure in "efficiency", "revenue":
        others = played[(played["measure"] == measure) & (played["design"] != baseline)]
        clear = [
            f"{verdict} under {names(list(own), 5)}"
            for verdict in ("higher", "lower")
            if len(own := others["design"][others["verdict"] == verdict])
        ]
        if len(others):
            told = ", and ".join(clear) or "not clearly different under any design"
            sentences.append(f"Against {baseline}, {measure} was {told}.")
    if VCG in cells.index and pd.notna(raised := cells["mean"][VCG, "revenue"]):
        sentences.append(
            f"VCG, with truthful bids and no budgets, would raise {number(raised, 3)}."
        )
    if not result.runs["optimum_proven"].all():
        sentences.append("Where the optimum was not proven, efficiency is understated.")
    return " ".join(sentences)


def listings(result: Designs) -> list[Listing]:
    levels, changes = [], []
    for design, own in result.summary.groupby("design", sort=False):
        rows = own.to_dict("records")
        levels.append([str(design), *map(_level, rows)])
        if design != result.baseline:
            changes.append([str(design), *map(_change, rows)])
    headings = ["design", *MEASURES]
    means = (
        "Over each run's final rounds. ± gives the 95% interval across markets, ≥ a lower bound."
    )
    paired = "Paired by market. ~ marks a change that the markets do not establish."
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
    unsure = "~ " if row["verdict"] not in ("higher", "lower") and row["markets"] else ""
    return unsure + with_interval(
        row["difference"], row["difference_low"], row["difference_high"], 2
    )
