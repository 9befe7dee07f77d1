"""A sweep."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from policies.display import clipped
from sim.results.changes import COMPARED, Change, established_changes
from sim.results.measures import measure_named
from sim.studies.machinery.labels import describe
from sim.studies.sweep import Sweep, groups
from sim.theory.intervals import BY_INTERVAL, Verdict
from sim.views.kinds.study import (
    failures,
    seeds_of,
    study_card,
    study_line,
    the_same_in_all,
    unit_of,
)
from sim.views.kinds.sweep_listings import MAIN, combinations, difference_of, figure_of
from sim.views.kinds.sweep_listings import listings as listings
from sim.views.pages.page import Command, Page, Tile, panels_for, seeds_flag, tile
from sim.views.text.cards import Card
from sim.views.text.listings import counted, in_a_row, names
from sim.views.text.measures import in_a_sentence
from sim.views.text.numbers import (
    MISSING,
    Estimate,
    is_missing,
    signed,
    signed_estimate,
)
from sim.views.text.phrases import beside_exploitability

if TYPE_CHECKING:  # Matplotlib is slow to import, and the text does without it
    from matplotlib.figure import Figure

    from sim.views.drawing.figures import GivenAxes


def line(sweep: Sweep) -> str:
    gained = _range(sweep, "exploitability")
    figures = beside_exploitability(_range(sweep, "final_efficiency") or MISSING, gained)
    moved = "".join(f"; {_label(each)} moved most" for each in _changes(sweep)[:1])
    words = f"{_size(sweep)}: mean efficiency {figures}{moved}"
    return study_line(sweep, words, proven=_all_proven(sweep))


def card(sweep: Sweep) -> Card:
    return study_card(sweep, _size(sweep), finding(sweep), listings(sweep))


def page(sweep: Sweep) -> Page:
    panels = panels_for(measured=_range(sweep, "exploitability") is not None)
    if sweep.curves.empty:  # a folder of the first release
        panels = ["efficiency"]
    return Page(
        title=_title(sweep),
        finding=finding(sweep),
        figures={"Round by round": convergence(sweep, panels)},
        listings=listings(sweep) + failures(sweep),
        command=Command("sweep", seeds_flag(sweep.origin.seeds)),
        tiles=_tiles(sweep),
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


def _size(sweep: Sweep) -> str:
    runs, seeds = counted(len(sweep.runs), "run"), counted(len(sweep.origin.seeds), "seed")
    return f"Sweep of {runs} on {seeds}"


def _all_proven(sweep: Sweep) -> bool:
    return bool(sweep.runs["optimum_proven"].all())


def _changes(sweep: Sweep) -> list[Change]:
    return established_changes([runs for _, runs in groups(sweep.runs, sweep.settings)])


def _label(moved: Change) -> str:
    return moved.measure.label


def _range(sweep: Sweep, name: str) -> str | None:
    """From the lowest mean to the highest, if there is any."""
    rows = [row for row in combinations(sweep) if not is_missing(row.get(name))]
    if not rows:
        return None
    extremes = (pick(rows, key=lambda row: row[name]) for pick in (min, max))
    low, high = (in_a_sentence(Estimate(figure_of(sweep, row, name).value)) for row in extremes)
    return low if low == high else f"{low} to {high}"


def _ends(sweep: Sweep, moved: Change) -> list[tuple[str, Estimate]]:
    """The settings that differ, and the figure, before and after."""
    before, after = (combinations(sweep)[place] for place in (moved.before, moved.after))
    differing = [key for key in sweep.settings if before[key] != after[key]]
    return [
        (describe({key: row[key] for key in differing}), figure_of(sweep, row, moved.measure.name))
        for row in (before, after)
    ]


def _title(sweep: Sweep) -> str:
    if len(sweep.summary) == 1:
        return f"Efficiency averaged {_range(sweep, 'final_efficiency')} over {seeds_of(sweep)}"
    changes, varied = _changes(sweep), clipped(names(sweep.settings, 2), 30)
    if len(sweep.origin.seeds) == 1:
        return f"A sweep of {varied} on a single seed"
    if not changes:
        return f"No clear effect of {varied} in {seeds_of(sweep)}"
    (_, before), (_, after) = _ends(sweep, changes[0])
    return f"{_label(changes[0]).capitalize()} moved most, from {before.value} to {after.value}"


def _tiles(sweep: Sweep) -> list[Tile]:
    changes = _changes(sweep)
    if changes:
        moved, label = changes[0], _label(changes[0]).capitalize()
        before, after = (
            tile(f"{label} with {clipped(at, 50)}", own) for at, own in _ends(sweep, moved)
        )
        difference = signed_estimate(*moved.difference, share=moved.measure.is_share)
        return [before._replace(meaning=moved.measure.meaning), after, tile("Change", difference)]
    tiles = []
    for measure in map(measure_named, MAIN.values()):
        label, found = measure.label.capitalize(), _range(sweep, measure.name)
        if found and len(sweep.summary) == 1:
            tiles.append(
                tile(label, figure_of(sweep, combinations(sweep)[0], measure.name), measure.meaning)
            )
        elif found:
            tiles.append(Tile(label, found, "across the settings", measure.meaning))
    return tiles


def finding(sweep: Sweep) -> str:
    sentences = _of_one(sweep) if len(sweep.summary) == 1 else _of_changes(sweep)
    sentences.append(
        f"Of {counted(len(sweep.runs), 'run')}, {int(sweep.runs['settled'].sum()):,} settled."
    )
    if not _all_proven(sweep):
        sentences.append(
            "Where the optimum was not proven, efficiency is understated: see its bounds."
        )
    if len(sweep.summary) == 1 and len(sweep.kinds):
        sentences += _kinds_compared(sweep)
    return " ".join(sentences)


def _of_one(sweep: Sweep) -> list[str]:
    (row,) = combinations(sweep)
    efficiency, revenue, gained = (
        in_a_sentence(figure_of(sweep, row, name))
        for name in ("final_efficiency", "revenue", "exploitability")
    )
    beside = "was not measured" if gained == MISSING else f"was {gained}"
    return [
        f"Over {seeds_of(sweep)}, efficiency averaged {efficiency} and revenue {revenue}.",
        f"Exploitability {beside}.",
    ]


def _of_changes(sweep: Sweep) -> list[str]:
    changes = _changes(sweep)
    gained = _range(sweep, "exploitability")
    levels = beside_exploitability(_range(sweep, "final_efficiency") or MISSING, gained)
    context = f"Across the settings, mean efficiency was {levels}."
    if len(sweep.origin.seeds) == 1:
        return [context, "It takes more than one seed to tell a difference from chance."]
    if not changes:
        compared = in_a_row([measure_named(name).label for name in COMPARED], "or")
        return [
            f"No difference in {compared} stands out from chance in {seeds_of(sweep)}.",
            context,
        ]
    moved, *others = changes
    before, after = (f"{in_a_sentence(own)} with {at}" for at, own in _ends(sweep, moved))
    difference = signed(*moved.difference, share=moved.measure.is_share)
    paired = f"paired by {unit_of(sweep)}"
    if is_missing(moved.difference.low):
        paired = the_same_in_all(sweep)
    further = "No other main measure clearly changed."
    if others:
        further = f"{in_a_row([_label(each) for each in others]).capitalize()} changed too."
    return [
        f"{_label(moved).capitalize()} moved most: from {before} to {after}.",
        f"That is a change of {difference}, {paired}.",
        further,
        context,
    ]


def _kinds_compared(sweep: Sweep) -> list[str]:
    first, *others = sweep.kinds.to_dict("records")
    sentences = []
    for row in others[:3]:
        amount = f"{signed(*difference_of(sweep, row))} a round"
        relation = "more than" if row["difference"] > 0 else "less than"
        if row["verdict"] == Verdict.ZERO:
            relation = "exactly as much as"
        elif pd.notna(row["difference"]) and pd.isna(row["difference_low"]):
            amount += f", {the_same_in_all(sweep, row['markets'])}"
        elif row["verdict"] not in BY_INTERVAL:
            relation = "no clearly different surplus from"
        sentences.append(f"'{row['kind']}' earned {relation} '{first['kind']}' ({amount}).")
    return sentences


def convergence(
    sweep: Sweep,
    measures: str | Sequence[str] | None = None,
    smooth: int | None = None,
    ax: "GivenAxes" = None,
) -> "Figure":
    from sim.views.drawing.over_rounds import over_rounds
    from sim.views.drawing.sweep_curves import sweep_curves

    return over_rounds(sweep_curves(sweep, smooth, proven=_all_proven(sweep)), measures, ax)
