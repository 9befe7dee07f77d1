"""A comparison of market designs."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from policies.display import clipped
from sim.results.measures import MEASURES, Measure
from sim.studies.designs import PLOT, Designs
from sim.studies.machinery.study import with_fitting_learners
from sim.studies.machinery.yardstick import VCG, is_vcg
from sim.theory.intervals import BY_INTERVAL, FALLS, RISES, Interval, Verdict
from sim.views.drawing.figures import Canvas, GivenAxes, as_png
from sim.views.drawing.style import COLOURS, GREY, plain
from sim.views.kinds.study import (
    change,
    change_note,
    failures,
    interval_note,
    optimal_welfare,
    seeds_of,
    study_card,
    study_line,
    the_same_in_all,
    unit_of,
)
from sim.views.pages.page import Command, Page, Tile, seeds_flag, tile
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.measures import in_a_sentence, measured
from sim.views.text.numbers import MISSING, Estimate, in_one_form, number
from sim.views.text.phrases import RESERVES_IN_VCG

_Row = Mapping[Hashable, Any]


def line(result: Designs) -> str:
    best = _most_efficient(result)
    standing = f"{_ranking(result, clipped(best))}, at {_standing(result, best)}"
    words = f"{_title(result)}: mean efficiency was {standing}"
    return study_line(result, words, proven=bool(result.runs["optimum_proven"].all()))


def card(result: Designs) -> Card:
    return study_card(result, _title(result), finding(result), listings(result))


def page(result: Designs) -> Page:
    seeds = seeds_flag(result.origin.seeds)
    return Page(
        title=_headline(result),
        finding=finding(result),
        figures={"Differences between the designs": designs(result)},
        listings=listings(result) + failures(result),
        command=Command("designs", seeds, with_defaults=with_fitting_learners),
        tiles=_tiles(result),
    )


def _headline(result: Designs) -> str:
    """Of efficiency if a design changed that, and otherwise of revenue."""
    changed = _played(result)[_played(result)["verdict"].isin([*RISES, *FALLS])]
    for heading in "efficiency", "revenue":
        if (changed["measure"] == heading).any():
            return f"Mean {heading} was highest under {clipped(_highest(result, heading), 28)}"
    return "No design clearly changed efficiency or revenue"


def _tiles(result: Designs) -> list[Tile]:
    """Efficiency and revenue: the highest of each, and the baseline's."""
    tiles = []
    for heading in "efficiency", "revenue":
        meaning = _measure_under(heading).meaning
        for design in dict.fromkeys([_highest(result, heading), result.baseline]):
            role = " (baseline)" if design == result.baseline else ""
            label = f"{heading.capitalize()} under {clipped(design, 40)}{role}"
            tiles.append(tile(label, _figure(result, design, heading), meaning))
            meaning = ""
    return tiles


def data(result: Designs) -> dict[str, Any]:
    return {"summary": result.summary}


def files(result: Designs) -> dict[str, bytes]:
    return {PLOT: as_png(designs(result))}


def _title(result: Designs) -> str:
    count = _played(result)["design"].nunique()
    return f"Study of {counted(count, 'design')} on {seeds_of(result)}"


def finding(result: Designs) -> str:
    played, baseline = _played(result), result.baseline
    efficiency = played[played["measure"] == "efficiency"].set_index("design")
    best = _most_efficient(result)
    sentences = [
        f"Across {seeds_of(result, int(efficiency['markets'].max()))}, mean efficiency was "
        f"{_ranking(result, best)}, at {_standing(result, best)}."
    ]
    if best != baseline:
        sentences.append(f"The baseline, {baseline}, reached {_standing(result, baseline)}.")
    for measure in "efficiency", "revenue":
        others = played[(played["measure"] == measure) & (played["design"] != baseline)]
        if len(others):
            sentences.append(f"Against {baseline}, {measure} was {_verdicts(result, others)}.")
    sentences += _vcg_revenue(result)
    if not result.runs["optimum_proven"].all():
        sentences.append("Where the optimum was not proven, efficiency is understated.")
    return " ".join(sentences)


def _played(result: Designs) -> pd.DataFrame:
    """The summary without VCG."""
    return result.summary[~result.summary["design"].map(is_vcg).astype(bool)]


def _vcg_revenue(result: Designs) -> list[str]:
    summary = result.summary
    revenue = summary[summary["measure"] == "revenue"].set_index("design")["mean"].dropna()
    raised = {
        label: _figure(result, label, "revenue").value for label in revenue.index if is_vcg(label)
    }
    if not raised:
        return []
    start = "VCG, with truthful bids and no budgets, would raise"
    if "vcg" not in summary:  # stored by release 0.2
        return [f"{start} {raised['VCG']}, ignoring reserves and all that the designs change."]
    if summary["vcg"].nunique() == 1:
        return [f"{start} {raised[summary['vcg'].iloc[0]]}."]
    parts = [
        f"{raised[label]} in the market of {names(list(own['design'].unique()), 5)}"
        for label, own in _played(result).groupby("vcg", sort=False)
        if label in raised
    ]
    return [f"{start} {'; and '.join(parts)}."]


def _verdicts(result: Designs, rows: pd.DataFrame) -> str:
    if (rows["verdict"] == Verdict.ZERO).all():
        return "unchanged under every design"
    clear = []
    for verdict in BY_INTERVAL:
        labels = list(rows["design"][rows["verdict"] == verdict])
        if labels:
            clear.append(f"{verdict} under {names(labels, 5)}")
    changed = rows[rows["difference"].notna() & (rows["verdict"] != Verdict.ZERO)]
    unvaried = changed[changed["difference_low"].isna()].to_dict("records")
    if unvaried:
        amounts = names([f"{_by(row)} under {row['design']}" for row in unvaried], 5)
        seeds = min(row["markets"] for row in unvaried)
        clear.append(f"{amounts} ({the_same_in_all(result, seeds)})")
    return "; and ".join(clear) or "not clearly different under any design"


def _by(row: _Row) -> str:
    size = abs(row["difference"])
    amount = f"{number(100 * size, 3)} pp" if _measure_of(row).is_share else number(size, 3)
    return f"{'higher' if row['difference'] > 0 else 'lower'} by {amount}"


def _measure_under(heading: str) -> Measure:
    return next(measure for measure in MEASURES if measure.design_heading == heading)


def _measure_of(row: _Row) -> Measure:
    return _measure_under(row["measure"])


def _highest(result: Designs, heading: str) -> str:
    played = _played(result)
    return str(played[played["measure"] == heading].set_index("design")["mean"].idxmax())


def _most_efficient(result: Designs) -> str:
    return _highest(result, "efficiency")


def _ranking(result: Designs, best: str) -> str:
    means = _played(result).query("measure == 'efficiency'")["mean"]
    is_shared = np.isclose(means, means.max(), rtol=1e-9, atol=0).sum() > 1
    return f"{'jointly ' if is_shared else ''}highest under {best}"


def _standing(result: Designs, design: str) -> str:
    efficiency, paid, gained = (
        in_a_sentence(Estimate(_figure(result, design, heading).value))
        for heading in ("efficiency", "revenue", "exploitability")
    )
    beside = (
        "exploitability not measured" if gained == MISSING else f"an exploitability of {gained}"
    )
    return f"{efficiency}, with a revenue of {paid} and {beside}"


def listings(result: Designs) -> list[Listing]:
    levels, changes = [], []
    for design, own in result.summary.groupby("design", sort=False):
        rows = own.to_dict("records")
        levels.append((str(design), *(_level(result, row) for row in rows)))
        if design != result.baseline:
            changes.append((str(design), *map(_change, rows)))
    compared = list(result.summary["measure"].unique())
    headings, means, paired = ["design", *compared], interval_note(result), change_note(result)
    if result.summary["lower_bound"].any():
        means += " ≥ marks a lower bound."
        paired += " A lower bound cannot be shown to be the lower of two."
    if _has_vcg_with_reserves(result):
        means += f" {RESERVES_IN_VCG}"
    explained = {heading: _measure_under(heading).meaning for heading in compared}
    found = [
        Listing(
            "Per round, over each run's final rounds",
            headings,
            in_one_form(levels),
            note=means,
            meanings=explained,
        ),
        Listing(
            f"Change from {result.baseline}",
            headings,
            in_one_form(changes),
            note=paired,
            meanings=explained,
        ),
    ]
    return [listing.without_empty_columns() for listing in found if listing.rows]


def _has_vcg_with_reserves(result: Designs) -> bool:
    """A VCG of its own may come from a reserve, whatever label the user gave that design."""
    labels = {label for label in result.summary["design"] if is_vcg(label)}
    resources = result.origin.scenario.resolve().resources
    return bool(labels) and (labels != {VCG} or any(each.reserve for each in resources))


def _figure(result: Designs, design: str, heading: str) -> Estimate:
    table = result.summary
    (row,) = table[(table["design"] == design) & (table["measure"] == heading)].to_dict("records")
    return _level(result, row)


def _level(result: Designs, row: _Row) -> Estimate:
    return measured(
        _measure_of(row),
        row["mean"],
        row["low"],
        row["high"],
        lower_bound=row["lower_bound"],
        beside=optimal_welfare(result.runs),
    )


def _change(row: _Row) -> Estimate:
    difference = Interval(row["difference"], row["difference_low"], row["difference_high"])
    return change(difference, row["verdict"], share=_measure_of(row).is_share)


def designs(result: Designs, *, ax: GivenAxes = None) -> Figure:
    """Each design's paired differences from the first, with 95% intervals.

    Args:
        result: What `designs` returned.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=2)
        >>> study = seqauction.designs(short, ["first-price", "reversed"], seeds=1, workers=1)
        >>> seqauction.plots.designs(study).axes[0].get_xlabel()
        'change in efficiency'
    """
    table = result.summary[result.summary["design"] != result.baseline]
    labels = list(table["design"].unique())
    measures = list(result.summary["measure"].unique())
    if ax is None:
        known = set(table["measure"][table["difference"].notna()])
        measures = [measure for measure in measures if measure in known] or measures
    axis_labels = {measure.design_heading: measure.label for measure in MEASURES}
    columns = 2 if len(measures) in (2, 4) else min(len(measures), 3)
    height = 0.9 + math.ceil(len(measures) / columns) * (0.8 + 0.26 * max(len(labels), 2))
    canvas = Canvas(ax, len(measures), columns=columns, height=height, sharey=True)
    for axes, measure in zip(canvas.panels, measures, strict=True):
        for row in table[table["measure"] == measure].to_dict("records"):
            place = labels.index(row["design"])
            colour = GREY if is_vcg(row["design"]) else COLOURS[0]
            axes.plot([row["difference_low"], row["difference_high"]], [place] * 2, color=colour)
            face = "white" if row["lower_bound"] else colour
            axes.plot(
                row["difference"], place, "o", markersize=5, color=colour, markerfacecolor=face
            )
        axes.axvline(0, color="black", linewidth=0.8)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.set_xlabel(f"change in {axis_labels.get(measure) or measure}")
        axes.set_yticks(np.arange(len(labels)), [plain(label) for label in labels])
        axes.set_ylim(max(len(labels), 1) - 0.5, -0.5)
    meaning = f"mean, and 95% interval where {unit_of(result)}s differ"
    entries: dict[str, Artist] = {meaning: Line2D([], [], marker="o", color=COLOURS[0])}
    if table["lower_bound"].any():
        hollow = Line2D([], [], marker="o", color=COLOURS[0], markerfacecolor="white")
        entries["from a lower bound"] = hollow
    if any(map(is_vcg, labels)):
        entries["computed, not played"] = Line2D([], [], marker="o", color=GREY)
    note = f"Change per round from {plain(result.baseline, 40)}, in {seeds_of(result)}"
    return canvas.finish(entries, note)
