import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scenarios
from policies import Bundle, Exact, Gaussian, Histogram, Problem, TooLargeError, Uniform
from policies.beliefs.kinds import ByResource
from policies.solvers.exact import ExactPolicy, tabulate
from policies.solvers.plans import make_plan
from tests.helpers import FIXTURES, random_problem
from tests.reference import as_discrete_dp, brute_force, chance, every_state, worth

CURVES = [0.7, 0.0, lambda d: 6 * math.sqrt(d), lambda d: 0.1 * d * d, lambda d: min(d, 3) + d // 2]


@pytest.mark.parametrize("belief", ["gaussian", "mixture", "histogram"])
@pytest.mark.parametrize("seed", range(15))
def test_equals_brute_force_over_raw_holdings(seed, belief):
    problem, beliefs = random_problem(seed, belief=belief, money_value=CURVES[seed % 5])
    policy = Exact().solve(problem, beliefs)
    optimal, earned = brute_force(problem, beliefs), brute_force(problem, beliefs, policy)
    for stage, holdings, ticks in every_state(problem):
        expected = optimal(stage, holdings, ticks)
        assert abs(policy.value(stage, holdings, ticks * problem.tick) - expected) < 1e-9
        assert abs(earned(stage, holdings, ticks) - expected) < 1e-9


def test_the_random_problems_have_binding_budgets():
    binding = 0
    for seed in range(15):
        problem, beliefs = random_problem(seed)
        rich = Exact().solve(replace(problem, endowment=problem.endowment + 100), beliefs)
        binding += rich.value() - 70 > Exact().solve(problem, beliefs).value() + 0.01
    assert binding >= 10


@pytest.mark.filterwarnings("ignore:infinite horizon")
@pytest.mark.parametrize("seed", range(4))
def test_equals_quantecon(seed):
    from quantecon.markov import backward_induction

    problem, beliefs = random_problem(seed)
    theirs = backward_induction(*as_discrete_dp(problem, beliefs))[0][0]
    ours = Exact().solve(problem, beliefs).to_frame()["value"]
    np.testing.assert_allclose(ours, theirs[: len(ours)], rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", ["bound", "paper-bidder", "two-peaks"])
def test_reference_cases(name):
    path = FIXTURES / "cases" / f"{name}.toml"
    problem, priors = scenarios.load(path).problem()
    value, bid = re.search(r"exact: value (\S+), opening bid (\S+)", path.read_text()).groups()
    policy = Exact().solve(problem, priors)
    assert policy.value() == pytest.approx(float(value), abs=1e-9)
    assert policy.bid() == float(bid)
    grids = re.findall(r"uniform:(\d+) value ([\d.]+)", path.read_text())
    assert len(grids) == 2
    for points, value in grids:
        found = Uniform(int(points)).solve(problem, priors).value()
        assert found == pytest.approx(float(value), abs=1e-5)


def test_simulated_play_averages_to_the_value():
    problem, beliefs = random_problem(3)
    policy, rng, utilities = Exact().solve(problem, beliefs), np.random.default_rng(0), []
    for _ in range(6000):
        holdings, money = [], problem.endowment
        for stage, name in enumerate(problem.resources):
            bid = policy.bid(stage, holdings, money)
            if bid is not None and bid > rng.normal(beliefs[name].mean, beliefs[name].sd):
                holdings.append(name)
                money -= bid
        utilities.append(worth(problem.bundles, holdings) + 0.7 * money)
    error = np.std(utilities) / math.sqrt(len(utilities))
    assert 0 < error < 0.2
    assert abs(np.mean(utilities) - policy.value()) < 3.5 * error


awkward_beliefs = st.builds(
    Gaussian,
    st.floats(0, 6) | st.sampled_from([-500.0, -1.0, 1.0, 2.5, 9.0, 11.0, 1e6]),
    st.floats(0.05, 3) | st.sampled_from([1e-300, 1e-12, 1e-3, 50.0, 1e9]),
)


@settings(max_examples=250)
@given(
    seed=st.integers(0, 10_000),
    drawn=st.lists(awkward_beliefs, min_size=5, max_size=5),
    curve=st.sampled_from([*CURVES, 1.0]),
    nudge=st.sampled_from([None, 0.0, 1e-13, 1e-9]),
)
def test_monotone_search_equals_the_scan(seed, drawn, curve, nudge):
    problem, _ = random_problem(seed, tick=0.02, money_value=curve)
    if nudge is not None:  # near-ties between bundles
        alike = [Bundle(b.resources, 6 + i * nudge) for i, b in enumerate(problem.bundles)]
        problem = replace(problem, bundles=alike)
    beliefs = dict(zip(problem.resources, drawn, strict=True))
    searched, scanned = (
        ExactPolicy(
            problem,
            tabulate(problem, ByResource(beliefs), opening_only=False, search_from=search_from),
        )
        for search_from in (0, 10**9)
    )
    graph = problem.graph
    for state in range(len(graph.win)):
        best = scanned._value_row(state)
        np.testing.assert_allclose(searched._value_row(state), best, rtol=0, atol=1e-9)
        # Where the bids differ, they are equally good.
        bids, lost = searched._bid_row(state), scanned._value_row(graph.lose[state])
        won = scanned._value_row(graph.win[state])[np.arange(len(bids)) - np.maximum(bids, 0)]
        belief = beliefs[problem.resources[graph.stage[state]]]
        wins = (bids >= 0) * chance(Gaussian(belief.mean / 0.02, belief.sd / 0.02), bids)
        np.testing.assert_allclose(lost + wins * (won - lost), best, rtol=0, atol=1e-9)


@pytest.mark.parametrize("belief", ["gaussian", "mixture", "histogram"])
@pytest.mark.parametrize("seed", range(30))
def test_the_lean_rule_bids_as_the_whole_policy_wherever_play_can_go(seed, belief):
    problem, beliefs = random_problem(seed, tick=0.05, belief=belief, money_value=CURVES[seed % 3])
    problem = replace(problem, endowment=problem.endowment * (1 + seed % 4))
    rule, policy = make_plan(Exact(), problem, beliefs), Exact().solve(problem, beliefs)
    graph, open_states = problem.graph, [(0, problem.levels - 1)]
    while open_states:
        state, ticks = open_states.pop()
        if state < len(graph.win):
            bid = rule.bid(problem.graph.stage[state], state, ticks, None)
            assert bid == policy.bid_at(state, ticks)
            open_states.append((graph.lose[state], ticks))
            open_states += [(graph.win[state], ticks - bid)] * (bid >= 0)


def one_resource(value, belief, tick=1.0, endowment=10):
    return Exact().solve(Problem(["a"], [Bundle(["a"], value)], endowment, tick), {"a": belief})


@pytest.mark.parametrize("tick", [1.0, 0.1, 0.7])
def test_takes_the_lowest_of_equally_good_bids(tick):
    # Bidding 4 wins half the time and gains 2; bidding 5 always wins and gains 1.
    policy = one_resource(6 * tick, Histogram([4 * tick], [1]), tick, 10 * tick)
    assert policy.bid() == pytest.approx(4 * tick)
    assert policy.value() == pytest.approx(11 * tick)


def test_passes_where_no_bid_gains():
    assert one_resource(5, Histogram([5], [1], tie_share=1)).bid() is None
    assert one_resource(0, Gaussian(1, 1)).bid() is None


@pytest.mark.parametrize(("share", "bid", "value"), [(0, 4, 16), (0.5, 4, 16), (1, 3, 17)])
def test_ties_count_by_their_share(share, bid, value):
    policy = one_resource(10, Histogram([3], [1], tie_share=share))
    assert (policy.bid(), policy.value()) == (bid, value)


def test_an_endowment_of_zero_still_bids_nothing_for_a_chance():
    policy = one_resource(10, Gaussian(0, 1), endowment=0)
    assert (policy.bid(), policy.value()) == (0, 5)


def test_money_below_a_tick_is_kept():
    policy = one_resource(10, Histogram([2.5], [1]), endowment=3.75)
    assert (policy.bid(), policy.value()) == (3, 10.75)
    assert policy.value(money=2.9) == pytest.approx(2.9)


def test_too_many_levels_are_refused_but_a_grid_copes():
    problem = Problem(["a"], [Bundle(["a"], 10)], 1e9, 1e-3)
    with pytest.raises(TooLargeError, match="larger tick, or a grid solver"):
        Exact().solve(problem, {"a": Gaussian(4, 1)})
    assert 4 < Uniform(4).solve(problem, {"a": Gaussian(4, 1)}).bid() < 6


@pytest.mark.parametrize("tick", [1, 0.25, 0.01])
def test_the_short_cut_for_ample_budgets_bids_as_the_full_search(tick):
    short_cuts = 0
    for seed in range(150):
        problem, beliefs = random_problem(seed, tick=tick)
        reserves = {"r1": seed % 5, "r3": 40 * (seed % 7 == 0)}
        problem = replace(problem, endowment=60, reserves=reserves)
        beliefs["r2"] = Gaussian([-3, 2, 25, 70][seed % 4], [1e-9, 0.2, 6][seed % 3])
        plan, policy = make_plan(Exact(), problem, beliefs), Exact().solve(problem, beliefs)
        short_cuts += type(plan).__name__ == "_FreePlan"
        for state, stage in enumerate(problem.graph.stage[: len(problem.graph.win)]):
            ticks = min(plan.slack(state), problem.levels - 1)
            assert plan.bid(stage, state, ticks, None) == policy.bid_at(state, ticks)
    assert short_cuts > 120
