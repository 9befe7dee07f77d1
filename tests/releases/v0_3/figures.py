"""Each frozen result, as a function that works it out. Its name is that of its fixture."""

from functools import cache, partial

import pandas as pd

import seqauction as sa
from tests.releases.v0_2 import figures as earlier
from tests.releases.v0_2.markets import MARKETS as EARLIER_MARKETS
from tests.releases.v0_2.markets import market
from tests.releases.v0_3.markets import MARKETS, PRIVATE

PAST_SALES = ["invented-2023", "invented-2024", "invented-2025"]
LOTS = pd.DataFrame(
    {
        "breed": ["Fell", "Marsh", "Downland", "Unheard of"],
        "flock": ["none", "none", "none", "none"],
        "estimate": [800, 1500, None, 600],
    }
)


def played(scenario):
    run = sa.run(scenario)
    return earlier.tables(run) | {"trials": run.trials, "explain": sa.explain(run, run.played - 3)}


@cache
def price_model():
    return sa.fit_prices(PAST_SALES, by=["breed", "flock"])


def beliefs_of(model):
    return {
        "quantiles": model.quantile(LOTS, [0.1, 0.5, 0.9]),
        "cdf": model.cdf(LOTS, [500, 1000, 3000]),
        "sold": model.sold_chance(LOTS),
        "withdrawn": model.withdrawn_chance(LOTS),
        "check": model.check.model_dump(),
    }


def shortlist_plan(model=None, **terms):
    terms = {"budget": 4000, "at_most": 2, "tick": 50} | terms
    return sa.advise("invented-shortlist", model or price_model(), **terms)


def advice_in(plan):
    first, *later = plan.lots["lot"]
    price = 10 * plan.tick
    return {
        "lots": plan.lots,
        "expected": [plan.expected_surplus, plan.expected_spending, plan.chance_of_nothing],
        "after_a_win": [plan.limit(lot, won={first: price}) for lot in later],
    }


def advised(model=None, **terms):
    plan = shortlist_plan(model, **terms)
    replayed = sa.replay(plan, "invented-results")
    return advice_in(plan) | {"replay": {"summary": replayed.summary, "lots": replayed.lots}}


def advised_in_a_scenario(auction):
    return advice_in(sa.advise(sa.load("transport"), bidder="haulier", auction=auction))


def arrange(objective="revenue", **options):
    short = market(learner="by_holdings", rounds=4, exploitability_samples=0)
    return sa.arrange(short, objective, runs=50, workers=1, **options)


arranged = cache(arrange)


def with_advice(study):
    advice = "better", "order", "reserves", "gain", "low", "high"
    return {"study": study} | {name: getattr(study, name) for name in advice}


def erratic(observation, actions):
    """A fixed policy that any change in its observation is likely to upset."""
    weights = [(7 * place) % 11 + 1 for place in range(len(observation))]
    return int(97 * float(observation @ weights)) % actions


def episodes(scenario, **options):
    env = sa.gym_env(scenario, "late", **options)
    steps = []
    for number in range(4):
        observation, _ = env.reset(seed=None if number else 5)
        over = False
        while not over:
            observation, reward, over, _, info = env.step(erratic(observation, 14))
            steps.append({"observation": observation, "reward": reward, "bid": info["bid"]})
    gains = env.exploitability(partial(erratic, actions=14), draws=20)
    return {"steps": steps, "parts": list(env.parts), "exploitability": gains}


def parallel_episode(scenario):
    env = sa.parallel_env(scenario, ["pair", "ends"], record=True)
    observations, _ = env.reset(seed=5)
    steps = []
    while env.agents:
        actions = {name: erratic(seen, 12) for name, seen in observations.items()}
        observations, rewards, *_ = env.step(actions)
        steps.append({"observations": observations, "rewards": rewards})
    return {"steps": steps, "sales": env.results().sales}


@cache
def private_equilibrium(name):
    return sa.private_equilibrium(PRIVATE[name])


def private_figures(name):
    found = private_equilibrium(name)
    figures = "converged", "prices", "sold", "revenue", "efficiency", "exploitability"
    figures += "intervals", "price_intervals", "surplus", "gains", "sweeps", "change"
    values, stages = (0.3, 0.6, 0.9), range(len(found.prices))
    bids = {
        name: [found.bid(name, stage, value, 0.4) for stage in stages for value in values]
        for name in found.surplus
    }
    return {name: getattr(found, name) for name in figures} | {"bids": bids}


_FIT = "fit invented-2024 invented-2025 --by breed --out prices.json"
_ADVISE = "advise invented-shortlist --prices prices.json --budget 4000 --at-most 2 --tick 50"
COMMANDS = {
    "fit": [_FIT],
    "advise": [_FIT, f"{_ADVISE} --premium 5%"],
    "advise-replay": [_FIT, f"{_ADVISE} --replay invented-results"],
    "arrange": ["arrange transport --rounds 3 --tick 1 --runs 50 --workers 1 --out study"],
    "equilibrium-private": ["equilibrium private --private --set units=1"],
}

FIGURES = {
    **earlier.FIGURES,
    **{f"markets/{name}": partial(played, scenario) for name, scenario in MARKETS.items()},
    "exploitability/by-history": partial(earlier.gains, MARKETS["by-history"], rounds=30),
    "sales/fit": lambda: beliefs_of(price_model()),
    "sales/english": advised,
    "sales/dutch-with-quotas": partial(
        advised, auction="dutch", premium=0.05, at_most={"Fell": 1, "total": 3}
    ),
    "sales/scenario-english": partial(advised_in_a_scenario, "english"),
    "sales/scenario-first-price": partial(advised_in_a_scenario, "first-price"),
    "studies/arrange": lambda: with_advice(arranged()),
    "studies/arrange-order": lambda: with_advice(
        arrange("efficiency", over=["order"], value_spread=0.1)
    ),
    "environments/learning": partial(episodes, market(learner="by_holdings")),
    "environments/frozen": partial(episodes, MARKETS["named"], rivals="frozen", warm_up=3),
    "environments/resale": partial(episodes, EARLIER_MARKETS["resale"]),
    "environments/parallel": partial(parallel_episode, market()),
    **{f"private/{name}": partial(private_figures, name) for name in PRIVATE},
    **{f"commands/{name}": partial(earlier.printed, lines) for name, lines in COMMANDS.items()},
}
