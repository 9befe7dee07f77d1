import math

import mesa
import numpy as np
import pytest

import scenarios
import sim
from agents import Bidder, Learner
from policies import Exact, Gaussian, InputError, Solver
from tests.helpers import always, bidder, market


def test_bidders_are_mesa_agents_in_a_mesa_model():
    model = sim.Market("transport")
    assert isinstance(model, mesa.Model)
    assert all(
        isinstance(agent, Bidder) and isinstance(agent, mesa.Agent) for agent in model.agents
    )
    assert [agent.name for agent in model.agents] == ["haulier", "relief", "surveyor"]


class Counting(Solver):
    def __init__(self):
        self.solves = 0

    def solve(self, problem, beliefs):
        self.solves += 1
        return Exact().solve(problem, beliefs)


@pytest.mark.parametrize(("learner", "solves"), [("fixed", 1), ("gaussian", 10)])
def test_a_users_solver_is_called_only_when_beliefs_change(learner, solves):
    solver = Counting()
    own = sim.run(market("ab", bidder("b", {"ab": 9}, solver=solver, learner=learner)))
    assert solver.solves == solves
    assert own.bids.equals(sim.run(market("ab", bidder("b", {"ab": 9}, learner=learner))).bids)


def test_a_subclass_of_the_exact_solver_is_heard():
    class Gloomy(Exact):
        def solve(self, problem, beliefs):
            return super().solve(problem, {"a": Gaussian(1e6, 1)})

    assert sim.run(market("a", bidder("b", {"a": 9}, solver=Gloomy()))).bids.empty


def test_a_learner_that_drops_a_belief_is_named():
    class Forgetful(Learner):
        def refit(self, beliefs, seen, memory):
            return {}

    with pytest.raises(InputError, match="bidder 'b', round 1: its learner must return a belief"):
        sim.run(market("a", bidder("b", {"a": 9}, learner=Forgetful())))


def test_own_priors_come_before_the_resources():
    scenario = scenarios.Scenario(
        rounds=1,
        resources=[{"name": "a", "prior": Gaussian(1, 1)}, {"name": "b"}],
        bidders=[
            bidder("plain", {"ab": 10}),
            bidder("one", {"ab": 10}, priors={"a": Gaussian(2, 1)}),
            bidder("all", {"ab": 10}, prior=Gaussian(3, 1), priors={"b": Gaussian(4, 1)}),
        ],
    )
    assert sim.run(scenario).beliefs["mean"].tolist() == [1, 2.75, 2, 2.75, 3, 4]


def test_split_spreads_its_best_bundle_and_gives_up_on_a_loss():
    splitter = bidder("s", {"a": 5, "abc": 12}, solver="split")
    spoiler = bidder("x", {"b": 9}, solver=lambda turn: 9 if turn.resource == "b" else None)
    assert sim.run(market("abc", splitter, rounds=1)).bids["bid"].tolist() == [4, 4, 4]
    bids = sim.run(market("abc", splitter, spoiler, rounds=1)).bids
    assert bids[bids["bidder"] == "s"]["resource"].tolist() == ["a", "b"]


@pytest.mark.parametrize(("endowment", "most"), [(20, 8), (3, 3)])
def test_random_keeps_within_budget_and_worth(endowment, most):
    run = sim.run(market("abc", bidder("r", {"ab": 8}, endowment, solver="random"), rounds=400))
    assert run.outcomes["spent"].max() == most
    first = run.bids[run.bids["resource"] == "a"]["bid"]
    assert first.mean() == pytest.approx(most / 2, rel=0.12)
    assert "c" not in set(run.bids["resource"])


@pytest.mark.parametrize("bid", [-1, 21, math.nan, "3"])
def test_an_illegal_scripted_bid_is_named(bid):
    with pytest.raises(InputError, match="bidder 'b', round 1, resource 'a'"):
        sim.run(market("a", bidder("b", {"a": 5}, solver=always(bid))))


def test_the_known_equilibrium_for_identical_items():
    bidders, items, rounds = 5, 3, 1200

    def equilibrium(turn):
        x, k = turn.problem.bundles[0].value, turn.stage + 1
        return None if turn.holdings else x * (bidders - items) / (bidders - k + 1)

    draw = {"distribution": "uniform", "low": 0, "high": 1}
    everyone = [
        bidder(f"b{i}", dict.fromkeys("abc", 1), 1, solver=equilibrium, redraw=draw)
        for i in range(bidders)
    ]
    run = sim.run(market("abc", *everyone, tick=1e-9, rounds=rounds))
    np.testing.assert_allclose(run.rounds["efficiency"], 1, rtol=0, atol=1e-8)
    prices = run.sales.groupby("resource")["price"]
    assert (abs(prices.mean() - (bidders - items) / (bidders + 1)) < 3.5 * prices.sem()).all()
    assert prices.sem().max() < 0.005
