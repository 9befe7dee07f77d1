"""Planning under each rule, valuation and kind of belief, against brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from policies import (
    VG1,
    VG2,
    Bends,
    Bundle,
    ByHoldings,
    ByPrice,
    Event,
    Exact,
    ExponentialUtility,
    Gaussian,
    Histogram,
    InputError,
    PowerUtility,
    Problem,
    TooLargeError,
    Uniform,
    evaluate,
)
from policies.beliefs.base import Before
from policies.solvers.plans import make_plan
from policies.solvers.policy import informed
from tests.reference_rules import best_sealed_value, brute_force, sealed_value
from tests.varied_problems import varied

BEFORE = [None, Before(0), Before(3), Before(3, won=True), Before(12, won=True)]
CASES = {
    "seed": st.integers(0, 10_000),
    "auction": st.sampled_from(["first-price", "second-price"]),
    "twist": st.sampled_from([None, "additive", "resale", "events"]),
    "reserves": st.booleans(),
    "curved": st.booleans(),
}
INDEPENDENT = ["gaussian", "mixture", "histogram", "by_holdings"]


@pytest.mark.parametrize("belief", [*INDEPENDENT, "by_price"])
@settings(max_examples=60)
@given(**CASES)
def test_the_exact_solver_equals_brute_force(belief, **case):
    problem, beliefs = varied(belief=belief, **case)
    policy, best = Exact().solve(problem, beliefs), brute_force(problem, beliefs)
    for ticks in 0, 2, problem.levels - 1:
        assert policy.value(money=ticks) == pytest.approx(best(ticks=ticks), abs=1e-9)
    assert brute_force(problem, beliefs, policy)() == pytest.approx(best(), abs=1e-9)
    assert evaluate(policy, beliefs).value() == pytest.approx(best(), abs=1e-9)
    if not problem.events and problem.resources[0] in problem.useful:
        for won in False, True:
            later = best(1, frozenset(), 3, ((3, won),) * (belief == "by_price"))
            assert informed(policy, Before(3, won)).value(1, [], 3) == pytest.approx(
                later, abs=1e-9
            )


@pytest.mark.parametrize(
    ("believed", "true"),
    [
        ("by_price", "histogram"),
        ("gaussian", "by_price"),
        ("by_price", "by_price"),
        ("mixture", "by_holdings"),
    ],
)
@settings(max_examples=20)
@given(**CASES | {"twist": st.sampled_from([None, "additive"])})
def test_a_policy_is_valued_against_other_prices(believed, true, **case):
    problem, beliefs = varied(belief=believed, **case)
    other, prices = varied(belief=true, **case)
    if true == "by_price":
        prices = dict(zip(prices, reversed(prices.values()), strict=True))
    assert other == problem
    policy = Exact().solve(problem, beliefs)
    earned = brute_force(problem, prices, policy)()
    assert evaluate(policy, prices).value() == pytest.approx(earned, abs=1e-9)


@given(belief=st.sampled_from([*INDEPENDENT, "by_price"]), **CASES)
def test_a_plan_bids_as_the_whole_policy_wherever_play_can_go(**case):
    problem, beliefs = varied(**case)
    plan, policy = make_plan(Exact(), problem, beliefs), Exact().solve(problem, beliefs)
    graph, waiting = problem.graph, {(0, problem.levels - 1)}
    while waiting:
        state, ticks = waiting.pop()
        for before in BEFORE if state < len(graph.win) else []:
            bid = plan.bid(graph.stage[state], state, ticks, before)
            assert bid == informed(policy, before).bid_at(state, ticks)
            waiting |= {(graph.lose[state], ticks)}
            waiting |= {(graph.win[state], ticks - paid) for paid in range(bid + 1)}


@settings(max_examples=200)
@given(
    belief=st.sampled_from(INDEPENDENT),
    solver=st.builds(
        lambda k, n: k(n), st.sampled_from([Uniform, VG1, VG2, Bends]), st.sampled_from([2, 6, 40])
    ),
    tick=st.sampled_from([1, 0.05]),
    **CASES,
)
def test_grids_stay_within_their_bounds(solver, tick, **case):
    problem, beliefs = varied(**case)
    problem = replace(problem, tick=tick)
    exact, policy = Exact().solve(problem, beliefs), solver.solve(problem, beliefs)
    bounds, true = policy.bounds(), evaluate(policy, beliefs).value()
    assert abs(policy.value() - exact.value()) <= bounds.value[0] + 1e-9
    assert -1e-9 <= exact.value() - true <= bounds.policy[0] + 1e-9


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
@pytest.mark.parametrize("twist", [None, "additive", "resale", "events"])
@pytest.mark.parametrize("belief", INDEPENDENT)
def test_a_fine_grid_comes_close_to_the_exact_solver(belief, twist, auction):
    for seed in range(3):
        problem, beliefs = varied(seed, belief, auction, twist, reserves=seed == 1)
        problem = replace(problem, tick=0.05)
        best, policy = (
            Exact().solve(problem, beliefs).value(),
            Uniform(problem.levels).solve(problem, beliefs),
        )
        assert policy.value() == pytest.approx(best, abs=0.02)
        assert evaluate(policy, beliefs).value() == pytest.approx(best, abs=0.002)


@pytest.mark.parametrize("seed", range(10))
def test_beliefs_that_ignore_the_price_or_the_state_change_nothing(seed):
    problem, plain = varied(seed, "histogram", "first-price", None, reserves=False)
    same = {n: ByPrice([1, 3], h.prices, [h.weights] * 4, h.tie_share) for n, h in plain.items()}
    expected, policy = Exact().solve(problem, plain), Exact().solve(problem, same).after(2)
    np.testing.assert_array_equal(policy.bid_table(), expected.bid_table())
    np.testing.assert_allclose(policy.value_table(), expected.value_table(), rtol=0, atol=1e-12)

    problem, plain = varied(seed, "gaussian", "first-price", None, reserves=False)
    overall = np.array([(plain[name].mean, plain[name].sd) for name in problem.useful])
    same = ByHoldings(problem, overall[problem.graph.awaited], overall)
    for solver in Exact(), Bends(6):
        assert (
            solver.solve(problem, same).to_frame().equals(solver.solve(problem, plain).to_frame())
        )


def test_beliefs_by_holdings_carry_over_to_other_values():
    problem = Problem("ab", [Bundle(["a"], 5), Bundle(["b"], 3)], 10)
    beliefs = ByHoldings(problem, [(1, 1), (2, 1)], [(7, 1), (8, 1)])
    # Once b is the better, a holder of a bids for it too, and has no belief of its own for that.
    assert beliefs.rows_for(problem.revalued([3, 5]))[:, 0].tolist() == [1, 8, 2]


PERMIT = Problem(["truck", "fuel"], [Bundle(["truck", "fuel"], 20)], 12, 0.25)
PRIORS = {"truck": Gaussian(3, 1), "fuel": Gaussian(4, 1)}


@pytest.mark.parametrize(("after", "value"), [("truck", 14.390300796), ("fuel", 12.624081788)])
def test_a_permit_that_is_learned_mid_round(after, value):
    plan = Bundle(["truck", "fuel"], 20, needs=["permit"])
    problem = replace(PERMIT, bundles=[plan], events=[Event("permit", 0.5, after)])
    policy = Exact().solve(problem, PRIORS)
    assert policy.value() == pytest.approx(value, abs=1e-9)
    assert (policy.bid(1, ["truck"], 9) is None) == (after == "truck")
    assert set(policy.to_frame()["resource"]) == {"truck", "fuel"}


def test_a_second_price_bidder_offers_what_winning_is_worth():
    problem = replace(PERMIT, auction="second-price")
    assert Exact().solve(problem, PRIORS).value() == pytest.approx(24.745944374, abs=1e-9)
    single = Problem(["a"], [Bundle(["a"], 10.1)], 30, 0.25, auction="second-price")
    for solver in Exact(), Uniform(2):
        for mean in 1, 10, 500:
            assert solver.solve(single, {"a": Gaussian(mean, 0.5)}).bid() == 10


@pytest.mark.parametrize("solver", [Exact(), Uniform(6), VG1(6), VG2(6), Bends(6)], ids=str)
def test_additive_values_take_a_state_for_each_resource(solver):
    names = [f"r{i}" for i in range(150)]
    problem = Problem(names, [Bundle([n], 5) for n in names], 10_000, 0.5, additive=True)
    belief = Histogram([2], [1], tie_share=0)
    assert len(problem.graph) == 151
    policy = solver.solve(problem, dict.fromkeys(names, belief))
    assert policy.bid() == 2.5 or not isinstance(solver, Exact)
    if isinstance(solver, Exact):
        assert policy.value() == 10_000 + 150 * 2.5
        assert policy.value(2, ["r0"], 9_000) == 5 + 9_000 + 148 * 2.5


def test_the_search_for_simultaneous_bids_seldom_misses():
    misses = 0
    for seed in range(24):
        twist = [None, "additive", "events"][seed % 3]
        problem, beliefs = varied(seed, INDEPENDENT[seed // 8], "simultaneous", twist, seed % 2)
        problem = replace(problem, endowment=min(problem.endowment, 6))
        policy = Exact().solve(problem, beliefs)
        bids = [policy.bid(stage) for stage in range(4)]
        assert sum(filter(None, bids)) <= problem.endowment
        assert policy.value() == pytest.approx(sealed_value(problem, beliefs, bids), abs=1e-9)
        assert evaluate(policy, beliefs).value() == policy.value()
        best = best_sealed_value(problem, beliefs)
        assert policy.value() <= best + 1e-9
        misses += policy.value() < best - 1e-9
    assert misses <= 2


def test_named_utilities():
    assert PowerUtility(0.5, 2)(9) == 6
    assert ExponentialUtility(0.5)(2) == pytest.approx(2 * (1 - math.exp(-1)))
    with pytest.raises(InputError, match="exponent must be"):
        PowerUtility(0)


BY_PRICE = PRIORS | {"fuel": ByPrice([], [1], [[1], [1]])}


@pytest.mark.parametrize(
    ("solver", "keys", "beliefs", "message"),
    [
        (Uniform(4), {}, BY_PRICE, "grid solver cannot plan"),
        (Uniform(4), {"auction": "simultaneous"}, PRIORS, "no value function"),
        (Exact(), {"auction": "simultaneous"}, BY_PRICE, "no price before"),
        (Exact(), {"auction": "simultaneous", "money_value": math.sqrt}, PRIORS, "linear"),
        (Exact(), {"resale": {"fuel": 1}, "money_value": math.sqrt}, PRIORS, "linear"),
        (Exact(), {"events": [Event("e", 1, "fuel")]}, BY_PRICE, "do not go with events"),
        (Exact(), {"events": [Event("fuel", 1, "fuel")]}, PRIORS, "a name that nothing else"),
        (Exact(), {"additive": True}, PRIORS, "one bundle for each resource"),
        (Exact(), {"auction": "candle"}, PRIORS, "unknown auction"),
    ],
)
def test_what_cannot_be_planned_is_refused(solver, keys, beliefs, message):
    with pytest.raises(InputError, match=message):
        solver.solve(replace(PERMIT, **keys), beliefs)


def test_a_second_price_at_too_fine_a_tick_is_refused():
    with pytest.raises(TooLargeError, match="bends:16"):
        Exact().solve(replace(PERMIT, auction="second-price", tick=1e-5), PRIORS)


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
@pytest.mark.parametrize("endowment", [4, 30])
def test_a_bidder_cannot_decline_an_event_that_makes_prices_dearer(auction, endowment):
    bundles = [Bundle(["b"], 10), Bundle(["b"], 11, needs=["boom"])]
    problem = Problem("ab", bundles, endowment, events=[Event("boom", 0.5, "a")], auction=auction)
    booming = problem.graph.locate(1, ["boom"])
    by_state = [(9 if state == booming else 1, 0.3) for state in range(len(problem.graph.win))]
    beliefs = ByHoldings(problem, by_state, [(5, 1)])
    best = brute_force(problem, beliefs)()
    assert best < endowment + 6  # and above 7 more than the endowment, if there were no boom
    assert Exact().solve(problem, beliefs).value() == pytest.approx(best, abs=1e-9)
    continuous = Uniform(61).solve(problem, beliefs).value()  # its bids need not be whole ticks
    assert continuous == pytest.approx(best, abs=0.5)


@pytest.mark.parametrize("solver", [Exact(), Uniform(5), Bends(5)], ids=str)
@pytest.mark.parametrize("belief", [Gaussian(3, 0.5), Histogram([2, 7])], ids=repr)
@pytest.mark.parametrize(
    ("value", "endowment", "reserve", "bid"),
    [(10, 20, 0, 10), (6.3, 20, 0, 6.3), (6.35, 20, 0, 6.3), (10, 8, 0, 8), (6, 20, 6, None)],
)
def test_a_second_price_bid_is_what_winning_is_worth(
    solver, belief, value, endowment, reserve, bid
):
    terms = {"auction": "second-price", "reserves": {"lot": reserve}}
    problem = Problem(["lot"], [Bundle(["lot"], value)], endowment, 0.1, **terms)
    assert solver.solve(problem, {"lot": belief}).bid() == bid
