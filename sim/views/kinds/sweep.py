"""A sweep."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from sim.results.effects import Crossing
from sim.results.measures import Measure, measure_named
from sim.results.samples import measure_in
from sim.studies.sweep import Sweep
from sim.views.kinds.study import failures, study_card, study_line
from sim.views.kinds.sweep_finding import Finding
from sim.views.kinds.sweep_listings import EFFECTS
from sim.views.kinds.sweep_listings import listings as listings
from sim.views.pages.page import Command, Page, panels_for, seeds_flag
from sim.views.text.cards import Card
from sim.views.text.listings import capitalised, counted

if TYPE_CHECKING:  # Matplotlib is slow to import, and the text does without it
    from matplotlib.figure import Figure

    from sim.views.drawing.figures import GivenAxes


def line(sweep: Sweep) -> str:
    found = Finding(sweep)
    moved = "".join(f"; {each.measure.words} moved most" for each in found.changes[:1])
    if sweep.origin.headline:
        moved = f"; {found.measure.words} {found.range_of(found.measure) or 'not measured'}"
    words = f"{_size(sweep)}: mean efficiency {found.levels()}{moved}"
    return study_line(sweep, words, proven=bool(sweep.runs["optimum_proven"].all()))


def card(sweep: Sweep) -> Card:
    return study_card(sweep, _size(sweep), finding(sweep), listings(sweep))


def finding(sweep: Sweep) -> str:
    return Finding(sweep).paragraph()


def page(sweep: Sweep) -> Page:
    from sim.views.drawing.effects import effects_figure

    found, figures = Finding(sweep), {}
    varied = found.crossing.varied
    if len(varied) > 1 or (varied and sweep.origin.headline):
        caption = f"{capitalised(found.measure.words)} against the settings"
        roles = dict.fromkeys(["x", "hue", "col"])
        figures[caption] = effects_figure(found.crossing, found.measure, roles, None)
    panels = panels_for(measured=found.range_of(measure_named("exploitability")) is not None)
    if sweep.curves.empty:  # a folder of the first release
        panels = ["efficiency"]
    figures["Round by round"] = convergence(sweep, panels)
    effects_first = sorted(listings(sweep), key=lambda listing: listing.title != EFFECTS)
    return Page(
        title=found.title(),
        finding=found.paragraph(),
        figures=figures,
        listings=effects_first + failures(sweep),
        command=Command("sweep", seeds_flag(sweep.origin.seeds)),
        tiles=found.tiles(),
    )


def data(sweep: Sweep) -> dict[str, Any]:
    return {
        "runs": len(sweep.runs),
        "mean_final_efficiency": sweep.runs["final_efficiency"].mean(),
        "summary": sweep.summary,
        "efficiency": sweep.efficiency,
        "mean_exploitability": sweep.runs["exploitability"].mean(),
        "kinds": sweep.kinds,
        "changes": sweep.changes,
    }


def files(sweep: Sweep) -> dict[str, bytes]:
    return {}


def _size(sweep: Sweep) -> str:
    runs, seeds = counted(len(sweep.runs), "run"), counted(len(sweep.origin.seeds), "seed")
    return f"Sweep of {runs} on {seeds}"


def to_plot(
    sweep: Sweep, measure: str | None, asked: Collection[str | None]
) -> tuple[Crossing, Measure]:
    """For `plots.effects`."""
    found = Finding(sweep)
    return found.crossing, found.measure if measure is None else measure_in(sweep.runs, measure)


def convergence(
    sweep: Sweep,
    measures: str | Sequence[str] | None = None,
    smooth: int | None = None,
    ax: "GivenAxes" = None,
) -> "Figure":
    from sim.views.drawing.over_rounds import over_rounds
    from sim.views.drawing.sweep_curves import sweep_curves

    return over_rounds(sweep_curves(sweep, smooth, in_panels=ax is None), measures, ax)
