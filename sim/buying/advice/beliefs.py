"""A model's prices as beliefs over whole ticks.

A lot that is withdrawn, or that misses its reserve, is taken to be out of the buyer's reach.
"""

import math

import numpy as np
import pandas as pd

from policies import Histogram, Problem
from policies.arrays import Floats
from policies.problem.traits import Trait
from sim.buying.prices.model import PriceModel

_WITHIN_A_TICK = (np.arange(8) + 0.5) / 8
_MOST_AMOUNTS = 2_000_000  # in one question to the model


def beliefs_in_ticks(
    model: PriceModel, lots: pd.DataFrame, problem: Problem
) -> dict[str, Histogram]:
    """For the problem's useful lots. A bid wins against a price that equals it."""
    value_of = {name: bundle.value for bundle in problem.bundles for name in bundle.resources}
    # No bid passes its lot's value, so all prices beyond that are one.
    counts = {
        name: math.ceil(problem.willingness_to_pay(value) / problem.tick) + 1
        for name, value in value_of.items()
    }
    useful = lots[lots["lot"].isin(list(counts))]
    count = max(counts.values(), default=1)
    batch = max(_MOST_AMOUNTS // (count * len(_WITHIN_A_TICK)), 1)
    beliefs = {}
    for first in range(0, len(useful), batch):
        some = useful.iloc[first : first + batch]
        reached = _chances_by_bid(model, some, problem, count) * model.sold_chance(some)[:, None]
        for name, chances in zip(some["lot"], reached, strict=True):
            weights = np.diff(chances[: counts[name]], prepend=0.0, append=1.0).clip(min=0)
            prices = np.arange(len(weights)) * problem.tick
            beliefs[name] = Histogram(prices.tolist(), weights.tolist(), tie_share=1.0)
    return beliefs


def _chances_by_bid(model: PriceModel, lots: pd.DataFrame, problem: Problem, count: int) -> Floats:
    """(lots, count) the chance that a bid of so many ticks wins, if the lot sells."""
    bids = np.arange(count)
    if Trait.PAYS_RIVAL_BID not in problem.traits:  # only whether the bid reaches the price matters
        return model.cdf(lots, bids * problem.tick)
    # The price is paid, so rounding must keep its mean. A price between two ticks is shared between
    # them, the nearer taking more. That makes the chance at a tick the mean of the cdf to the next.
    amounts = (bids[:, None] + _WITHIN_A_TICK) * problem.tick
    chances = model.cdf(lots, amounts.ravel())
    means: Floats = chances.reshape(len(lots), count, -1).mean(axis=2)
    means[:, 0] = 0  # nothing is to be had without a bid, so the least price is a tick
    return means
