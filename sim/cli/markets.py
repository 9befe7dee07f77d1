"""Commands for one market: run, solve, optimum and equilibrium."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sim.cli import options as o
from sim.cli.terminal import print_json, say, say_finding, say_where_kept, show, tell
from sim.cli.waiting import busy, progress_bar

if TYPE_CHECKING:
    from scenarios import Scenario
from sim.jobs.activity import doing
from sim.jobs.startup import load_libraries

_Round = Annotated[int, Option(min=1, help="Matters if bidders join, leave or redraw.")]
_PRIVATE = "Each knows only its own value. For identical lots, and bidders who each want one."


def run(
    scenario: o.Source,
    out: Annotated[Path | None, Option(metavar="DIR", help="Keep the tables here.")] = None,
    resume: Annotated[bool, Option("--resume", help="Finish the run in DIR.")] = False,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the run in DIR.")] = False,
    bids_every: Annotated[int, Option(min=0, help="Log bids every N rounds; 0 for never.")] = 1,
    beliefs_every: Annotated[int, Option(min=0, help="Likewise for beliefs.")] = 1,
    threads: Annotated[int | None, Option(min=1, help="Default: one for each core.")] = None,
    *,
    flags: o.ScenarioFlags,
    json: o.Json = False,
) -> None:
    """Play a market and summarise it."""
    chosen = flags.load(scenario)
    with busy("starting"):
        load_libraries()
    import sim
    from sim.storage.run_manifest import as_begun
    from sim.views.kinds import optimum as optimum_view
    from sim.views.kinds import run as run_view
    from sim.views.kinds import summary as summary_view
    from sim.views.kinds.scenario import as_resolved

    chosen = as_begun(chosen, out) if resume and out else chosen.resolve()
    announce = tell if json else say
    if chosen.description:
        announce(chosen.description)
    announce(f"{scenario}: {as_resolved(chosen)}")
    with progress_bar("rounds") as progress:
        played = sim.run(
            chosen,
            out,
            resume=resume,
            overwrite=overwrite,
            bids_every=bids_every if out else 0,
            beliefs_every=beliefs_every if out else 0,
            threads=threads,
            progress=progress,
        )
        with doing("summarising"):
            summary = played.summary
    assert played.optimum is not None
    if json:
        if not summary.optimum_proven:
            tell(summary_view.finding(summary))
        if summary.scheduled or run_view.suggestions(played):
            tell(run_view.notice(played))
        if not played.optimum.proven:
            tell(optimum_view.finding(played.optimum))
        print_json(summary.to_dict() | {"seed": chosen.seed, "tick": chosen.tick})
        return
    say_finding(f"\n{summary_view.finding(summary)}")
    say(run_view.benchmarks(played))
    show(*run_view.listings(played))
    say(f"\n{run_view.notice(played)}".rstrip())
    say_where_kept(out)


def solve(
    scenario: o.Source,
    bidder: o.Bidder = None,
    *,
    flags: Annotated[o.ScenarioFlags, o.overriding("solver", "seed", "tick", "endowment", "prior")],
    json: o.Json = False,
) -> None:
    """Plan one bidder's round against its priors."""
    from policies.errors import at_place
    from sim.solution import solve_for
    from sim.views.kinds import solution as view

    spec = flags.load(scenario).resolve()
    with at_place(scenario), busy("planning"):
        found = solve_for(spec, bidder)
    if json:
        print_json(view.data(found))
        return
    for sentence in view.sentences(found):
        say(sentence)
    say(view.cost(found), "dim")


def optimum(
    scenario: o.Source,
    round: _Round = 1,
    seconds: Annotated[float | None, Option(help="Time allowed for the proof.")] = None,
    vcg: Annotated[bool, Option("--vcg", help="Also find the VCG payments.")] = False,
    *,
    flags: Annotated[o.ScenarioFlags, o.overriding("seed")],
    json: o.Json = False,
) -> None:
    """Find the best possible allocation, budgets ignored."""
    chosen = flags.load(scenario, optimum_seconds=seconds)
    import sim
    from policies.errors import at_place
    from sim.views.kinds import optimum as optimum_view
    from sim.views.kinds import vcg as vcg_view
    from sim.views.text.phrases import RESERVES_IN_VCG

    with busy("finding the optimum"):
        best = sim.optimum(chosen, round)
        with at_place(scenario):
            paid = sim.vcg(chosen, round) if vcg else None
    has_reserves = vcg and any(resource.reserve for resource in chosen.resolve().resources)
    if json:
        if has_reserves:
            tell(RESERVES_IN_VCG)
        payments = {f"vcg_{key}": value for key, value in asdict(paid).items()} if paid else {}
        if best.one_draw:
            tell(optimum_view.finding(best))
        print_json(asdict(best) | {"clearing_prices": best.clearing_prices} | payments)
        return
    say_finding(optimum_view.finding(best))
    show(*optimum_view.listings(best))
    if paid is not None:
        words, listings = vcg_view.finding(paid), vcg_view.listings(paid)
        say_finding(f"\n{words} {RESERVES_IN_VCG}" if has_reserves else f"\n{words}")
        show(*listings)
        _say_what_money_is_worth(chosen)


def equilibrium(
    scenario: o.Source,
    round: _Round = 1,
    private: Annotated[bool, Option("--private", help=_PRIVATE)] = False,
    *,
    flags: Annotated[o.ScenarioFlags, o.overriding("seed", "endowment")],
    json: o.Json = False,
) -> None:
    """Find what rational bidders do if they know each other's values, or only their own."""
    if private:
        _private_equilibrium(scenario, round, flags, json)
        return
    chosen = flags.load(scenario)
    import sim
    from policies.errors import at_place
    from sim.views.kinds import equilibrium as view

    with at_place(scenario), busy("finding the equilibrium"):
        found = sim.equilibrium(chosen, round)
    words, listings = view.finding(found), view.listings(found)
    if json:
        if found.budgets_may_bind or found.tie_decided or found.one_draw:
            tell(words)
        print_json(asdict(found))
        return
    say_finding(words)
    show(*listings)
    _say_what_money_is_worth(chosen)


def _private_equilibrium(scenario: str, round: int, flags: o.ScenarioFlags, json: bool) -> None:
    from policies.errors import InputError, at_place

    if round != 1:
        raise InputError(
            "--round does not go with --private, which is over all draws of the values"
        )
    chosen = flags.load(scenario)
    import sim
    from sim.views.kinds import private_equilibrium as view

    with at_place(scenario), busy("finding the equilibrium"):
        found = sim.private_equilibrium(chosen)
    if json:
        if not found.converged:
            tell(view.finding(found))
        print_json(view.data(found))
        return
    say_finding(view.finding(found))
    say(view.what_bidders_see(found))
    show(*view.listings(found))
    _say_what_money_is_worth(chosen)


def _say_what_money_is_worth(scenario: "Scenario") -> None:
    from scenarios.scenario import money_values_in
    from sim.views.text.phrases import money_notice

    if notice := money_notice(money_values_in(scenario)):
        say(notice)


COMMANDS = (run, solve, optimum, equilibrium)
