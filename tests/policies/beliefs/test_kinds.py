"""Beliefs answer for themselves, so a subclass or a new kind works wherever ours do."""

import json
from dataclasses import dataclass

import numpy as np
import pytest

import scenarios
import sim
from agents import ByHoldingsLearner, ByPriceLearner, Learner
from policies import (
    Bends,
    Bundle,
    ByHoldings,
    ByPrice,
    Exact,
    Gaussian,
    Histogram,
    InputError,
    Mixture,
    Problem,
    evaluate,
)
from policies.beliefs import kinds
from policies.beliefs.base import AuctionBelief, Dependence, RoundBeliefs, RoundSoFar
from policies.beliefs.kinds import read_beliefs, round_beliefs, write_beliefs
from tests.helpers import assert_same_tables

PROBLEM = Problem("abc", [Bundle(["a", "c"], 20), Bundle(["c"], 6)], 12, 0.5)
TABLE = ByPrice([3], [1, 5], [[1, 1], [1, 0], [0, 1]])
STATES = len(PROBLEM.graph.win)
EXAMPLES = [
    {"a": Gaussian(3, 1), "c": Mixture([1, 2], [Gaussian(1, 1), Gaussian(4, 0.3)])},
    {"a": Histogram([-1, 2], [1, 2], 0.25), "c": TABLE},
    ByHoldings(PROBLEM, [(1 + state, 1) for state in range(STATES)], [(7, 1), (8, 2)]),
]


@pytest.mark.parametrize("beliefs", EXAMPLES)
def test_they_read_back_as_they_were_stored(beliefs):
    assert read_beliefs(json.loads(json.dumps(write_beliefs(beliefs))), PROBLEM) == beliefs


def test_a_checkpoint_can_tell_the_kinds_apart():
    assert len({frozenset(k.stored_keys) for k in kinds.AUCTION_KINDS}) == len(kinds.AUCTION_KINDS)
    assert len({kind.stored_as for kind in kinds.ROUND_KINDS}) == len(kinds.ROUND_KINDS)
    with pytest.raises(InputError, match="belief about 'a' is of no known kind"):
        read_beliefs({"beliefs": {"a": {"median": 3}}}, PROBLEM)


@pytest.mark.parametrize("beliefs", EXAMPLES)
@pytest.mark.parametrize("holdings", [(), ("a",)])
@pytest.mark.parametrize("price", [None, 2, 4])
def test_what_is_logged_is_what_is_believed(beliefs, holdings, price):
    believed, history = (
        round_beliefs(beliefs),
        RoundSoFar(PROBLEM, holdings, [price, 9], [price, 9]),
    )
    np.testing.assert_allclose(
        believed.forecasts(history), RoundBeliefs.forecasts(believed, history), atol=1e-12
    )


def test_the_price_before_is_the_one_paid_or_else_the_winning_bid():
    def before(holdings, resource):
        return RoundSoFar(PROBLEM, holdings, [2, 9], [4, 9]).price_before(resource)

    assert [before(["a"], "c"), before([], "c"), before([], "a")] == [(2, True), (4, False), None]


class OwnByHoldings(ByHoldings):
    pass


class OwnByPrice(ByPrice):
    pass


@pytest.mark.parametrize("solver", [Exact(), Bends(6)], ids=str)
@pytest.mark.parametrize("auction", ["first-price", "second-price"])
def test_a_subclass_keeps_its_beliefs_by_state(solver, auction):
    problem = Problem("ab", [Bundle(["a", "b"], 20)], 12, auction=auction)
    rows = [(3, 1), (1, 1)], [(3, 1), (9, 1)]
    ours, own = (solver.solve(problem, k(problem, *rows)) for k in (ByHoldings, OwnByHoldings))
    overall = solver.solve(problem, {"a": Gaussian(3, 1), "b": Gaussian(9, 1)})
    assert own.value() == ours.value() > overall.value() + 1


@dataclass(frozen=True)
class AsOwnByHoldings(ByHoldingsLearner):
    def refit(self, beliefs, seen, memory):
        fits = super().refit(beliefs, seen, memory)
        own = OwnByHoldings(fits.problem, fits.by_state, fits.overall)
        own.bids_seen[:] = fits.bids_seen
        return own


@dataclass(frozen=True)
class AsOwnByPrice(ByPriceLearner):
    def refit(self, beliefs, seen, memory):
        fits = super().refit(beliefs, seen, memory)
        return {n: OwnByPrice(t.edges, t.prices, t.weights, t.tie_share) for n, t in fits.items()}


@pytest.mark.parametrize(
    ("ours", "own"),
    [(ByHoldingsLearner(), AsOwnByHoldings()), (ByPriceLearner(4), AsOwnByPrice(4))],
)
def test_a_market_plays_a_subclass_as_it_does_ours(ours, own):
    market = scenarios.load("transport").vary(rounds=15, exploitability_samples=2)
    first, second = (sim.run(market.vary(learner=learner)) for learner in (ours, own))
    assert_same_tables(first, second)
    assert first.exploitability.equals(second.exploitability)
    assert sim.explain(first, 15).auctions.equals(sim.explain(second, 15).auctions)


@dataclass(frozen=True)
class Certain(AuctionBelief):
    """A new kind, written as the architecture's page says."""

    stored_keys = ("price",)
    sd = 0.0

    price: float

    @property
    def mean(self):
        return self.price

    def win_probability(self, bid):
        return float(bid > self.price)

    def components(self, tick):
        return Histogram([self.price], [1], tie_share=0).components(tick)


@dataclass(frozen=True)
class LastPrice(Learner):
    as_histogram: bool

    def refit(self, beliefs, seen, memory):
        prices = {name: auction.rival or 0.0 for name, auction in seen.auctions.items()}
        if self.as_histogram:
            return {name: Histogram([price], [1], 0) for name, price in prices.items()}
        return {name: Certain(price) for name, price in prices.items()}


@pytest.mark.parametrize("solver", ["exact", "bends:6"])
def test_a_new_kind_is_planned_with_logged_and_stored(solver, monkeypatch):
    monkeypatch.setattr(kinds, "AUCTION_KINDS", (*kinds.AUCTION_KINDS, Certain))
    market = scenarios.load("transport").vary(rounds=10, solver=solver)
    new, twin = (market.vary(learner=LastPrice(as_histogram)) for as_histogram in (False, True))
    assert_same_tables(sim.run(new), sim.run(twin))

    stopped, resumed = sim.Market(new), sim.Market(new)
    stopped.step()
    resumed.restore(json.loads(json.dumps(stopped.snapshot())))
    assert resumed.bidders[0].beliefs == stopped.bidders[0].beliefs
    assert {type(belief) for belief in resumed.bidders[0].beliefs.values()} == {Certain}


def test_solvers_refuse_beliefs_that_depend_on_what_they_do_not_know():
    class Weather(str):
        value = "the weather"

    class ByWeather(Certain):
        depends_on = frozenset({Weather()})

    beliefs = {"a": ByWeather(2), "c": Gaussian(3, 1)}
    policy = Exact().solve(PROBLEM, EXAMPLES[0])
    for attempt in Exact().solve, Bends(6).solve, lambda _, true: evaluate(policy, true):
        with pytest.raises(InputError, match="beliefs that depend on the weather"):
            attempt(PROBLEM, beliefs)
    assert round_beliefs(EXAMPLES[1]).depends_on == {Dependence.PRICE_BEFORE}
