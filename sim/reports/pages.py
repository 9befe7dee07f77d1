"""One self-contained HTML page for a folder of results."""

import base64
from pathlib import Path
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from policies import InputError
from sim.experiments.comparison import Comparison
from sim.experiments.market_designs import Designs
from sim.experiments.opening import open_study
from sim.experiments.reproduction import Reproduction
from sim.experiments.sweeps import Sweep
from sim.reports import of_designs, of_runs, of_studies, of_sweeps, plots
from sim.reports.plots.bidding import bids_and_values
from sim.reports.plots.style import as_png
from sim.reports.wording import Listing
from sim.results import Run
from sim.storage import files
from sim.storage.derived import REPORT, DerivedFiles
from sim.storage.run_folder import open_run


class Page(NamedTuple):
    title: str
    finding: str
    notes: list[str]
    figures: dict[str, Figure]  # by caption
    listings: list[Listing]


def report(folder: files.Location, out: files.Location | None = None) -> Path:
    """Write the page for a run, sweep, comparison or reproduction, and return its path.

    It goes to report.html in the folder by default. It replaces an earlier report, and no
    other file.
    """
    folder = Path(folder)
    path = folder / REPORT if out is None else Path(out)
    if path.exists() and not DerivedFiles(folder).is_untouched_report(path):
        raise InputError(
            f"{path}: already exists and is not a report as we wrote it; name another file"
        )
    page = _page_for(folder)
    templates = jinja2.Environment(loader=jinja2.PackageLoader("sim.reports"), autoescape=True)
    html = templates.get_template("report.html").render(
        page=page,
        figures={caption: _as_address(figure) for caption, figure in page.figures.items()},
        listings=[listing.shortened(250) for listing in page.listings],
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    with DerivedFiles(folder).writing(path) as file:
        file.write(html.encode())
    return path


def _page_for(folder: Path) -> Page:
    if (folder / "run.json").exists():
        return _run_page(open_run(folder))
    if (folder / "sweep.json").exists():
        return _sweep_page(open_study(Sweep, folder))
    if (folder / "comparison.json").exists():
        return _comparison_page(open_study(Comparison, folder))
    if (folder / "designs.json").exists():
        return _designs_page(open_study(Designs, folder))
    if (folder / "reproduction.json").exists():
        return _reproduction_page(open_study(Reproduction, folder))
    cause = (
        "holds no run, sweep, comparison or reproduction" if folder.is_dir() else "no such folder"
    )
    raise InputError(f"{folder}: {cause}")


def _run_page(run: Run) -> Page:
    summary, spec = run.summary, run.scenario
    notes = [
        spec.description,
        of_runs.market(spec),
        of_runs.yardsticks(run),
    ]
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
    return Page("A market run", of_runs.finding(summary), notes, figures, listings)


def _sweep_page(sweep: Sweep) -> Page:
    listings = of_sweeps.listings(sweep) + of_studies.failures(sweep.failures)
    figures = {"Efficiency, exploitability and revenue": plots.convergence(sweep)}
    return Page("A sweep", of_sweeps.finding(sweep), [], figures, listings)


def _comparison_page(comparison: Comparison) -> Page:
    figures = {}
    if not comparison.fixed.empty:
        figures["Loss against time"] = plots.loss_against_time(comparison)
    if not comparison.live.empty:
        figures["Differences in the live market"] = plots.differences(comparison)
    listings = of_studies.comparison_listings(comparison) + of_studies.failures(comparison.failures)
    finding = of_studies.comparison_finding(comparison)
    return Page("Solvers compared", finding, [], figures, listings)


def _designs_page(result: Designs) -> Page:
    listings = of_designs.listings(result) + of_studies.failures(result.failures)
    figures = {"Differences between the designs": plots.designs(result)}
    return Page("Market designs compared", of_designs.finding(result), [], figures, listings)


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
    return Page("The paper's experiment", finding, notes, figures, listings)


def _as_address(figure: Figure) -> str:
    return "data:image/png;base64," + base64.b64encode(as_png(figure)).decode()
