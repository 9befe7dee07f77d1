"""Commands for one market: run, solve, optimum and equilibrium."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

from sim.cli import options as o
from sim.cli.terminal import print_json, progress_bar, say, show, tell

_Round = Annotated[int, Option(min=1, help="Matters if bidders join, leave or redraw.")]


def run(
    scenario: o.Source,
    out: Annotated[Path | None, Option(metavar="DIR", help="Keep the tables here.")] = None,
    resume: Annotated[bool, Option("--resume", help="Finish the run in DIR.")] = False,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the run in DIR.")] = False,
    bids_every: Annotated[int, Option(min=0, help="Log bids every N rounds; 0 for never.")] = 1,
    beliefs_every: Annotated[int, Option(min=0, help="Likewise for beliefs.")] = 1,
    threads: Annotated[int | None, Option(min=1, help="Default: one for each core.")] = None,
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
    """Play a market and summarise it."""
    chosen = o.scenario_from(
        scenario,
        encoding,
        settings,
        rounds=rounds,
        seed=seed,
        solver=solver,
        learner=learner,
        tick=tick,
        endowment=endowment,
        prior=prior,
    )
    import sim
    from sim.storage.run_manifest import as_begun
    from sim.views.text import of_runs, optimum

    chosen = as_begun(chosen, out) if resume and out else chosen.resolve()
    (tell if json else say)(f"{scenario}: {of_runs.market(chosen)}")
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
    summary = played.summary
    assert played.optimum is not None
    if json:
        if summary.scheduled or not summary.optimum_proven:
            tell(of_runs.finding(summary))
        if not played.optimum.proven:
            tell(optimum.finding(played.optimum))
        print_json(summary.to_dict() | {"seed": chosen.seed, "tick": chosen.tick})
        return
    say(f"\n{of_runs.finding(summary)}", "bold")
    say(of_runs.yardsticks(played))
    show(of_runs.bidders(summary), of_runs.measures(summary))
    say(f"\nTables are in {out}. For a page of plots: seqauction report {out}" if out else "")


def solve(
    scenario: o.Source,
    bidder: o.Bidder = None,
    solver: o.Solver = None,
    seed: o.Seed = None,
    tick: o.Tick = None,
    endowment: o.Endowment = None,
    prior: o.Prior = None,
    settings: o.Set = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """Plan one bidder's round against its priors."""
    from policies import InputError, Solver
    from policies.errors import at_place
    from scenarios.schema.fields import solver_label
    from sim.studies.accuracy import warm_seconds

    flags = {"seed": seed, "solver": solver, "tick": tick, "endowment": endowment, "prior": prior}
    spec = o.scenario_from(scenario, encoding, settings, **flags).resolve()
    with at_place(scenario):
        seat = spec.seat_of(bidder)
    name, method = spec.bidders[seat].name, spec.bidders[seat].solver
    with at_place(f"{scenario}: bidder {name!r}"):
        if not isinstance(method, Solver):
            raise InputError(f"{solver_label(method)!r} makes no plan; choose a --solver that does")
        problem, priors = spec.problem(name)
        policy = method.solve(problem, priors)
    bounds, stage = policy.bounds(), problem.graph.stage[0]
    value_bound, loss_bound = (
        (float(bounds.value[0]), float(bounds.policy[0])) if bounds else (None, None)
    )
    first_resource = problem.resources[stage] if stage < len(problem.resources) else None
    result = {
        "bidder": name,
        "solver": str(method),
        "value": policy.value(),
        "bid": policy.bid(),
        "error_bound": value_bound,
        "loss_bound": loss_bound,
        "seconds": warm_seconds(method, problem, priors),
        "first_useful_resource": first_resource,
        "first_useful_bid": policy.bid(stage),
        "states": len(problem.graph),
        "levels": problem.levels,
        "tick": problem.tick,
    }
    if json:
        print_json(result)
        return
    idle = problem.money_utility(problem.endowment)
    say(f"{name} expects a utility of {policy.value():.10g}, against {idle:.10g} for staying out.")
    if spec.bidders[seat].redraw:
        say("Its values are redrawn each round; this is at their mean.")
    if first_resource is not None:
        offer = "passes" if policy.bid(stage) is None else f"bids {policy.bid(stage):.10g}"
        say(f"It {offer} on {first_resource}, the first resource that it can use.")
    if bounds is None:
        offers = {each: policy.bid(at) for at, each in enumerate(problem.resources)}
        made = [f"{each} {bid:.10g}" for each, bid in offers.items() if bid is not None]
        say(f"Its bids, from a search that can miss the best: {', '.join(made) or 'none'}.")
    elif value_bound:
        say(
            f"That value is off by at most {value_bound:.4g}, and the policy loses at most "
            f"{loss_bound:.4g}. For the true loss: seqauction compare."
        )
    say(
        f"{method} took {result['seconds']:.2g} s for {len(problem.graph):,} states and "
        f"{problem.levels:,} money levels (tick {problem.tick:g}).",
        "dim",
    )


def optimum(
    scenario: o.Source,
    round: _Round = 1,
    seconds: Annotated[float | None, Option(help="Time allowed for the proof.")] = None,
    vcg: Annotated[bool, Option("--vcg", help="Also find the VCG payments.")] = False,
    seed: o.Seed = None,
    settings: o.Set = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """Find the best possible allocation, budgets ignored."""
    chosen = o.scenario_from(scenario, encoding, settings, seed=seed, optimum_seconds=seconds)
    import sim
    from policies.errors import at_place
    from sim.views.text import optimum
    from sim.views.text import vcg as vcg_view

    best = sim.optimum(chosen, round)
    with at_place(scenario):
        paid = sim.vcg(chosen, round) if vcg else None
    if json:
        payments = {f"vcg_{key}": value for key, value in asdict(paid).items()} if paid else {}
        print_json(asdict(best) | {"clearing_prices": best.clearing_prices} | payments)
        return
    say(optimum.finding(best), "bold")
    show(*optimum.listings(best))
    if paid is not None:
        words, listings = vcg_view.finding(paid), vcg_view.listings(paid)
        say(f"\n{words}", "bold")
        show(*listings)


def equilibrium(
    scenario: o.Source,
    round: _Round = 1,
    seed: o.Seed = None,
    endowment: o.Endowment = None,
    settings: o.Set = None,
    encoding: o.Encoding = None,
    json: o.Json = False,
) -> None:
    """Find what rational bidders do if they know each other's values."""
    chosen = o.scenario_from(scenario, encoding, settings, seed=seed, endowment=endowment)
    import sim
    from policies.errors import at_place
    from sim.views.text import equilibrium as view

    with at_place(scenario):
        found = sim.equilibrium(chosen, round)
    words, listings = view.finding(found), view.listings(found)
    if json:
        if found.over_budget:
            tell(words)
        print_json(asdict(found))
        return
    say(words, "bold")
    show(*listings)
