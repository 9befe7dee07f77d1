"""The paper's experiment."""

from typing import Any, Literal

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from policies.errors import InputError, unknown
from sim.studies.reproduction import FIGURE_3, FIGURE_4, UNIFORM_GRIDS, Reproduction
from sim.views.drawing.figures import Canvas, GivenAxes, as_png
from sim.views.drawing.style import MARKERS, line_style
from sim.views.kinds.study import failures, study_card, study_line
from sim.views.pages.page import Command, Page, Tile
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted
from sim.views.text.numbers import in_full, number, span, without_dust

_NEGLIGIBLE = 1e-5
_MEANINGS = {
    "states": "How many the solver stores a value for.",
    "value": "The error in the value that the solver expects.",
    "policy": "The error in what its bids really earn.",
    "bid": "The error in the bid itself.",
}


def line(study: Reproduction) -> str:
    return study_line(study, _title(study))


def card(study: Reproduction) -> Card:
    return study_card(study, _title(study), finding(study), listings(study))


def page(study: Reproduction) -> Page:
    seeds = study.origin.seeds
    return Page(
        title="The experiment of Boutilier, Goldszmidt and Sabata (1999)",
        finding=finding(study),
        figures={
            "Figure 3: value error by stage": errors_by_stage(study, "value"),
            "Figure 4: error in the policy's true value": errors_by_stage(study, "policy"),
            "Figure 4, read as the error in the bid": errors_by_stage(study, "bid"),
        },
        listings=listings(study) + failures(study),
        command=Command(
            "reproduce",
            seed_flags=["--experiments", str(len(seeds)), "--seed", str(seeds[0])],
            fixed_scenario="one bidder for each seed, drawn as in section 4 of the paper",
        ),
        notes=["The instances are of our own drawing, so the figures cannot match exactly."],
        tiles=[
            Tile(
                f"Value error with {row['solver']}",
                number(row["value_mean"], 2),
                f"published: {in_full(row['paper_value_mean'])}",
            )
            for row in _published_grids(study).to_dict("records")
        ],
    )


def data(study: Reproduction) -> dict[str, Any]:
    return {"table": study.table, "stages": study.stages}


def files(study: Reproduction) -> dict[str, bytes]:
    return {
        FIGURE_3: as_png(errors_by_stage(study, "value")),
        FIGURE_4: as_png(errors_by_stage(study, "policy")),
    }


def _title(study: Reproduction) -> str:
    experiments = counted(len(study.origin.seeds), "experiment")
    return f"Reproduction of the paper's Table 1, from {experiments}"


def _published_grids(study: Reproduction) -> pd.DataFrame:
    table = study.table
    return table[table["paper_states"].notna() & (table["solver"] != "exact")]


def finding(study: Reproduction) -> str:
    experiments = study.experiments
    opening = experiments["opening_value"][experiments["solver"] == "exact"]
    grids = _published_grids(study)
    ours, theirs = (
        ", ".join(number(error, 2) for error in grids[column])
        for column in ("value_mean", "paper_value_mean")
    )
    return (
        f"With 6, 11 and 16 uniform points the mean squared value error is {ours}; Boutilier, "
        f"Goldszmidt and Sabata (1999) report {theirs}. Of "
        f"{counted(len(opening), 'opening value')}, {int(opening.between(25, 33).sum())} lie in "
        f"their range of 25 to 33; ours are {span(opening.round(1))}. Our policy errors are "
        "far smaller than theirs because ours measure what the bids really earn; theirs may "
        "measure the bids themselves, whose errors here are of the same order."
    )


def listings(study: Reproduction) -> list[Listing]:
    columns = ["states", "value_mean", "value_max", "policy_mean", "policy_max"]
    rows = []
    for row in study.table.to_dict("records"):
        ours = [_error(row[column]) for column in (*columns, "bid_mean", "bid_max")]
        rows.append((row["solver"], *ours))
        if not pd.isna(row["paper_states"]):
            rows.append(("  published", *(in_full(row[f"paper_{c}"]) for c in columns), "", ""))
    headings = ["solver", *(c.replace("_", " ") for c in (*columns, "bid_mean", "bid_max"))]
    note = (
        "Squared relative errors over every money level of each merged state in which the bidder "
        "has a choice, averaged over the experiments. The paper counts unmerged states, and does "
        "not say whether its policy error is of the policy's true value or of the bid."
    )
    return [Listing("Table 1", headings, rows, note=note, meanings=_MEANINGS)]


def _error(squared: float) -> str:
    if not squared < _NEGLIGIBLE:
        return number(squared, 2)
    return f"< {in_full(_NEGLIGIBLE)}" if without_dust(squared) else "0"


def errors_by_stage(
    reproduction: Reproduction,
    kind: Literal["value", "policy", "bid"] = "value",
    *,
    ax: GivenAxes = None,
) -> Figure:
    """Mean and maximum squared relative errors by stage, for the uniform grids.

    Args:
        reproduction: What `reproduce` returned.
        kind: "value" for the paper's Figure 3; "policy" or "bid" for the readings of its Figure 4.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> figure = seqauction.plots.errors_by_stage(seqauction.reproduce(1, workers=1), "bid")
        >>> figure.axes[0].get_ylabel()
        'mean squared bid error'
    """
    if kind not in ("value", "policy", "bid"):
        raise InputError(unknown("kind", kind, ["value", "policy", "bid"]))
    canvas = Canvas(ax, 2)
    stages = reproduction.stages[reproduction.stages["solver"].isin(UNIFORM_GRIDS)]
    entries: dict[str, Artist] = {}
    for index, (solver, rows) in enumerate(stages.groupby("solver", sort=False)):
        for axes, (column, word) in zip(
            canvas.panels, (("mean", "mean"), ("max", "maximum")), strict=True
        ):
            errors = rows[f"{kind}_{column}"]
            (line,) = axes.plot(rows["stage"], errors, marker=MARKERS[index], **line_style(index))
            axes.set(xlabel="stage (auctions already held)", ylabel=f"{word} squared {kind} error")
        points = int(str(solver).partition(":")[2])
        entries[f"{points} points (the paper's G{points - 1})"] = line
    return canvas.finish(entries, "Uniform grids of money, against the exact solver")
