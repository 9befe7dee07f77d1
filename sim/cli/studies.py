"""Commands for many markets: sweep, compare, designs, arrange and reproduce."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from sim.cli import options as o
from sim.cli.groups import Without
from sim.cli.terminal import print_json, say, say_finding, say_where_kept, show, tell

if TYPE_CHECKING:
    from sim.studies.machinery.study import Study

_OUT_HELP = "Keep the results here; runs that it holds are reused. Default: a new folder in runs/."
_Out = Annotated[Path | None, Option(metavar="DIR", help=_OUT_HELP)]
_VARY_HELP = "Values to cross, as in learner=gaussian,by_holdings. May be repeated."
_Vary = Annotated[list[str] | None, Option(metavar="KEY=A,B", help=_VARY_HELP)]


def sweep(
    scenarios: Annotated[
        list[str], Argument(metavar="SCENARIO...", help="One or more bundled names or files.")
    ],
    seeds: o.Seeds,
    out: _Out = None,
    vary: _Vary = None,
    measure: Annotated[
        str | None,
        Option(metavar="NAME", help="What the headline is about, such as rounds_to_target."),
    ] = None,
    *,
    where: o.StudyFlags,
    flags: o.ScenarioFlags,
    json: o.Json = False,
) -> None:
    """Cross seeds with any settings, and summarise with intervals."""
    import sim
    from sim.studies.machinery.jobs import require_distinct
    from sim.studies.machinery.markets import names_for

    axes = _axes_in(vary)
    require_distinct("scenario", scenarios)
    loaded = [flags.load(each, varied=axes) for each in scenarios]
    markets = (
        loaded[0] if len(loaded) == 1 else dict(zip(names_for(scenarios), loaded, strict=True))
    )
    out = out or _new_folder("sweep")
    with where.running("runs") as execution:
        chosen, axes = o.seeds_in(seeds), flags.with_those_beside(axes)
        study = sim.sweep(markets, chosen, axes, measure=measure, out=out, **execution)
    conclude(study, out, json=json)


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
    vary: _Vary = None,
    out: _Out = None,
    *,
    where: o.StudyFlags,
    flags: Annotated[o.ScenarioFlags, Without({"solver"})],
    json: o.Json = False,
) -> None:
    """What approximating costs, and what it saves."""
    import sim
    from scenarios.schema.settings import warn_of_no_effect

    axes = _axes_in(vary)
    base = flags.load(scenario, varied=["solver", *axes])
    for key in flags.beside(["solver"]):
        warn_of_no_effect(key, "the study sets every solver itself")
    out = out or _new_folder("compare")
    with where.running("jobs") as execution:
        study = sim.compare(
            base,
            o.listed(solvers),
            points=o.listed(points),
            ticks=None if ticks is None else o.listed(ticks),
            baseline=baseline,
            seeds=o.seeds_in(seeds),
            seats=seats,
            live=live,
            vary=flags.with_those_beside(axes),
            out=out,
            **execution,
        )
    conclude(study, out, json=json, closing=study.advice)


def designs(
    scenario: o.Source = "paper",
    designs: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="The first is the baseline. Each is first-price, second-price, simultaneous, "
            "resale, reserve, reversed, shuffled or KEY=VALUE, or several joined by +. "
            "Default: the scenario's own rule, and five changes to it.",
        ),
    ] = None,
    seeds: o.Seeds = "20",
    out: _Out = None,
    *,
    where: o.StudyFlags,
    flags: o.ScenarioFlags,
    json: o.Json = False,
) -> None:
    """Play the same markets under several designs, beside VCG."""
    import sim
    from scenarios.schema.settings import warn_of_no_effect
    from sim.studies.designs import read_design

    base = flags.load(scenario)
    named = None if designs is None else o.listed(designs)
    for label, settings in (read_design(design, base) for design in named or ()):
        for key, value in flags.beside(settings).items():
            if key not in settings:
                cause = f"that replaces it; write {label}+{key}={value}"
                warn_of_no_effect(f"{key}, in the design {label},", cause)
    out = out or _new_folder("designs")
    with where.running("runs") as execution:
        study = sim.designs(base, named, seeds=o.seeds_in(seeds), out=out, **execution)
    conclude(study, out, json=json)


def arrange(
    scenario: o.Source,
    objective: Annotated[
        str, Option("--for", metavar="AIM", help="What to raise: revenue or efficiency.")
    ] = "revenue",
    over: Annotated[str, Option(help="What may change: order, reserves or both.")] = (
        "order,reserves"
    ),
    runs: Annotated[int, Option(help="The most to play. A fifth judge the winner.")] = 500,
    belief_spread: Annotated[
        float, Option(help="How far first beliefs vary between runs; 0.2 is about 20%.")
    ] = 0.2,
    value_spread: Annotated[
        float, Option(help="Likewise for the values, if you only estimate them.")
    ] = 0.0,
    keep_values: Annotated[
        str | None,
        Option(metavar="LOT=AMOUNT,...", help="What a lot is worth to you if it stays unsold."),
    ] = None,
    out: _Out = None,
    *,
    where: o.StudyFlags,
    flags: o.ScenarioFlags,
    json: o.Json = False,
) -> None:
    """Find the order of sale and the reserves that serve a seller best."""
    import sim

    base = flags.load(scenario)
    out = out or _new_folder("arrange")
    with where.running("runs") as execution:
        study = sim.arrange(
            base,
            objective,
            over=over,
            runs=runs,
            belief_spread=belief_spread,
            value_spread=value_spread,
            keep_values=keep_values,
            out=out,
            **execution,
        )
    conclude(study, out, json=json, with_report=True)


def reproduce(
    experiments: Annotated[int, Option(min=1, help="The paper has 20.")] = 20,
    seed: Annotated[int, Option(min=0, help="Of the first experiment.")] = 1,
    out: _Out = None,
    *,
    where: o.StudyFlags,
    json: o.Json = False,
) -> None:
    """The paper's Table 1 and Figures 3 and 4, from runs of our own."""
    import sim

    out = out or _new_folder("reproduce")
    with where.running("jobs") as execution:
        study = sim.reproduce(experiments, seed, out=out, **execution)
    conclude(study, out, json=json)


COMMANDS = (sweep, compare, designs, arrange, reproduce)


def _axes_in(vary: list[str] | None) -> dict[str, list[Any]]:
    from sim.studies.machinery.jobs import require_distinct

    pairs = [o.assignment("--vary", text) for text in vary or []]
    if pairs:
        require_distinct("--vary", [key for key, _ in pairs])
    return {key: o.listed(values) for key, values in pairs}


def _new_folder(stem: str) -> Path:
    candidates = (Path("runs", f"{stem}-{number}") for number in itertools.count(1))
    folder = next(path for path in candidates if not path.exists())
    tell(f"Results go to {folder}. To keep them elsewhere, add --out DIR.")
    return folder


def conclude(
    study: "Study", out: Path, *, json: bool, with_report: bool = False, closing: str = ""
) -> None:
    """Write a study's other files beside its tables, and print it. Exits 1 if a job failed."""
    import sim
    from policies.display import view_of
    from sim.storage.derived import DerivedFiles
    from sim.studies.machinery.study import tables_of
    from sim.views.kinds.study import failures, notice

    view, failed = view_of(study), tables_of(study)["failures"]
    files = view.files(study)
    for name, content in files.items():
        with DerivedFiles(out).writing(out / name) as file:
            file.write(content)
    page = sim.report(study) if with_report else None
    if study.reused:
        tell(f"{study.reused:,} of the runs were already in {out}, and were reused.")
    if study.origin.scenario.description and not study.origin.markets:
        tell(study.origin.scenario.description)
    if json:
        shared = {
            "finding": f"{view.finding(study)} {notice(study)}".strip(),
            "failures": failed,
            "reused": study.reused,
            "folder": str(out),
        }
        print_json(view.data(study) | shared)
    else:
        say_finding(view.finding(study))
        show(*view.listings(study))
        if closing:
            say_finding(f"\n{closing}")
        say(f"\n{notice(study)}".rstrip())
        if page is None:
            say_where_kept(out)
        else:
            say(f"Wrote {' and '.join(str(out / name) for name in [*files, page.name])}.")
    for listing in failures(study):
        for labels, cause in listing.shortened().rows:
            tell(f"failed: {labels}: {cause}", "red")
        tell(f"{len(failed):,} failed; all are listed in {out / 'failures.csv'}.", "red")
        raise Exit(1)
