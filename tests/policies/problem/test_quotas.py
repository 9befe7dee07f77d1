import functools
import itertools

import numpy as np
import pytest

import scenarios
import sim
from agents import Bidder
from policies import (
    Bundle,
    Exact,
    Histogram,
    InputError,
    Problem,
    Quota,
    TooLargeError,
    Uniform,
    evaluate,
)


def random_case(seed, auction):
    """Quotas that overlap in any way, a worthless lot, and a budget that binds."""
    rng = np.random.default_rng(seed)
    names = list("abcdef")
    values = rng.uniform(2, 12, 6) * (np.arange(6) != seed % 9)
    quotas = [
        Quota(rng.permutation(names)[: rng.integers(2, 7)].tolist(), rng.integers(0, 4))
        for _ in range(rng.integers(1, 4))
    ]
    bundles = [Bundle([name], value) for name, value in zip(names, values, strict=True)]
    problem = Problem(names, bundles, 7, 1, 1.2, additive=True, auction=auction, quotas=quotas)
    prices = {name: np.sort(rng.choice(7, 3, replace=False)) for name in names}
    return problem, {n: Histogram(prices[n], rng.uniform(0.1, 1, 3), tie_share=1) for n in names}


def allowed(problem, holdings):
    return all(len(holdings & set(q.resources)) <= q.at_most for q in problem.quotas)


def brute_force(problem, beliefs):
    """Over raw holdings, with every bid."""
    worth = {bundle.resources[0]: bundle.value for bundle in problem.bundles}

    @functools.cache
    def value(stage, holdings, money):
        if stage == len(problem.resources):
            return sum(worth[name] for name in holdings) + 1.2 * money
        name, lost = problem.resources[stage], value(stage + 1, holdings, money)
        if not allowed(problem, holdings | {name}):
            return lost

        def after(bid, price):
            paid = price if problem.auction == "second-price" else bid
            return value(stage + 1, holdings | {name}, money - paid) if price <= bid else lost

        cases = list(zip(beliefs[name].prices, beliefs[name].weights, strict=True))
        bids = [sum(w * after(bid, int(p)) for p, w in cases) for bid in range(money + 1)]
        return max(lost, *bids)

    return value


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
@pytest.mark.parametrize("seed", range(12))
def test_values_match_brute_force_in_every_state(seed, auction):
    problem, beliefs = random_case(seed, auction)
    policy, best = Exact().solve(problem, beliefs), brute_force(problem, beliefs)
    valued = [bundle.resources[0] for bundle in problem.bundles if bundle.value]
    for stage in range(7):
        sold = [name for name in problem.resources[:stage] if name in valued]
        for size in range(len(sold) + 1):
            for held in map(frozenset, itertools.combinations(sold, size)):
                for money in (0, 3, 7) if allowed(problem, held) else ():
                    assert policy.value(stage, held, money) == pytest.approx(
                        best(stage, held, money)
                    )
    assert evaluate(policy, beliefs).value() == pytest.approx(policy.value())


@pytest.mark.parametrize("seed", range(3))
def test_whole_tables_match_single_entries_under_a_second_price(seed):
    problem, beliefs = random_case(seed, "english")
    policy = Exact().solve(problem, beliefs)
    states, levels = range(len(problem.graph.win)), range(problem.levels)
    assert policy.bid_table().tolist() == [[policy.bid_at(s, d) for d in levels] for s in states]
    values = [[policy.value_at(state, money) for money in levels] for state in states]
    np.testing.assert_allclose(policy.value_table(), np.reshape(values, (-1, len(levels))))


def test_a_grid_solver_keeps_to_them_too():
    problem, beliefs = random_case(1, "first-price")
    found = evaluate(Uniform(8).solve(problem, beliefs), beliefs).value()
    assert found == pytest.approx(brute_force(problem, beliefs)(0, frozenset(), 7))


def many(count, quotas):
    names = [str(number) for number in range(count)]
    bundles = [Bundle([name], 1 + int(name)) for name in names]
    return Problem(names, bundles, 10, additive=True, quotas=quotas(names))


def test_states_count_and_do_not_list():
    assert len(many(40, lambda names: [Quota(names, 4)]).graph) == 149
    assert len(many(40, lambda names: [Quota(names, 40)]).graph) == 41


def test_holdings_past_a_quota_add_nothing():
    problem = many(4, lambda names: [Quota(names, 2)])
    assert problem.bundle_of(["3", "0", "2"]).value == 1 + 3
    assert problem.graph.banked(4, ["3", "0", "2"]) == 1 + 3


def test_too_many_states_are_refused(monkeypatch):
    monkeypatch.setattr("policies.problem.quotas.MAX_STATES", 100)
    with pytest.raises(TooLargeError, match="the quotas need more than 100 states"):
        _ = many(40, lambda names: [Quota(names, 4)]).graph


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"additive": False}, "quotas take additive values"),
        ({"auction": "simultaneous"}, "sequential auctions"),
        ({"resale": {"a": 1}}, "no resale"),
        ({"quotas": [Quota(["b"], 1)]}, "unknown resource 'b'"),
        ({"quotas": {"a": 1}}, "a list of Quota"),
    ],
)
def test_what_cannot_be_planned_is_refused(keys, message):
    keys = {"additive": True, "quotas": [Quota(["a"], 1)]} | keys
    with pytest.raises(InputError, match=message):
        Problem(["a"], [Bundle(["a"], 1)], 1, **keys)


@pytest.mark.parametrize("count", [-1, 1.5, True, "2"])
def test_a_quota_is_a_whole_number(count):
    with pytest.raises(InputError, match="whole number from 0 up"):
        Quota(["a"], count)


def test_a_market_refuses_them():
    market = sim.Market(scenarios.load("transport"))
    known = market.bidders[0].problem
    first = known.resources[0]
    keys = {"additive": True, "quotas": [Quota([first], 1)]}
    Bidder(market, "late", Problem(known.resources, [Bundle([first], 1)], 1, known.tick, **keys))
    with pytest.raises(InputError, match="a market takes none"):
        market.step()
