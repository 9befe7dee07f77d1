"""A sweep in words and listings."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from sim.views.listings import Listing, counted
from sim.views.text.phrases import (
    any_scheduled,
    describe,
    gain,
    number,
    percent,
    schedule_notice,
    with_interval,
)

if TYPE_CHECKING:
    from sim.studies.sweep import Sweep


_Row = Mapping[Hashable, Any]


def finding(sweep: "Sweep") -> str:
    ranked = sweep.summary.sort_values("final_efficiency", ascending=False).to_dict("records")
    sentences = []
    if scheduled := [row for row in ranked if row.get("scheduled", 0) > 0]:
        where = "in some of these runs" if len(scheduled) < len(ranked) else "here"
        sentences.append(schedule_notice(gained(scheduled[0]), where))
    elif any_scheduled(sweep.origin.learners):  # format 1 does not mark the runs
        sentences.append(schedule_notice(None, "in runs with 'settling'"))
    if len(ranked) == 1:
        sentences.append(f"Final efficiency averaged {_reached(ranked[0])}.")
    else:
        best, worst = labels_of(sweep, ranked[0]), labels_of(sweep, ranked[-1])
        sentences.append(
            f"Final efficiency was highest with {best}, at {_reached(ranked[0])}; and lowest with "
            f"{worst}, at {_reached(ranked[-1])}."
        )
    sentences.append(
        f"Of {counted(len(sweep.runs), 'run')}, {int(sweep.runs['settled'].sum()):,} settled."
    )
    if not sweep.runs["optimum_proven"].all():
        sentences.append(
            "Where the optimum was not proven, efficiency is understated: see its bounds."
        )
    if len(ranked) == 1 and len(sweep.kinds):
        sentences += _kinds_compared(sweep.kinds.to_dict("records"))
    return " ".join(sentences)


def labels_of(sweep: "Sweep", row: _Row) -> str:
    return describe({key: row[key] for key in sweep.settings})


def gained(row: _Row) -> str | None:
    value = row.get("exploitability")
    return None if pd.isna(value) else gain(value, row["exploitability_exact"] == 1)


def _reached(row: _Row) -> str:
    low, high, found = row["final_efficiency_low"], row["final_efficiency_high"], gained(row)
    spread: str = (
        "" if pd.isna(low) else f" (95% interval {percent(low)} to {percent(min(high, 1))})"
    )
    beside = "exploitability not measured" if found is None else f"an exploitability of {found}"
    return f"{percent(row['final_efficiency'])}{spread}, with {beside}"


def _kinds_compared(kinds: list[dict[Hashable, Any]]) -> list[str]:
    words = {"higher": "more than", "lower": "less than", "exactly zero": "exactly as much as"}
    return [
        f"'{row['kind']}' earned {words.get(row['verdict'], 'no clearly different surplus from')} "
        f"'{kinds[0]['kind']}' ({_spread(row, 'difference')} a round)."
        for row in kinds[1:4]
    ]


def _spread(row: _Row, measure: str) -> str:
    if pd.isna(row.get(measure)):
        return "–"
    return with_interval(row[measure], row[f"{measure}_low"], row[f"{measure}_high"])


def listings(sweep: "Sweep") -> list[Listing]:
    settings, left = sweep.settings, len(sweep.settings)
    convergence, money, bounds = [], [], []
    for row in sweep.summary.to_dict("records"):
        labels = [str(row[key]) for key in settings]
        bound = "≥ " if row.get("exploitability_exact", 1) < 1 else ""
        figures = [_spread(row, "final_efficiency"), bound + _spread(row, "exploitability")]
        shares = [f"{row[share]:.0%}" for share in ("above_99", "settled", "any_at_a_loss")]
        ideal = number(row.get("equilibrium_efficiency"), 3)
        convergence.append([*labels, str(row["runs"]), *figures, ideal, *shares])
        measures = ("revenue", "equilibrium_revenue", "stranded", "surplus", "mean_regret")
        money.append([*labels, *(_spread(row, measure) for measure in measures)])
        if row["optimum_proven"] < 1:
            bounds.append(
                [*labels, *(number(row.get(f"efficiency_at_{end}")) for end in ("least", "most"))]
            )
    note = (
        "Over each run's final rounds; ± gives the 95% interval across seeds. 'Equilibrium' is the "
        "efficiency of bidders who know each other's values, in the markets where it can be had."
    )
    headings = [
        "runs",
        "efficiency",
        "exploitability",
        "equilibrium",
        "above 0.99",
        "settled",
        "any loss",
    ]
    paid = ["revenue", "in equilibrium", "stranded", "surplus", "regret"]
    found = [
        Listing("Convergence", settings + headings, convergence, left, note),
        Listing("Per round", settings + paid, money, left, "Surplus and regret are per bidder."),
        Listing(
            "Efficiency where the optimum is not proven",
            [*settings, "at least", "at most"],
            bounds,
            left,
        ),
        _kinds(sweep),
    ]
    return [listing for listing in found if listing.rows]


def _kinds(sweep: "Sweep") -> Listing:
    rows = [
        [
            *(str(row[key]) for key in (*sweep.settings, "kind")),
            _spread(row, "surplus"),
            "0" if row["verdict"] == "exactly zero" else _spread(row, "difference"),
        ]
        for row in sweep.kinds.to_dict("records")
    ]
    note = (
        "Each market is played once for each deal, so that every kind has every seat equally often."
    )
    headings = [*sweep.settings, "kind", "surplus", "against the first"]
    return Listing("Surplus by kind of bidder", headings, rows, len(sweep.settings) + 1, note)
