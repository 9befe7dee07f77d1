"""A run and its summary, in a line and as a card."""

from typing import TYPE_CHECKING

from scenarios.scenario import learners_in
from sim.views.cards import MOST_ROWS, Card
from sim.views.listings import Listing, counted
from sim.views.text import of_runs
from sim.views.text.phrases import (
    SCHEDULE_IN_BRIEF,
    any_scheduled,
    beside_exploitability,
    gain,
    number,
    percent_range,
    schedule_notice,
)
from sim.views.text.scenario import bidders_listing, kind_of, size_of

if TYPE_CHECKING:
    from sim.results.standing import Standing
    from sim.results.summary import Summary
    from sim.results.tables.record import Record


def run_line(run: "Record", found: "Standing | None") -> str:
    if found is None:
        return f"<{_run_title(run)}>"
    figures = beside_exploitability(percent_range(*found.efficiency), _gained(found))
    schedule = SCHEDULE_IN_BRIEF * any_scheduled(learners_in(run.scenario))
    return f"<{_run_title(run)}: final efficiency {figures}{schedule}>"


def run_card(run: "Record", found: "Standing | None") -> Card:
    spec = run.scenario
    title = f"{_run_title(run)}, seed {spec.seed}"
    if found is None:
        return Card(title, "No round has been played yet.", [bidders_listing(spec)])
    sentences = [schedule_notice(_gained(found))] * any_scheduled(learners_in(spec))
    sentences.append(
        f"Over the last {counted(run.window, 'round')}, efficiency was "
        f"{beside_exploitability(percent_range(*found.efficiency), _gained(found))}. Revenue was "
        f"{number(found.revenue)} a round, and stranded spending {number(found.stranded)}."
    )
    more = (
        f"Its tables, from .table(name): {', '.join(run.names)}. "
        "For more, see .summary, or report(run)."
    )
    return Card(title, " ".join(sentences), [_bidders(run, found)], [more])


def _run_title(run: "Record") -> str:
    rounds = run.scenario.rounds
    played = f"{run.played:,} of " * (run.played < rounds) + counted(
        max(rounds, run.played), "round"
    )
    return f"Run of {played} with {size_of(run.scenario)}"


def _gained(found: "Standing") -> str | None:
    return None if found.exploitability is None else gain(found.exploitability, found.exact)


def _bidders(run: "Record", found: "Standing") -> Listing:
    measures, everyone = ["value", "spent", "surplus"], run.scenario.bidders
    means = run.final("outcomes").groupby("bidder")[measures].mean().to_dict("index")
    rows = [
        (
            bidder.name,
            kind_of(bidder),
            *(number(means.get(bidder.name, {}).get(measure)) for measure in measures),
            number(found.gains.get(bidder.name)),
        )
        for bidder in everyone[:MOST_ROWS]
    ]
    note = "Per round. Gain is what a best response would add. Exploitability is its mean."
    listing = Listing("Bidders", ("bidder", "plays", *measures, "gain"), rows, 2, note)
    return listing.shortened(MOST_ROWS, of=len(everyone))


def summary_line(summary: "Summary") -> str:
    reached = percent_range(*summary.final_efficiency_bounds or (summary.final_efficiency,) * 2)
    return (
        f"<Summary of the last {summary.window:,} of {counted(summary.rounds, 'round')}: "
        f"efficiency {beside_exploitability(reached, of_runs.gained_in(summary))}"
        f"{SCHEDULE_IN_BRIEF * summary.scheduled}>"
    )


def summary_card(summary: "Summary") -> Card:
    listings = [of_runs.measures(summary), of_runs.bidders(summary)]
    notes = ["Every figure is in .to_dict()."]
    return Card("Summary of a run", of_runs.finding(summary), listings, notes, most_rows=20)
