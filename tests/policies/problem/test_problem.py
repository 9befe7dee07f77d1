import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from policies import (
    Bundle,
    ByHoldings,
    Exact,
    Gaussian,
    Histogram,
    InputError,
    Mixture,
    Problem,
    TooLargeError,
)
from policies.solvers.names import solver_named
from tests.helpers import ROOT, random_problem
from tests.reference import chance

AB = Problem(["a", "b"], [Bundle(["a", "b"], 10)], 8)
BELIEFS = {"a": Gaussian(2, 1), "b": Gaussian(3, 1)}


def test_states_merge_and_idle_stages_are_skipped():
    names = [f"r{i}" for i in range(300)]
    graph = Problem(names, [Bundle(["r7", "r299"], 1)], 1).graph
    assert graph.stage == [7, 299, 300, 300]


def test_hundreds_of_bundles_do_not_overflow():
    names = [f"r{i}" for i in range(260)]
    problem = Problem(names, [Bundle(names[i : i + 2], i + 1) for i in range(250)], 0)
    free = dict.fromkeys(names, Histogram([-1], [1]))
    assert Exact().solve(problem, free).value() == 250


def test_too_many_states_are_refused():
    names = [f"r{i}" for i in range(60)]
    problem = Problem(names, [Bundle([names[i], names[30 + i]], 1 + i) for i in range(30)], 1)
    with pytest.raises(TooLargeError, match="states"):
        len(problem.graph)


def test_the_frame_agrees_with_the_queries():
    problem, beliefs = random_problem(4)
    policy = Exact().solve(problem, beliefs)
    frame = policy.to_frame()
    assert len(frame) == len(problem.graph.win) * problem.levels
    for row in frame.itertuples():
        assert policy.value(row.stage, row.holdings, row.money) == pytest.approx(row.value)
        assert policy.bid(row.stage, row.holdings, row.money) == (
            None if np.isnan(row.bid) else row.bid
        )


def test_a_bidder_that_wants_nothing_has_an_empty_frame():
    policy = Exact().solve(Problem(["a"], [Bundle(["a"], 0)], 3), BELIEFS)
    assert (policy.value(), policy.bid(), len(policy.to_frame())) == (3, None, 0)


@pytest.mark.parametrize("kind", ["gaussian", "mixture", "histogram"])
def test_win_probabilities(kind):
    for belief in random_problem(0, belief=kind)[1].values():
        for bid in np.arange(0, 6, 0.25):
            assert belief.win_probability(bid) == pytest.approx(chance(belief, bid))


def test_moments():
    mixture = Mixture([1, 1], [Gaussian(0, 3), Gaussian(8, 3)])
    assert (mixture.mean, mixture.sd) == (4, 5)
    histogram = Histogram([-1, 4], [2, 2])
    assert (histogram.mean, histogram.sd) == (2, 2)


def test_willingness_to_pay_inverts_curved_utility():
    problem = Problem(["a"], [Bundle(["a"], 1)], 25, money_value=math.sqrt)
    assert problem.willingness_to_pay(1) == pytest.approx(9)
    assert problem.willingness_to_pay(6) == 25


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Gaussian(1, 0), "sd above 0"),
        (lambda: Gaussian(math.nan, 1), "finite mean"),
        (lambda: Histogram([2, 1], [1, 1]), "increasing"),
        (lambda: Histogram([1, 2], [1, -0.5]), "not negative"),
        (lambda: Mixture([1], []), "expected 0 weights"),
        (lambda: Bundle([], 1), "empty"),
        (lambda: Bundle("truck", 1), "list of resources"),
        (lambda: Problem(["fuel"], [Bundle(["feul"], 1)], 1), "did you mean 'fuel'"),
        (lambda: Exact().solve(AB, {"a": Gaussian(1, 1)}), "must map 'b'"),
        (lambda: Exact().solve(Problem(["a"], [], 3, 1, lambda d: -d), {}), "increasing"),
        (lambda: Exact().solve(AB, BELIEFS).bid(0, ["a"]), "not sold yet"),
        (lambda: Exact().solve(AB, BELIEFS).bid(3), "stage must be"),
        (lambda: Exact().solve(AB, BELIEFS).value(money=9), "from 0 to the endowment"),
        (lambda: solver_named("uniform"), "number of points"),
        (lambda: solver_named("uniform:1"), "from 2 to"),
        (lambda: solver_named("uniform:6:0.1"), "cannot read"),
        (lambda: solver_named("exakt"), "did you mean 'exact'"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_planning_loads_neither_mesa_nor_pandas():
    code = "import sys, policies; sys.exit(bool({'mesa', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize(
    ("solver", "auction"),
    [
        ("exact", "first-price"),
        ("exact", "second-price"),
        ("exact", "simultaneous"),
        ("uniform:4", "first-price"),
    ],
)
def test_a_resources_name_stands_for_its_stage(solver, auction):
    policy = solver_named(solver).solve(replace(AB, auction=auction), BELIEFS)
    assert policy.bid("b", ["a"], 6) == policy.bid(1, ["a"], 6) == policy.bid(1.0, ["a"], 6) > 0
    assert policy.value("b", ["a"], 6) == policy.value(1, ["a"], 6) != policy.value("a", [], 6)
    assert policy.points("b", ["a"]).tolist() == policy.points(1, ["a"]).tolist()
    with pytest.raises(InputError, match="unknown resource 'c'"):
        policy.bid("c")


def test_beliefs_by_holdings_are_asked_by_a_resources_name():
    beliefs = ByHoldings(AB, by_state=[(2, 1), (5, 1)], overall=[(2, 1), (3, 1)])
    assert (beliefs.at("b", ["a"]).mean, beliefs.at("b").mean) == (5, 3)


def test_a_problem_says_that_its_resources_are_single_lots():
    with pytest.raises(InputError, match=r"names 'slot' twice.*`units` in a Scenario"):
        Problem(["slot"], [Bundle(["slot", "slot"], 9)], 8)
    with pytest.raises(InputError, match="several lots; name one, such as 'slot 1'"):
        Problem(["slot 1", "slot 2"], [Bundle(["slot 1"], 9)], 8).stage_of("slot")
    with pytest.raises(InputError, match="must be a list of Bundle"):
        Problem(["slot"], [{"resources": ["slot"], "value": 9}], 8)


def test_a_histogram_counts_raw_prices():
    observed = np.random.default_rng(0).integers(0, 9, 200)
    belief = Histogram(observed, tie_share=0)
    assert (belief.mean, belief.sd) == pytest.approx((observed.mean(), observed.std()))
    assert belief.win_probability(4) == pytest.approx((observed < 4).mean())
    for prices, cause in ([], "one or more"), (["dear"], "one or more"), ([math.nan], "missing"):
        with pytest.raises(InputError, match=cause):
            Histogram(prices)
