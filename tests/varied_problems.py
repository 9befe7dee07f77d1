"""Small random problems under each rule, valuation and kind of belief."""

from dataclasses import replace

import numpy as np

from policies import Bundle, ByHoldings, ByPrice, Event, Histogram, PowerUtility
from tests.helpers import random_problem


def varied(seed, belief, auction, twist, reserves, curved=False):
    rng = np.random.default_rng(seed)
    money_value = PowerUtility(0.5, 6) if curved and twist != "resale" else 0.7
    kind = belief if belief in ("mixture", "histogram") else "gaussian"
    problem, beliefs = random_problem(
        seed, tick=1, belief=kind, money_value=money_value, resources=4
    )
    names, keys = problem.resources, {"auction": auction}
    if reserves:
        keys["reserves"] = {name: rng.choice([0, 1, 2.5, 30]) for name in names[1:]}
    if twist == "additive":
        keys |= {"additive": True, "bundles": [Bundle([n], rng.choice([0, 3, 8])) for n in names]}
    elif twist == "resale":
        keys["resale"] = {name: rng.uniform(0, 4) for name in names}
        keys["bundles"] = [replace(b, value=round(b.value, -1)) for b in problem.bundles]
    elif twist == "events" and belief != "by_price":
        keys["events"] = [Event(e, rng.random(), str(rng.choice(names))) for e in "xy"]
        needs = [[], ["x"], ["y"], ["x", "y"]]
        keys["bundles"] = [replace(b, needs=needs[rng.integers(4)]) for b in problem.bundles]
    problem = replace(problem, **keys)

    prices = [-1, 0, 2, 3, 5, 12]
    if belief == "histogram":
        beliefs = {n: Histogram(prices, rng.random(6), rng.choice([0, 0.5, 1])) for n in names}
    elif belief == "by_price":
        for name in rng.permutation(names)[:3]:
            edges = sorted(rng.choice([1, 2.5, 3, 11], 2, replace=False))
            rows = rng.choice([4, 7])  # with seven, its own wins are kept apart
            beliefs[name] = ByPrice(edges, prices, rng.random((rows, 6)) ** 3, rng.choice([0.5, 1]))
    elif belief == "by_holdings":
        sizes = len(problem.graph.win), len(problem.useful)
        beliefs = ByHoldings(problem, *(rng.uniform([0, 0.3], [5, 1.2], (n, 2)) for n in sizes))
    return problem, beliefs
