"""Commands for many markets: sweep, compare, designs and reproduce."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from sim.cli import options as o
from sim.cli.terminal import print_json, progress_bar, say, show, tell

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from sim.views.listings import Listing

_Out = Annotated[Path | None, Option(metavar="DIR", help="Default: a new folder under runs/.")]


def sweep(
    scenario: o.Source,
    seeds: o.Seeds,
    out: Annotated[Path, Option(metavar="DIR", help="Runs found here are not done again.")],
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B", help="Values to cross, as in learner=gaussian,by_holdings."),
    ] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    rounds: o.Rounds = None,
    seed: o.Seed = None,
    solver: o.Solver = None,
    learner: o.Learner = None,
    tick: o.Tick = None,
    endowment: o.Endowment = None,
    prior: o.Prior = None,
    settings: o.Set = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """Cross seeds with any settings, and summarise with intervals."""
    import sim
    from sim.studies.study import require_distinct
    from sim.views.text import of_sweeps

    flags = {"solver": solver, "learner": learner, "endowment": endowment, "prior": prior}
    base = o.scenario_from(
        scenario, encoding, settings, rounds=rounds, seed=seed, tick=tick, **flags
    )
    pairs = [o.assignment("--vary", text) for text in vary or []]
    if pairs:
        require_distinct("--vary", [key for key, _ in pairs])
    axes = {key: o.listed(values) for key, values in pairs}
    with progress_bar("runs") as progress:
        result = sim.sweep(
            base,
            o.seeds_in(seeds),
            axes,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    if result.reused:
        tell(f"{result.reused:,} of the runs were already in {out}.")
    data = {
        "runs": len(result.runs),
        "reused": result.reused,
        "mean_final_efficiency": result.runs["final_efficiency"].mean(),
        "summary": result.summary,
        "efficiency": result.efficiency,
        "mean_exploitability": result.runs["exploitability"].mean(),
        "kinds": result.kinds,
    }
    finding, listings = of_sweeps.finding(result), of_sweeps.listings(result)
    _conclude(json, data, finding, listings, result.failures, out, {})


def compare(
    scenario: o.Source = "tight",
    solvers: Annotated[
        str, Option(help="A grid without a size is tried with each of --points.")
    ] = "uniform,vg1,vg2,bends,split,random",
    points: Annotated[str, Option(help="Grid sizes.")] = "6,11,16",
    ticks: Annotated[
        str | None,
        Option(help="For fixed beliefs, as in 1,0.1. Default: the scenario's, and a finer one."),
    ] = None,
    baseline: Annotated[str, Option(help="What the live market switches from.")] = "exact",
    seeds: o.Seeds = "10",
    seats: Annotated[int, Option(min=1, help="How many bidders of each to study.")] = 5,
    live: Annotated[bool, Option(help="Also play the live market, the slow part.")] = True,
    out: _Out = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    rounds: o.Rounds = None,
    seed: o.Seed = None,
    learner: o.Learner = None,
    tick: o.Tick = None,
    endowment: o.Endowment = None,
    prior: o.Prior = None,
    settings: o.Set = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """What approximating costs, and what it saves."""
    import sim
    from sim.views.text import of_studies

    flags = {"learner": learner, "endowment": endowment, "prior": prior}
    base = o.scenario_from(
        scenario, encoding, settings, rounds=rounds, seed=seed, tick=tick, **flags
    )
    out = out or _new_folder("compare")
    with progress_bar("jobs") as progress:
        result = sim.compare(
            base,
            o.listed(solvers),
            points=o.listed(points),
            ticks=None if ticks is None else o.listed(ticks),
            baseline=baseline,
            seeds=o.seeds_in(seeds),
            seats=seats,
            live=live,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    figures = (
        {"loss-against-time": sim.plots.loss_against_time(result)} if len(result.fixed) else {}
    )
    data = {"fixed": result.fixed, "live": result.live}
    finding, listings = (
        of_studies.comparison_finding(result),
        of_studies.comparison_listings(result),
    )
    _conclude(json, data, finding, listings, result.failures, out, figures)


def designs(
    scenario: o.Source = "paper",
    designs: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="The first is the baseline. Each is first-price, second-price, simultaneous, "
            "resale, reserve, reversed, shuffled or KEY=VALUE, or several joined by +. "
            "Default: the first six.",
        ),
    ] = None,
    seeds: o.Seeds = "20",
    out: _Out = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    rounds: o.Rounds = None,
    seed: o.Seed = None,
    solver: o.Solver = None,
    learner: o.Learner = None,
    tick: o.Tick = None,
    endowment: o.Endowment = None,
    prior: o.Prior = None,
    settings: o.Set = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """Play the same markets under several designs, beside VCG."""
    import sim
    from sim.views.text import of_designs

    flags = {"solver": solver, "learner": learner, "endowment": endowment, "prior": prior}
    base = o.scenario_from(
        scenario, encoding, settings, rounds=rounds, seed=seed, tick=tick, **flags
    )
    out, named = out or _new_folder("designs"), None if designs is None else o.listed(designs)
    with progress_bar("runs") as progress:
        result = sim.designs(
            base,
            named,
            seeds=o.seeds_in(seeds),
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    data, figures = {"summary": result.summary}, {"designs": sim.plots.designs(result)}
    finding, listings = of_designs.finding(result), of_designs.listings(result)
    _conclude(json, data, finding, listings, result.failures, out, figures)


def reproduce(
    experiments: Annotated[int, Option(min=1, help="The paper has 20.")] = 20,
    seed: Annotated[int, Option(min=0, help="Of the first experiment.")] = 1,
    out: _Out = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    json: o.Json = False,
) -> None:
    """The paper's Table 1 and Figures 3 and 4, from runs of our own."""
    import sim
    from sim.views.text import of_studies

    out = out or _new_folder("reproduce")
    with progress_bar("jobs") as progress:
        result = sim.reproduce(
            experiments, seed, out=out, workers=workers, scheduler=scheduler, progress=progress
        )
    figures = {
        "figure-3": sim.plots.errors_by_stage(result, "value"),
        "figure-4": sim.plots.errors_by_stage(result, "policy"),
    }
    data = {"table": result.table, "stages": result.stages}
    finding = of_studies.reproduction_finding(result)
    listings = of_studies.reproduction_listings(result)
    _conclude(json, data, finding, listings, result.failures, out, figures)


def _new_folder(stem: str) -> Path:
    candidates = (Path("runs", f"{stem}-{number}") for number in itertools.count(1))
    return next(path for path in candidates if not path.exists())


def _conclude(
    json: bool,
    data: dict[str, Any],
    finding: str,
    listings: "list[Listing]",
    failures: "pd.DataFrame",
    out: Path,
    figures: "dict[str, Figure]",
) -> None:
    from sim.storage.derived import DerivedFiles
    from sim.views.text import of_studies

    for name, figure in figures.items():
        from sim.views.plots.style import as_png  # a sweep has none, and is spared Matplotlib

        with DerivedFiles(out).writing(out / f"{name}.png") as file:
            file.write(as_png(figure))
    if json:
        print_json(data | {"finding": finding, "failures": failures, "folder": str(out)})
    else:
        say(finding, "bold")
        show(*listings)
        plots = "".join(f", {name}.png" for name in figures)
        say(f"\nIn {out}: the tables{plots}. For a page of plots: seqauction report {out}")
    for listing in of_studies.failures(failures):
        for labels, cause in listing.shortened().rows:
            tell(f"failed: {labels}: {cause}", "red")
        tell(f"{len(failures):,} failed; all are listed in {out / 'failures.csv'}.", "red")
        raise Exit(1)
