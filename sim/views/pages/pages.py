"""What the page of each kind of result shows."""

from typing import NamedTuple

from matplotlib.figure import Figure

from sim.results.run import Run
from sim.studies.comparison import Comparison
from sim.studies.designs import Designs
from sim.studies.reproduction import Reproduction
from sim.studies.sweep import Sweep
from sim.views import plots
from sim.views.listings import Listing
from sim.views.plots.bidding import bids_and_values
from sim.views.text import of_designs, of_runs, of_studies, of_sweeps

Result = Run | Sweep | Comparison | Designs | Reproduction


class Page(NamedTuple):
    verb: str  # of the command that makes such results
    title: str
    finding: str
    notes: list[str]
    figures: dict[str, Figure]  # by caption
    listings: list[Listing]


def page_for(result: Result) -> Page:
    match result:
        case Run():
            return _run_page(result)
        case Sweep():
            return _sweep_page(result)
        case Comparison():
            return _comparison_page(result)
        case Designs():
            return _designs_page(result)
        case Reproduction():
            return _reproduction_page(result)


def _run_page(run: Run) -> Page:
    summary, spec = run.summary, run.scenario
    notes = [of_runs.market(spec), of_runs.yardsticks(run)]
    if run.played < spec.rounds:
        notes.insert(0, f"The run is unfinished: it has {run.played:,} of {spec.rounds:,} rounds.")
    figures = {
        "Efficiency, exploitability and revenue": plots.convergence(run),
        "Who won what": plots.allocation(run),
        "Prices against beliefs": plots.prices(run),
        "Utilities and stranded spending": plots.utilities(run),
    }
    if len(bids_and_values(run)):
        figures["Bids against values"] = plots.bids(run)
    listings = [of_runs.measures(summary), of_runs.bidders(summary)]
    return Page("run", "A market run", of_runs.finding(summary), notes, figures, listings)


def _sweep_page(sweep: Sweep) -> Page:
    listings = of_sweeps.listings(sweep) + of_studies.failures(sweep.failures)
    figures = {"Efficiency, exploitability and revenue": plots.convergence(sweep)}
    return Page("sweep", "A sweep", of_sweeps.finding(sweep), [], figures, listings)


def _comparison_page(comparison: Comparison) -> Page:
    figures = {}
    if not comparison.fixed.empty:
        figures["Loss against time"] = plots.loss_against_time(comparison)
    if not comparison.live.empty:
        figures["Differences in the live market"] = plots.differences(comparison)
    listings = of_studies.comparison_listings(comparison) + of_studies.failures(comparison.failures)
    finding = of_studies.comparison_finding(comparison)
    return Page("compare", "Solvers compared", finding, [], figures, listings)


def _designs_page(result: Designs) -> Page:
    listings = of_designs.listings(result) + of_studies.failures(result.failures)
    figures = {"Differences between the designs": plots.designs(result)}
    return Page(
        "designs", "Market designs compared", of_designs.finding(result), [], figures, listings
    )


def _reproduction_page(reproduction: Reproduction) -> Page:
    figures = {
        "Figure 3: value error by stage": plots.errors_by_stage(reproduction, "value"),
        "Figure 4: error in the policy's true value": plots.errors_by_stage(reproduction, "policy"),
        "Figure 4, read as the error in the bid": plots.errors_by_stage(reproduction, "bid"),
    }
    notes = ["After Boutilier, Goldszmidt and Sabata (UAI 1999), on instances of our own drawing."]
    listings = of_studies.reproduction_listings(reproduction)
    listings += of_studies.failures(reproduction.failures)
    finding = of_studies.reproduction_finding(reproduction)
    return Page("reproduce", "The paper's experiment", finding, notes, figures, listings)
