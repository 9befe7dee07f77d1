"""Plans against a recursion over every set of lots won, every amount of money and every bid."""

import itertools
from functools import cache

import numpy as np
import pytest

from tests.advice_cases import model, plan_for, shortlist

TICK, LEVELS, PREMIUM = 200, 24, 0.1
LOTS = shortlist().iloc[[0, 3, 4, 5, 8]]  # Fell, Downland, Downland, Fell, Fell
NAMES, VALUES, BREEDS = (list(LOTS[column]) for column in ("lot", "value", "breed"))


def price_chances(auction):
    """(lots, levels) the chance that the lot sells, at each number of ticks."""
    ticks = model().quantile(LOTS, (np.arange(20_000) + 0.5) / 20_000) / TICK
    if auction == "dutch":  # the least bid that wins
        shares = [np.ceil(ticks) == level for level in range(LEVELS)]
    else:  # shared between the two nearest ticks
        shares = [(1 - abs(ticks.clip(min=1) - level)).clip(min=0) for level in range(LEVELS)]
    return np.mean(shares, axis=2).T * model().sold_chance(LOTS)[:, None]


def brute_force(auction, has_room):
    """The surplus to come from each bid, by lot, lots won and ticks left. A bid of 0 is none."""
    chances = price_chances(auction)

    @cache
    def by_bid(index, won, money):
        if index == len(NAMES):
            return [0.0]
        losing = max(by_bid(index + 1, won, money))
        if not has_room([BREEDS[each] for each in (*won, index)]):
            return [losing]

        def gain(paid):
            onward = max(by_bid(index + 1, (*won, index), money - paid))
            return VALUES[index] - paid * TICK * (1 + PREMIUM) + onward - losing

        gains, odds = np.array([gain(paid) for paid in range(money + 1)]), chances[index]
        if auction == "dutch":
            return losing + gains * odds[: money + 1].cumsum()
        return losing + (gains * odds[: money + 1]).cumsum()

    return by_bid


@pytest.mark.parametrize("auction", ["english", "dutch"])
@pytest.mark.parametrize(
    ("at_most", "has_room"),
    [
        (None, lambda breeds: True),
        (2, lambda breeds: len(breeds) <= 2),
        ("Fell=2,Downland=1", lambda b: b.count("Fell") <= 2 and b.count("Downland") <= 1),
        ("2,Fell=1", lambda breeds: len(breeds) <= 2 and breeds.count("Fell") <= 1),
    ],
)
def test_every_limit_is_the_best_bid(auction, at_most, has_room):
    budget = ((LEVELS - 1) * TICK + 70) * (1 + PREMIUM)
    plan = plan_for(
        LOTS, budget=budget, tick=TICK, premium=PREMIUM, at_most=at_most, auction=auction
    )
    by_bid = brute_force(auction, has_room)
    assert plan.expected_surplus == pytest.approx(max(by_bid(0, (), LEVELS - 1)), rel=3e-4)
    for index, size in itertools.product(range(len(NAMES)), range(3)):
        for won in itertools.combinations(range(index), size):
            if not has_room([BREEDS[each] for each in won]):
                continue
            for price in 133, 777, 1501, 2290:  # none is on a tick
                limit = plan.limit(NAMES[index], {NAMES[each]: price for each in won}) or 0
                money = int((budget / (1 + PREMIUM) - size * price) // TICK)
                surpluses = by_bid(index, won, money)
                assert surpluses[round(limit / TICK)] == pytest.approx(max(surpluses), abs=0.5)
                assert limit * (1 + PREMIUM) <= VALUES[index]
