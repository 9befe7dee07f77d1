"""A run. Its line and card need no summary, which can take long."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from policies import InputError
from scenarios.scenario import has_draws, learners_in, money_values_in
from scenarios.schema.fields import plans
from sim.results import measures
from sim.results.analysis import Analysis
from sim.results.run import Run
from sim.views.kinds import optimum
from sim.views.kinds import summary as summary_view
from sim.views.kinds.scenario import as_resolved, bidders_listing, kind_of
from sim.views.pages.page import Command, Page, panels_for
from sim.views.text.cards import MOST_ROWS, Card
from sim.views.text.listings import Listing, counted
from sim.views.text.measures import meanings
from sim.views.text.numbers import number, percent, percent_range
from sim.views.text.phrases import as_shown, beside_exploitability, gain, money_notice, size_of
from sim.views.text.settling import settling_in_brief, settling_notice

if TYPE_CHECKING:  # Matplotlib is slow to import, and the text does without it
    from matplotlib.figure import Figure

    from sim.views.drawing.figures import GivenAxes

_LONG_FROM = 10_000  # rounds
_IN_A_CARD = {
    "efficiency": "final_efficiency",
    "exploitability": "exploitability",
    "stranded spending": "stranded",
    "surplus": "surplus",
}


def line(run: Run) -> str:
    if not run.played:
        return f"<{_title(run)}>"
    try:
        figures = _headline(Analysis(run.record))
    except (InputError, OSError):  # its folder was replaced, or cannot be read
        return f"<{_title(run)}>"
    schedule = settling_in_brief(learners_in(run.scenario))
    return f"<{_title(run)}: final efficiency {figures}{schedule}>"


def card(run: Run) -> Card:
    spec = run.scenario
    title = f"{_title(run)}, seed {spec.seed}"
    if not run.played:
        return Card(title, "No round has been played yet.", [bidders_listing(spec)])
    found = Analysis(run.record)
    amount = partial(number, digits=3, beside=found.optimum.benchmark)
    words = (
        f"Over the last {counted(run.record.window, 'round')}, efficiency was {_headline(found)}. "
        f"Revenue was {amount(measures.revenue(found))} a round, and stranded spending "
        f"{amount(measures.stranded(found))}."
    )
    more = (
        f"Its tables, from .table(name): {', '.join(run.record.names)}. "
        "For more, see .summary, or report(run)."
    )
    return Card(title, words, [_bidders(found)], [notice(run), more])


def notice(run: Run) -> str:
    spec = run.scenario
    forced = settling_notice(spec, learners_in(spec), measures.is_scheduled(spec))
    return " ".join(filter(None, [money_notice(money_values_in(spec)), forced, suggestions(run)]))


def suggestions(run: Run) -> str:
    """From each learner that is a poor choice for this market."""
    found = [
        bidder.learner.suggestion(
            resources=len(run.scenario.resources),
            wants_several=len(bidder.additive or ()) > 1
            or any(len(bundle.resources) > 1 for bundle in bidder.bundles),
            redrawn=bidder.redraw is not None,
        )
        for bidder in run.scenario.bidders
        if plans(bidder.solver)
    ]
    return " ".join(dict.fromkeys(filter(None, found)))


def listings(run: Run) -> list[Listing]:
    return summary_view.listings(run.summary)


def _title(run: Run) -> str:
    if run.played < run.scenario.rounds:
        played = f"{run.played:,} of {counted(run.scenario.rounds, 'round')}"
    else:
        played = counted(run.played, "round")
    return f"Run of {played} with {size_of(run.scenario)}"


def _headline(found: Analysis) -> str:
    return beside_exploitability(percent_range(*found.final_efficiency_bounds), _gained(found))


def _gained(found: Analysis) -> str | None:
    mean = measures.exploitability(found)
    exact = measures.exploitability_exact(found)
    return None if mean is None else gain(mean, exact, beside=found.optimum.benchmark)


def _bidders(found: Analysis) -> Listing:
    columns, everyone = ["value", "spent", "surplus"], found.record.scenario.bidders
    means = found.record.final("outcomes").groupby("bidder")[columns].mean().to_dict("index")
    amount = partial(number, digits=3, beside=found.optimum.benchmark)
    rows = [
        (
            bidder.name,
            kind_of(bidder),
            *(amount(means.get(bidder.name, {}).get(column)) for column in columns),
            amount(as_shown(found.gain_by_bidder.get(bidder.name))),
        )
        for bidder in everyone[:MOST_ROWS]
    ]
    listing = Listing(
        "Bidders",
        ("bidder", "plays", *columns, "gain"),
        rows,
        left=2,
        note="Per round. Gain is what a best response would add.",
    )
    explained = meanings(_IN_A_CARD)
    return (
        listing.without_empty_columns()
        ._replace(meanings=explained)
        .shortened(MOST_ROWS, of=len(everyone))
    )


def benchmarks(run: Run) -> str:
    """The optimum and, where there is one, the equilibrium."""
    summary, best = run.summary, run.optimum
    assert best is not None
    words = optimum.finding(best)
    if has_draws(run.scenario):
        words = optimum.finding(replace(best, one_draw=False))
        words = f"For the last round's draw, {words[0].lower()}{words[1:]}"
    if summary.equilibrium_efficiency is not None:
        opening = "Bidders"
        if summary.equilibrium_budgets_may_bind:
            opening = "A budget could bind here. With no budgets, bidders"
        words += (
            f" {opening} in equilibrium, who know each other's values, would reach "
            f"{percent(summary.equilibrium_efficiency)} and pay "
            f"{summary_view.figure(summary, 'equilibrium_revenue')}; these paid "
            f"{summary_view.figure(summary, 'revenue').value}."
        )
    if summary.equilibrium_over_budget:
        words += " That equilibrium spends more than an endowment."
    return words


def page(run: Run) -> Page:
    from sim.views.drawing import learning_curves, markets
    from sim.views.kinds import private_run

    summary, spec = run.summary, run.scenario
    private = private_run.lead(run)
    notes = [*private.notes, benchmarks(run), as_resolved(spec), suggestions(run)]
    if run.played < spec.rounds:
        notes.insert(0, f"The run is unfinished: it has {run.played:,} of {spec.rounds:,} rounds.")
    figures = {
        **private.figures,
        "Round by round": convergence(run, panels_for(measured=len(run.exploitability) > 0)),
        "Who won what": markets.allocation(run),
    }
    if any(price is not None for price in summary.prices.values()):
        figures["Prices against beliefs"] = markets.prices(run)
    if any(bidder.surplus or bidder.stranded for bidder in summary.bidders):
        figures["Utilities and stranded spending"] = markets.utilities(run)
    if run.played >= _LONG_FROM:
        figures["Over a logarithmic axis of rounds"] = learning_curves.learning_curves(run)
    return Page(
        title=summary_view.title(summary),
        finding=summary_view.finding(summary),
        figures=figures,
        listings=[*private.listings, *listings(run)],
        command=Command("run", resolves=True),
        notes=notes,
        tiles=summary_view.tiles(summary),
    )


def convergence(
    run: Run,
    measures: str | Sequence[str] | None = None,
    smooth: int | None = None,
    ax: "GivenAxes" = None,
) -> "Figure":
    from sim.views.drawing.over_rounds import over_rounds
    from sim.views.drawing.run_curves import run_curves

    return over_rounds([run_curves(run, smooth)], measures, ax)
