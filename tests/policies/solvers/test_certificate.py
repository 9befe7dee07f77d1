from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seqauction as sa
from policies.solvers.certificate import MAX_WALKED, walk
from tests.reference_rules import brute_force
from tests.varied_problems import varied

CASES = {
    "seed": st.integers(0, 10_000),
    "belief": st.sampled_from(["gaussian", "mixture", "histogram", "by_holdings"]),
    "twist": st.sampled_from([None, "additive", "resale", "events"]),
    "reserves": st.booleans(),
    "curved": st.booleans(),
}


class Erratic(sa.Policy):
    """A user's own: any share of its money, or a pass. It claims a value that it does not have."""

    def __init__(self, problem, most=1.0):
        super().__init__(problem)
        self._most = most

    def bid_at(self, state, ticks):
        share = (0.37 * state + 0.618 * ticks) % 1
        return sa.PASS if share > 0.9 else int(share * self._most * ticks)

    def value_at(self, state, money):
        return 1e9


def opening_value(problem, beliefs, policy=None):
    return brute_force(problem, beliefs, policy)(0, frozenset(), problem.levels - 1, ())


@settings(max_examples=120, deadline=None)
@given(**CASES)
def test_the_bound_is_never_below_the_true_loss(seed, belief, twist, reserves, curved):
    """With so few ticks every one is a point of the grid, and the bound is the loss itself."""
    problem, beliefs = varied(seed, belief, "first-price", twist, reserves, curved)
    best = opening_value(problem, beliefs)
    for policy in sa.Uniform(2).solve(problem, beliefs), Erratic(problem):
        as_taken = sa.evaluate(policy, beliefs)  # in which a bid below the reserve is a pass
        loss = best - opening_value(problem, beliefs, as_taken)
        assert sa.certified_loss(policy, beliefs) == pytest.approx(loss, abs=1e-9)


@settings(max_examples=60, deadline=None)
@given(**CASES, tick=st.sampled_from([0.013, 0.0019]))
def test_it_holds_and_is_close_where_money_is_rounded(seed, belief, twist, reserves, curved, tick):
    problem, beliefs = varied(seed, belief, "first-price", twist, reserves, curved)
    problem = replace(problem, tick=tick)
    policy = sa.Bends(3).solve(problem, beliefs)
    best, true = sa.Exact().solve(problem, beliefs), sa.evaluate(policy, beliefs)
    slack = sa.certified_loss(policy, beliefs) - (best.value() - true.value())
    assert walk(policy, beliefs).value == pytest.approx(true.value())
    assert slack >= -1e-9
    # It is at most what a few more points of the grid would be worth to the best plan.
    richer = replace(problem, endowment=problem.endowment * (1 + 5 / 256))
    assert slack <= sa.Exact().solve(richer, beliefs).value() - best.value() + 0.05


def test_a_policy_that_meets_too_many_amounts_gets_a_cruder_bound_that_holds():
    names = [f"r{index}" for index in range(24)]
    bundles = [sa.Bundle([name], 6) for name in names]
    problem = sa.Problem(names, bundles, endowment=30, tick=0.001, additive=True)
    beliefs, policy = dict.fromkeys(names, sa.Gaussian(1, 1)), Erratic(problem, most=0.1)
    assert problem.levels > MAX_WALKED / len(problem.graph)
    walked, true = walk(policy, beliefs), sa.evaluate(policy, beliefs).value()
    assert not walked.is_whole
    assert 0.8 * true < walked.value < true
    assert sa.certified_loss(policy, beliefs) > sa.Exact().solve(problem, beliefs).value() - true


def test_it_serves_where_no_exact_plan_fits():
    problem, priors = sa.load("tight").vary(tick=1e-9).problem()
    with pytest.raises(sa.TooLargeError):
        sa.Exact().solve(problem, priors)
    assert 0 < sa.certified_loss(sa.Bends(16).solve(problem, priors), priors) < 0.1


@pytest.mark.parametrize(("name", "most"), [("tight", 0.05), ("paper", 0.001)])
def test_it_is_near_the_true_loss_in_the_bundled_markets(name, most):
    problems = [sa.load(name).vary(tick=0.01, seed=seed).problem() for seed in range(1, 13)]
    bounds = [sa.certified_loss(sa.Uniform(16).solve(*each), each[1]) for each in problems]
    assert np.mean(bounds) < most


@pytest.mark.parametrize(
    ("belief", "auction", "reason"),
    [
        ("gaussian", "second-price", "under a second price"),
        ("gaussian", "simultaneous", "simultaneous sale"),
        ("by_price", "first-price", "the price before"),
    ],
)
def test_the_rest_is_refused_with_the_reason(belief, auction, reason):
    problem, beliefs = varied(1, belief, auction, None, False)
    with pytest.raises(sa.InputError, match=reason):
        sa.certified_loss(sa.Exact().solve(problem, beliefs), beliefs)


def test_a_policy_that_bids_what_it_has_not_is_refused():
    problem, priors = sa.load("tight").problem()
    with pytest.raises(sa.InputError, match="above its money"):
        sa.certified_loss(Erratic(problem, most=50), priors)
