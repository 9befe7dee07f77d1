import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scenarios
from policies import VG1, VG2, Bends, Bundle, Exact, Gaussian, Problem, Uniform, evaluate
from policies.solvers.names import solver_named
from tests.helpers import FIXTURES, random_problem
from tests.reference import brute_force, chance, every_state

GRIDS = [Uniform, VG1, VG2, Bends]
BELIEFS = ["gaussian", "mixture", "histogram"]


def worst_by_stage(problem, gap):
    """The largest of `gap(state)` among the states that a bidder can be in at each stage."""
    graph, worst = problem.graph, np.zeros(len(problem.resources) + 1)
    for state, stage in enumerate(graph.stage):
        worst[: stage + 1] = np.maximum(worst[: stage + 1], gap(state).max())
    return worst


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10_000),
    kind=st.sampled_from(GRIDS),
    points=st.sampled_from([2, 3, 6, 16, 200]),
    belief=st.sampled_from(BELIEFS),
    curve=st.sampled_from([0.7, lambda d: 6 * math.sqrt(d)]),
    tick=st.sampled_from([0.005, 0.005, 1.0]),
)
def test_errors_stay_within_their_bounds(seed, kind, points, belief, curve, tick):
    problem, beliefs = random_problem(seed, tick=tick, belief=belief, money_value=curve)
    exact, policy = Exact().solve(problem, beliefs), kind(points).solve(problem, beliefs)
    true, bounds = evaluate(policy, beliefs), policy.bounds()
    error = worst_by_stage(problem, lambda s: abs(policy._value_row(s) - exact._value_row(s)))
    loss = worst_by_stage(problem, lambda s: exact._value_row(s) - true._value_row(s))
    assert (error <= bounds.value + 1e-9).all()
    assert (loss <= bounds.policy + 1e-9).all()
    if tick < 0.01:  # nearly continuous money, so the corrected proposition holds by itself
        assert (error <= bounds.continuous + 1e-9).all()


def test_the_bound_needs_the_stages_own_error():
    problem, priors = scenarios.load(FIXTURES / "cases" / "bound.toml").problem()
    policy = Uniform(2).solve(problem, priors)
    error = Exact().solve(problem, priors).value(money=7) - policy.value(money=7)
    assert error == pytest.approx(73.1, abs=0.05)
    as_printed = policy.value(1, [], 30) - policy.value(1, [], 0)
    assert as_printed == pytest.approx(21)
    assert policy.bounds().continuous.tolist() == pytest.approx([116.32339, 0], abs=1e-5)


def test_curved_utility_adds_the_last_stage_to_the_bound():
    problem = Problem(["a"], [Bundle(["a"], 5)], 16, 1, math.sqrt)
    bounds = Uniform(5).solve(problem, {"a": Gaussian(3, 1)}).bounds()
    assert bounds.interpolation[-1] == pytest.approx(2)  # from money 0 to 4


@pytest.mark.parametrize("belief", ["gaussian", "mixture"])
@pytest.mark.parametrize("seed", range(25))
def test_every_point_takes_the_globally_best_bid(seed, belief):
    problem, beliefs = random_problem(seed, belief=belief)
    policy, graph = VG1(7).solve(problem, beliefs), problem.graph
    for stage, held in zip(graph.stage[: len(graph.win)], graph.example_holdings(), strict=False):
        name = problem.resources[stage]
        points = policy.points(stage + 1, (*held, name))
        values = [policy.value(stage + 1, (*held, name), point) for point in points]
        for money in policy.points(stage, held):
            bids = np.union1d(np.linspace(0, money, 4001), money - points[points <= money])
            lost = policy.value(stage + 1, held, money)
            gains = chance(beliefs[name], bids) * (np.interp(money - bids, points, values) - lost)
            assert -1e-9 < policy.value(stage, held, money) - lost - max(gains.max(), 0) < 1e-4


def test_two_peaks_are_real_and_the_higher_is_taken():
    problem, priors = scenarios.load(FIXTURES / "cases" / "two-peaks.toml").problem()
    exact, bids = Exact().solve(problem, priors), np.arange(0, 9.1, 0.25)
    gains = [
        chance(priors["r0"], z) * (exact.value(1, ["r0"], 9 - z) - exact.value(1)) for z in bids
    ]
    peaks = [bids[i] for i in range(1, 36) if gains[i - 1] < gains[i] > gains[i + 1]]
    assert peaks == [0.75, 2.5]
    assert Uniform(16).solve(problem, priors).bid() == 2.5


@pytest.mark.parametrize("kind", GRIDS)
def test_fine_grids_approach_the_exact_solver(kind):
    problem, beliefs = random_problem(1, tick=0.002)
    exact = Exact().solve(problem, beliefs).to_frame()["value"]
    errors = [
        abs(kind(n).solve(problem, beliefs).to_frame()["value"] - exact).max() for n in (5, 300)
    ]
    assert errors[1] < 0.01 < errors[0]


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("sd", [1e-300, 1e-9, 1e6])
@pytest.mark.parametrize("endowment", [0, 10])
def test_extreme_beliefs_and_budgets(kind, sd, endowment):
    problem, beliefs = Problem(["a"], [Bundle(["a"], 8)], endowment, 0.5), {"a": Gaussian(3, sd)}
    assert kind(6).solve(problem, beliefs).bid() == Exact().solve(problem, beliefs).bid()


S_SHAPE = Problem(["a"], [Bundle(["a"], 100)], 32, 0.01, 0.0), {"a": Gaussian(16, 1)}


def test_where_the_papers_methods_put_their_points():
    problem, beliefs = S_SHAPE[0], {"a": Gaussian(5, 0.2)}  # the whole rise is near 5
    assert Uniform(5).solve(problem, beliefs).points().tolist() == [0, 8, 16, 24, 32]
    assert VG1(6).solve(problem, beliefs).points().tolist() == [0, 4, 6, 8, 16, 32]
    assert VG2(7).solve(problem, beliefs).points().tolist() == [0, 4, 8, 12, 16, 24, 32]
    assert VG2(6).solve(problem, beliefs).points().tolist() == [0, 4, 8, 16, 24, 32]


def test_a_tolerance_ends_refinement_early():
    policy = VG1(500, tolerance=5).solve(*S_SHAPE)
    assert len(policy.points()) < 60
    assert 2 < policy.bounds().interpolation[0] < 5


def test_the_s_shape_fools_vg2_but_not_bends():
    exact = Exact().solve(*S_SHAPE).to_frame()["value"]
    fooled, bends = VG2(11, tolerance=0.5).solve(*S_SHAPE), Bends(11).solve(*S_SHAPE)
    assert len(fooled.points()) == 3
    assert abs(fooled.to_frame()["value"] - exact).max() > 35
    assert abs(bends.to_frame()["value"] - exact).max() < 3


@pytest.mark.parametrize("points", [6, 11, 16])
def test_bends_loses_less_than_the_papers_grids(points):
    problems = [scenarios.load("tight").vary(seed=s, tick=0.1).problem() for s in range(60)]
    best = sum(Exact().solve(*problem).value() for problem in problems)
    loss = {
        kind: best - sum(evaluate(kind(points).solve(p, b), b).value() for p, b in problems)
        for kind in GRIDS
    }
    assert 0 <= loss.pop(Bends) < min(loss.values())


@pytest.mark.parametrize("belief", BELIEFS)
@pytest.mark.parametrize("seed", range(4))
def test_evaluation_under_other_prices_equals_brute_force(seed, belief):
    problem, believed = random_problem(seed)
    _, actual = random_problem(seed + 100, belief=belief)
    policy = Uniform(4).solve(problem, believed)
    true, expected = evaluate(policy, actual), brute_force(problem, actual, policy)
    for stage, holdings, ticks in every_state(problem):
        assert abs(true.value(stage, holdings, ticks / 2) - expected(stage, holdings, ticks)) < 1e-9


@pytest.mark.parametrize("name", ["exact", "uniform:6", "vg1:11:0.5", "vg2:3", "bends:16"])
def test_names_read_back(name):
    assert str(solver_named(name)) == name


@pytest.mark.parametrize("kind", GRIDS)
def test_a_grid_bids_whole_ticks_that_it_has(kind):
    problem, beliefs = random_problem(2, tick=0.3)
    frame = kind(4).solve(replace(problem, endowment=7.1), beliefs).to_frame().dropna()
    assert len(frame) > 0
    assert (frame["bid"] <= frame["money"]).all()
    np.testing.assert_allclose(frame["bid"] / 0.3, (frame["bid"] / 0.3).round())
