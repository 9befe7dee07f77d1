"""The equilibrium with private values: `python -m benchmarks.private [NAME...]`.

Times are CPU seconds once the kernels are compiled, with the check.
"""

import sys
import time
from functools import partial

import numpy as np
from scipy.stats import beta

import seqauction as sa
from sim.theory.private_values.check import gains_of
from sim.theory.private_values.coverage import lot_sale
from tests.sim.theory.private_values.markets import (
    FIRST,
    SECOND,
    market,
    normal,
    shares_of_value,
    uniform,
)

SEED = 5001
RANKS = (np.arange(1000) + 0.5) / 1000


def timed(scenario):
    start = time.process_time()
    found = sa.private_equilibrium(scenario.vary(seed=SEED))
    return found, time.process_time() - start


def shares_of_surplus(found):
    """The ends of the exploitability's interval."""
    return np.array(found.intervals["exploitability"]) / np.mean(list(found.surplus.values()))


def against(formula, label, scenario):
    """L2 is over the values that bid, as a share of the range of the narrowest kind's values."""
    found, seconds = timed(scenario)
    kinds = [strategy.kind for strategy in found.kinds]
    unit = min(np.ptp(kind.values.quantile(RANKS)) for kind in kinds)
    distances = []
    for stage in range(len(found.prices)):
        errors = []
        for kind in kinds:
            values = kind.values.quantile(RANKS)
            values = values[values > kind.least_value]
            bids = [found.bid(kind.names[0], stage, value) for value in values]
            errors.extend(bids - formula(kind, stage, values))
        distances.append(np.sqrt(np.mean(np.square(errors))) / unit)
    return (
        label,
        scenario.auction,
        "converged" if found.converged else "NOT CONVERGED",
        ", ".join(f"{distance:.4f}" for distance in distances),
        ", ".join(f"{price:.4g}" for price in found.prices.values()),
        "{:.2%} to {:.2%}".format(*shares_of_surplus(found)),
        f"{seconds:.1f} s",
    )


def neutral_bids(scenario, kind, stage, values):
    """The mean of the best value that wins no lot, or of the reserve if that is more.

    It is given that the bidder is the highest left and, under a second price, that a rival ties.
    """
    lots, reserve = scenario.resources[0].units, scenario.resources[0].reserve
    place = lots - stage - (scenario.auction == SECOND)  # among the rivals below it
    if not place:
        return values
    ranks = np.outer(kind.values.share_below(values), beta.ppf(RANKS, kind.count - lots, place))
    return np.maximum(kind.values.quantile(ranks), reserve).mean(axis=1)


def alike(label, count, keys, lots, reserve=0):
    for auction in FIRST, SECOND:
        scenario = market([(count, keys)], lots, auction, reserve)
        size = f"{count} bidders, {lots} lots{label}"
        yield against(partial(neutral_bids, scenario), size, scenario)


def pair(weak, strong):
    def bids(kind, _, values):
        curvature = (1 / weak**2 - 1 / strong**2) * (1 if kind.values.high == weak else -1)
        return values / (1 + np.sqrt(1 - curvature * values**2))

    scenario = market([(1, uniform(0, weak)), (1, uniform(0, strong))], 1)
    return against(bids, f"a pair on [0, {weak}] and [0, {strong}]", scenario)


def textbook():
    for lots in 1, 2, 3, 4:
        yield from alike("", lots + 1, uniform(), lots)
    yield from alike(", reserve 1/2", 2, uniform(), 1, reserve=0.5)
    averse = market([(3, uniform(endowment=1, money_value="power:exponent=0.5"))], 2)
    yield against(lambda _, stage, v: 1 - (1 - v / (3 - stage)) ** 2, "utility √money", averse)
    yield pair(1, 2)


def others():
    """Markets with a known answer that had no part in choosing the solver's settings."""
    yield from alike(" on [0.002, 0.005]", 6, uniform(0.002, 0.005), 2)
    yield from alike(" on [0, 90000], reserve 40000", 7, uniform(0, 9e4, endowment=1e6), 3, 4e4)
    yield from alike(", normal(200, 30), reserve 180", 10, normal(200, 30), 4, reserve=180)
    yield from alike("", 60, uniform(), 3)
    yield from alike("", 12, uniform(), 8)
    yield pair(7, 30)


def drawn_kind(rng):
    scale = rng.uniform(5, 10)
    if rng.random() < 0.5:
        keys = uniform(scale * rng.choice([0, 0.3]), scale)
    else:
        keys = normal(0.6 * scale, rng.uniform(0.1, 0.25) * scale)
    if rng.random() < 0.25:
        keys |= {"endowment": 40, "money_value": "power:exponent=0.7:scale=4"}
    return int(rng.integers(2, 4)), keys


def unlike():
    """Two kinds of two or three bidders each, drawn at random. Some markets have a reserve."""
    for lots, markets in (1, 8), (2, 8), (3, 4):
        for auction in FIRST, SECOND:
            results = []
            for seed in range(SEED, SEED + markets):
                rng = np.random.default_rng(seed)
                kinds, reserve = [drawn_kind(rng), drawn_kind(rng)], int(rng.choice([0, 0, 2]))
                results.append(timed(market(kinds, lots, auction, reserve)))
            converged = sum(found.converged for found, _ in results)
            highs = [shares_of_surplus(found)[1] for found, _ in results]
            seconds = [own for _, own in results]
            yield (
                f"{lots} lots",
                auction,
                f"{converged} of {markets} converged",
                f"exploitability at most {min(highs):.2%} to {max(highs):.2%}",
                f"{min(seconds):.1f} to {max(seconds):.1f} s",
            )


def check():
    """How often the interval holds a known gain. Three bid a fixed share of value for two lots."""
    for auction, share, gain in (FIRST, 0.5, 1 / 24), (SECOND, 1.0, 1 / 12):
        sale = lot_sale(market([(3, uniform())], 2, auction))
        wrong = shares_of_value(sale, share, share)
        rngs = map(np.random.default_rng, range(SEED, SEED + 20))
        found = [gains_of(sale, wrong, 0, rng).gain for rng in rngs]
        held = sum(each.low <= gain <= each.high for each in found)
        means = "found {:.5f} ({:.5f} to {:.5f})".format(*np.mean(found, axis=0))
        yield auction, f"true {gain:.5f}", means, f"held in {held} of {len(found)}"


PARTS = {part.__name__: part for part in (textbook, others, check, unlike)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"choose from: {' '.join(PARTS)}")
    timed(market([(2, uniform())], 1))  # compiles
    for name in sys.argv[1:] or PARTS:
        for row in PARTS[name]():
            print("| " + " | ".join(row) + " |", flush=True)
