"""A sweep."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from policies.display import clipped
from sim.results.measures import led_by
from sim.studies.machinery.labels import describe
from sim.studies.sweep import Sweep, groups
from sim.views.drawing.style import line_style, plain
from sim.views.kinds.study import (
    failures,
    interval_note,
    study_card,
    study_line,
    the_same_in_all,
    unit_of,
)
from sim.views.pages.page import Command, Page, seeds_flag
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted
from sim.views.text.numbers import chance, number, percent, with_interval
from sim.views.text.phrases import (
    any_scheduled,
    beside_exploitability,
    gain,
    gain_at_least,
    schedule_notice,
)

if TYPE_CHECKING:  # Matplotlib is slow to import, and the text does without it
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Row = Mapping[Hashable, Any]

_MOST_CURVES = 12


def line(sweep: Sweep) -> str:
    best = _ranked(sweep)[0]
    figures = beside_exploitability(percent(best["final_efficiency"]), _gained(best))
    where = ""
    if len(sweep.summary) > 1:
        where = f" was highest with {clipped(_labels_of(sweep, best))}, at"
    words = f"{_title(sweep)}: mean final efficiency{where} {figures}"
    return study_line(sweep, words, proven=_all_proven(sweep))


def card(sweep: Sweep) -> Card:
    return study_card(sweep, _title(sweep), finding(sweep), listings(sweep))


def page(sweep: Sweep) -> Page:
    return Page(
        title="A sweep",
        finding=finding(sweep),
        figures={"Efficiency, exploitability and revenue": convergence(sweep)},
        listings=listings(sweep) + failures(sweep),
        command=Command("sweep", seeds_flag(sweep.origin.seeds)),
    )


def data(sweep: Sweep) -> dict[str, Any]:
    return {
        "runs": len(sweep.runs),
        "mean_final_efficiency": sweep.runs["final_efficiency"].mean(),
        "summary": sweep.summary,
        "efficiency": sweep.efficiency,
        "mean_exploitability": sweep.runs["exploitability"].mean(),
        "kinds": sweep.kinds,
    }


def files(sweep: Sweep) -> dict[str, bytes]:
    return {}


def _title(sweep: Sweep) -> str:
    runs, seeds = counted(len(sweep.runs), "run"), counted(len(sweep.origin.seeds), "seed")
    return f"Sweep of {runs} on {seeds}"


def _ranked(sweep: Sweep) -> Sequence[_Row]:
    return sweep.summary.sort_values("final_efficiency", ascending=False).to_dict("records")


def _all_proven(sweep: Sweep) -> bool:
    return bool(sweep.runs["optimum_proven"].all())


def finding(sweep: Sweep) -> str:
    ranked = _ranked(sweep)
    sentences = []
    scheduled = [row for row in ranked if row.get("scheduled", 0) > 0]
    if scheduled:
        where = "in some of these runs" if len(scheduled) < len(ranked) else "here"
        sentences.append(schedule_notice(_gained(scheduled[0]), where))
    elif any_scheduled(sweep.origin.learners):  # format 1 does not mark the runs
        sentences.append(schedule_notice(None, "in runs with 'settling'"))
    if len(ranked) == 1:
        sentences.append(f"Final efficiency averaged {_reached(ranked[0])}.")
    else:
        best, worst = _labels_of(sweep, ranked[0]), _labels_of(sweep, ranked[-1])
        sentences.append(
            f"Final efficiency was highest with {best}, at {_reached(ranked[0])}; and lowest with "
            f"{worst}, at {_reached(ranked[-1])}."
        )
    sentences.append(
        f"Of {counted(len(sweep.runs), 'run')}, {int(sweep.runs['settled'].sum()):,} settled."
    )
    if not _all_proven(sweep):
        sentences.append(
            "Where the optimum was not proven, efficiency is understated: see its bounds."
        )
    if len(ranked) == 1 and len(sweep.kinds):
        sentences += _kinds_compared(sweep)
    return " ".join(sentences)


def _labels_of(sweep: Sweep, row: _Row) -> str:
    return describe({key: row[key] for key in sweep.settings})


def _gained(row: _Row) -> str | None:
    value = row.get("exploitability")
    return None if pd.isna(value) else gain(value, row["exploitability_exact"] == 1)


def _reached(row: _Row) -> str:
    low, high, found = row["final_efficiency_low"], row["final_efficiency_high"], _gained(row)
    spread = ""
    if pd.notna(low):  # folders of earlier releases have ends past 0 and 1
        spread = f" (95% interval {percent(max(low, 0))} to {percent(min(high, 1))})"
    beside = "exploitability not measured" if found is None else f"an exploitability of {found}"
    return f"{percent(row['final_efficiency'])}{spread}, with {beside}"


def _kinds_compared(sweep: Sweep) -> list[str]:
    first, *others = sweep.kinds.to_dict("records")
    sentences = []
    for row in others[:3]:
        amount = f"{_spread(row, 'difference')} a round"
        relation = "more than" if row["difference"] > 0 else "less than"
        if row["verdict"] == "exactly zero":
            relation = "exactly as much as"
        elif pd.notna(row["difference"]) and pd.isna(row["difference_low"]):
            amount += f", {the_same_in_all(sweep, row['markets'])}"
        elif row["verdict"] not in ("higher", "lower"):
            relation = "no clearly different surplus from"
        sentences.append(f"'{row['kind']}' earned {relation} '{first['kind']}' ({amount}).")
    return sentences


def _spread(row: _Row, measure: str) -> str:
    if pd.isna(row.get(measure)):
        return "–"
    return with_interval(row[measure], row[f"{measure}_low"], row[f"{measure}_high"])


def _gain_spread(row: _Row) -> str:
    if row.get("exploitability_exact", 1) < 1:
        low, high = row["exploitability_low"], row["exploitability_high"]
        return gain_at_least(row["exploitability"], low, high)
    return _spread(row, "exploitability")


def listings(sweep: Sweep) -> list[Listing]:
    found = [_converged(sweep), _per_round(sweep), _unproven(sweep), _kinds(sweep)]
    return [listing for listing in found if listing.rows]


def _by_settings(
    sweep: Sweep,
    title: str,
    table: pd.DataFrame,
    cells: Callable[[_Row], dict[str, str]],
    note: str = "",
) -> Listing:
    """Each row of the table as its settings, and then its `cells`, which are by heading."""
    settings, records = sweep.settings, table.to_dict("records")
    headings = [*settings, *cells(records[0])] if records else settings
    rows = [[*(str(row[key]) for key in settings), *cells(row).values()] for row in records]
    return Listing(title, headings, rows, left=len(settings), note=note)


def _converged(sweep: Sweep) -> Listing:
    def cells(row: _Row) -> dict[str, str]:
        return {
            "runs": str(row["runs"]),
            "efficiency": _spread(row, "final_efficiency"),
            "exploitability": _gain_spread(row),
            "equilibrium": number(row.get("equilibrium_efficiency"), 3),
            "above 0.99": chance(row["above_99"]),
            "settled": chance(row["settled"]),
            "any loss": chance(row["any_at_a_loss"]),
        }

    note = (
        f"Over each run's final rounds. {interval_note(sweep)} 'Equilibrium' is the efficiency of "
        "bidders who know each other's values, in the runs where it can be had."
    )
    return _by_settings(sweep, "Convergence", sweep.summary, cells, note)


def _per_round(sweep: Sweep) -> Listing:
    ordered = led_by("revenue", "equilibrium_revenue", "stranded", "surplus")

    def cells(row: _Row) -> dict[str, str]:
        return {m.sweep_heading: _spread(row, m.name) for m in ordered if m.sweep_heading}

    note = "Surplus and regret are per bidder."
    return _by_settings(sweep, "Per round", sweep.summary, cells, note)


def _unproven(sweep: Sweep) -> Listing:
    def cells(row: _Row) -> dict[str, str]:
        return {
            "at least": number(row.get("efficiency_at_least")),
            "at most": number(row.get("efficiency_at_most")),
        }

    unproven = sweep.summary[sweep.summary["optimum_proven"] < 1]
    return _by_settings(sweep, "Efficiency where the optimum is not proven", unproven, cells)


def _kinds(sweep: Sweep) -> Listing:
    rows = [
        [
            *(str(row[key]) for key in (*sweep.settings, "kind")),
            _spread(row, "surplus"),
            "0" if row["verdict"] == "exactly zero" else _spread(row, "difference"),
        ]
        for row in sweep.kinds.to_dict("records")
    ]
    note = (
        f"Kinds are assigned to the seats in turn. Each {unit_of(sweep)} is played once for each "
        "rotation, so that every kind has every seat equally often."
    )
    headings = [*sweep.settings, "kind", "surplus", "against the first"]
    return Listing(
        "Surplus by kind of bidder", headings, rows, left=len(sweep.settings) + 1, note=note
    )


def convergence(sweep: Sweep, panels: Sequence[str] | None = None) -> "Figure":
    from sim.views.drawing.over_rounds import Curves, over_rounds

    count = len(sweep.summary)
    shown = f"; first {_MOST_CURVES} of {count}" if count > _MOST_CURVES else ""
    curves = Curves(
        draw=partial(_draw, sweep),
        equilibria=partial(_equilibria, sweep),
        exact=sweep.runs.get("exploitability_exact", pd.Series(dtype=bool)).dropna(),
        proven=_all_proven(sweep),
        title=f"Bands: 95% intervals across seeds{shown}",
    )
    return over_rounds(curves, panels)


def _draw(sweep: Sweep, axes: "Axes", measure: str) -> "dict[str, Artist]":
    table = sweep.efficiency
    if measure != "efficiency":
        table = sweep.curves[sweep.curves["measure"] == measure] if len(sweep.curves) else table[:0]
    bands = {describe(labels): band for labels, band in groups(table, sweep.settings)}
    top = 1 if measure == "efficiency" else None
    entries: dict[str, Artist] = {}
    for index, (labels, _) in enumerate(list(groups(sweep.summary, sweep.settings))[:_MOST_CURVES]):
        band, style = bands.get(describe(labels)), line_style(index)
        if band is None:
            continue
        rounds, low, high = band["round"], band["low"].clip(0, top), band["high"].clip(0, top)
        means = band["mean"].clip(lower=0)
        (curve,) = axes.plot(rounds, means, linewidth=1.2, zorder=3 - index / 99, **style)
        axes.fill_between(rounds, low, high, alpha=0.18, linewidth=0, color=style["color"])
        label = plain(describe(labels), 44) or "mean over seeds"
        if label in entries:  # long labels can be cut to the same text
            label += " " * index
        entries[label] = curve
    return entries


def _equilibria(sweep: Sweep, measure: str) -> "pd.Series[float]":
    return sweep.summary.get(f"equilibrium_{measure}", pd.Series(dtype=float))[:_MOST_CURVES]
