"""The three ways in which a solver is tried: on priors, on learned beliefs, and in the market."""

import math
from statistics import fmean
from typing import Any

import pandas as pd

from agents.bidders.scripts import Script
from policies import Exact, InputError, Solver
from policies.solvers.grid import require_grid_can_plan
from scenarios import Scenario
from scenarios.scenario import with_solvers
from scenarios.schema.fields import learner_label, plans, solver_label
from scenarios.schema.validation import changed
from sim.results.accuracy import assess, opening_loss, surplus_of
from sim.studies.machinery.jobs import Work
from sim.studies.machinery.measuring import play
from sim.theory.intervals import SHARE, UNLIMITED

LIVE_MEASURES = {"utility": UNLIMITED, "efficiency": SHARE, "stranded": UNLIMITED}
SAMPLED_ROUNDS = 20  # of a run, in which the learned beliefs are planned with


def _on_priors(scenario: Scenario, solver: Solver, seats: int) -> list[dict[str, Any]]:
    spec = scenario.resolve()
    return [
        {"bidder": bidder.name} | assess(solver, *spec.problem_at(seat, round=1))
        for seat, bidder in enumerate(spec.bidders[:seats])
    ]


def _in_market(
    scenario: Scenario, solver: Solver | Script, baseline: Solver | Script, seats: int
) -> list[dict[str, Any]]:
    spec = scenario.vary(solver=baseline).resolve()
    before = _means(spec)
    playing = [bidder.name for bidder in spec.bidders if bidder.name in before.index][:seats]
    alone = [_means(with_solvers(spec, {name: solver})).loc[[name]] for name in playing]
    after = {"seat": pd.concat(alone), "population": _means(spec.vary(solver=solver))}
    rows = []
    for switch, means in after.items():
        for measure in LIVE_MEASURES:
            old = math.fsum(before.loc[means.index, measure]) / len(means)
            new = math.fsum(means[measure]) / len(means)
            outcome = {"before": old, "after": new, "difference": new - old}
            rows.append({"switch": switch, "measure": measure} | outcome)
    return rows


def _means(spec: Scenario) -> pd.DataFrame:
    """Each bidder's means per round over the whole run, and the market's efficiency."""
    played = play(changed(spec, exploitability_samples=0))
    means = played.outcomes.groupby("bidder")[["utility", "stranded"]].mean()
    return means.assign(efficiency=played.rounds["efficiency"].mean())


def _on_learned(
    scenario: Scenario, baseline: Solver, seats: int, *solvers: Solver
) -> list[dict[str, float]]:
    """For each solver, its mean loss over the bidders and some evenly spaced rounds of one run."""
    from sim.market import Market  # a parent that only hands out jobs starts sooner without Mesa

    played = scenario.vary(solver=baseline, exploitability_samples=0)
    market = Market(played, bids_every=0, beliefs_every=0, threads=1)
    rounds = market.spec.rounds
    sampled = {math.ceil(rounds * (k + 1) / SAMPLED_ROUNDS) for k in range(SAMPLED_ROUNDS)}
    surpluses, losses = [], []
    while market.round < rounds:
        market.step()
        if market.round not in sampled:
            continue
        market.take_tables()  # so that they do not pile up
        seated = zip(market.bidders, market.spec.bidders, strict=True)
        for bidder in [bidder for bidder, spec in seated if spec.plays(market.round)][:seats]:
            own, beliefs = bidder.policy(), bidder.beliefs
            assert own is not None
            problem = own.problem  # with this round's values, and the resales that it expects
            best = own if baseline == Exact() else Exact().solve(problem, beliefs)
            surpluses.append(surplus_of(best))
            policies = (solver.solve(problem, beliefs) for solver in solvers)
            losses.append([opening_loss(policy, best, beliefs) for policy in policies])
    return [{"loss": fmean(own), "surplus": fmean(surpluses)} for own in zip(*losses, strict=True)]


def why_nothing_is_learned(scenario: Scenario, baseline: Solver | Script, seats: int) -> str:
    """Empty if grids can be tried on the beliefs that its bidders learn."""
    if not plans(baseline):
        return f"the baseline {solver_label(baseline)} has no beliefs"
    spec = scenario.vary(solver=baseline).resolve()
    for seat, bidder in enumerate(spec.bidders[:seats]):
        try:
            require_grid_can_plan(spec.problem_at(seat)[0], bidder.learner.beliefs_depend_on)
        except InputError as error:
            cause = str(error).partition("; ")[0]  # without its advice
            return f"with {learner_label(bidder.learner)}, {cause}"
    return ""


ON_PRIORS = Work("_on_priors", _on_priors)
IN_MARKET = Work("_in_market", _in_market)
ON_LEARNED = Work("on_learned", _on_learned)
