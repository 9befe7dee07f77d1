"""The work that the release left in folders and pickles, and the objects that it fingerprinted."""

import seqauction as sa
from tests.releases.v0_2 import folders as earlier
from tests.releases.v0_2 import reached
from tests.releases.v0_2.markets import market
from tests.releases.v0_3 import figures
from tests.releases.v0_3.markets import MARKETS

STOPPED_AFTER = 25  # rounds
STOPPED_RUN = "by-history"


def held():
    """What a user's code may name or hold."""
    quota = {"Quota()": sa.Quota(["a", "b"], at_most=1)}
    return earlier.held() | reached.lasting() | quota


def pass_always(observation):
    return 0


def pickled():
    """What a user may have pickled, each with a use of it that returns plain figures."""
    small = market(learner="by_holdings", rounds=4, exploitability_samples=1)
    problem, priors = small.problem()
    env = sa.gym_env(small, "late")
    plan = figures.shortlist_plan()
    return {
        "price model": figures.price_model(),
        "plan": plan,
        "replay": sa.replay(plan, "invented-results"),
        "scenario": MARKETS["by-history"].vary(rounds=4, solver="exact,exact"),
        "exact policy": sa.Exact().solve(problem, priors),
        "grid policy": sa.Bends(4).solve(problem, priors),
        "second-price policy": sa.Exact().solve(*small.vary(auction="second-price").problem()),
        "run": sa.run(small),
        "sweep": sa.sweep(small, 2, workers=1),
        "private equilibrium": figures.private_equilibrium("first-price"),
        "environment": env,
        "environment's spec": env.spec,
        "trained bidder": env.scenario_with(pass_always),
    }


def _first_step(env):
    env.reset(seed=1)
    return env.step(5)[:2]


def _policy_figures(policy):
    return {"bids": policy.bid_table(), "values": policy.value_table(), "bounds": policy.bounds()}


def _private_market(found):
    bids = sa.run(found.as_scenario().vary(rounds=3, exploitability_samples=0)).bids
    return {"revenue": found.revenue, "bid": found.bid("up to 1 1", 0, 0.9), "bids": bids}


USES = {
    "price model": figures.beliefs_of,
    "plan": figures.advice_in,
    "replay": lambda replayed: replayed.summary,
    "scenario": lambda scenario: sa.run(scenario).sales,
    "exact policy": _policy_figures,
    "grid policy": _policy_figures,
    "second-price policy": _policy_figures,
    "run": lambda run: {"sales": run.sales, "summary": run.summary.to_dict()},
    "sweep": lambda study: study.runs,
    "private equilibrium": _private_market,
    "environment": _first_step,
    "environment's spec": lambda spec: _first_step(spec.make(disable_env_checker=True)),
    "trained bidder": lambda scenario: sa.run(scenario).bids,
}
