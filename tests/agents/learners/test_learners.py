import copy
import json
import pickle

import numpy as np
import pytest

import scenarios
import sim
from agents import (
    AnnouncedLearner,
    GaussianLearner,
    HistogramLearner,
    MixtureLearner,
    Observation,
    SettlingLearner,
)
from agents.learners.names import LEARNERS, learner_from, learner_table
from agents.observation import NamedBids
from policies import Bundle, Gaussian, InputError, Problem
from tests.helpers import assert_same_tables, bidder, market, with_names_if_needed

PROBLEM = Problem(["a"], [Bundle(["a"], 12)], 20, tick=0.125)
RULE = sim.FirstPrice()
PRIORS = {"a": Gaussian(3, 1)}
UNMEASURED = scenarios.load("paper").vary(exploitability_samples=0)


def observe(round, own, rival, disclosure="price", draw=0.5):
    bids = {seat: bid for seat, bid in enumerate((own, rival)) if bid is not None}
    sale, names, named = RULE.decide(bids, 0.0, draw), {0: "me", 1: "rival", None: None}, {}
    if disclosure == "named":
        by_name = tuple((names[seat], bid) for seat, bid in bids.items())
        disclosure, named = "all", {"a": NamedBids(names[sale.winner], by_name)}
    auctions, rng = {"a": RULE.show(sale, 0, disclosure)}, np.random.default_rng(0)
    return Observation(round, auctions, None, 0.0, PROBLEM, PRIORS, 0.5, rng, named=named)


def train(learner, rivals, own=lambda rng: None, disclosure="price"):
    beliefs, memory, rng = PRIORS, {}, np.random.default_rng(1)
    for round, rival in enumerate(rivals, start=1):
        seen = observe(round, own(rng), rival, disclosure, rng.random())
        beliefs = learner.refit(beliefs, seen, memory)
    return beliefs["a"]


@pytest.mark.parametrize("name", LEARNERS)
class TestEveryLearner:
    def test_copes_with_any_round_and_keeps_its_input(self, name):
        learner, beliefs, memory, disclosure = learner_from(name), PRIORS, {}, "price"
        in_place = name == "by_history"
        if in_place:
            beliefs, disclosure = learner.first_beliefs("me", PROBLEM, PRIORS), "named"
        rounds = [(None, None), (0, None), (0, 0), (20, 1), (None, 1e9), (0, None), (2, 3)] * 30
        for round, (own, rival) in enumerate(rounds, start=1):
            before = copy.deepcopy(beliefs)
            after = learner.refit(beliefs, observe(round, own, rival, disclosure), memory)
            assert after is beliefs if in_place else beliefs == before
            assert list(after) == ["a"]
            assert np.isfinite([after["a"].mean, after["a"].sd]).all()
            beliefs = after
        assert json.loads(json.dumps(memory)) == memory

    def test_settings_survive_storage_and_workers(self, name):
        learner = learner_from(name)
        assert (
            learner_from(learner_table(learner)) == learner == pickle.loads(pickle.dumps(learner))
        )

    def test_the_same_seed_gives_the_same_tables(self, name):
        scenario = with_names_if_needed(UNMEASURED.vary(learner=name, rounds=15))
        assert_same_tables(sim.run(scenario), sim.run(scenario))

    def test_multiplying_all_money_by_100_changes_nothing(self, name):
        def sales(k):
            generator = scenarios.PaperGenerator(
                value_mean=15 * k,
                value_variance=2 * k * k,
                price_low=3 * k,
                price_high=6 * k,
                price_variance=0.5 * k * k,
                endowment=30 * k,
                learner=name,
            )
            rounds = 300 if name == "settling" else 40
            scenario = scenarios.Scenario(generator=generator, rounds=rounds, seed=7)
            return sim.run(with_names_if_needed(scenario).vary(exploitability_samples=0)).sales

        small, large = sales(1), sales(100)
        assert small["winner"].equals(large["winner"])
        np.testing.assert_allclose(100 * small["price"], large["price"])

    def test_sees_nothing_of_losing_bids_or_rival_values(self, name):
        def beliefs(losing_bid, rival_value):
            rivals = [
                bidder("high", {"a": rival_value}, solver=lambda turn: 2 + turn.round % 5),
                bidder("low", {"a": 1}, solver=lambda turn: losing_bid),
            ]
            scenario = market("a", bidder("me", {"a": 9}, learner=name), *rivals, rounds=30)
            return sim.run(with_names_if_needed(scenario)).beliefs

        assert beliefs(0.5, 3).equals(beliefs(1.5, 300))


def normal_rivals(count=6000):
    return (np.random.default_rng(0).normal(5, 0.8, count) * 8).round() / 8


def wins_about_half(rng):
    return round(rng.uniform(1, 9) * 8) / 8


ESTIMATORS = [
    GaussianLearner(weight=0.003),
    MixtureLearner(weight=0.003),
    HistogramLearner(forgetting=0.003),
]


@pytest.mark.parametrize("disclosure", ["price", "all"])
@pytest.mark.parametrize("learner", ESTIMATORS, ids=lambda learner: type(learner).__name__)
def test_recovers_the_rival_distribution_though_wins_hide_it(learner, disclosure):
    belief = train(learner, normal_rivals(), wins_about_half, disclosure)
    assert (belief.mean, belief.sd) == pytest.approx((5, 0.8), abs=0.12)


def test_announced_prices_recover_it_only_where_nothing_is_hidden():
    learner = AnnouncedLearner(weight=0.003)
    for belief in (
        train(learner, normal_rivals()),
        train(learner, normal_rivals(), wins_about_half, "all"),
    ):
        assert (belief.mean, belief.sd) == pytest.approx((5, 0.8), abs=0.1)
    assert train(learner, normal_rivals(), wins_about_half).mean > 5.4


@pytest.mark.parametrize("learner", ESTIMATORS[1:], ids=["mixture", "histogram"])
def test_recovers_two_modes(learner):
    rng = np.random.default_rng(0)
    rivals = np.where(rng.random(6000) < 0.3, rng.normal(2, 0.3, 6000), rng.normal(6, 0.3, 6000))
    belief = train(learner, (rivals * 8).round() / 8, lambda rng: round(rng.uniform(0, 7) * 8) / 8)
    chances = [belief.win_probability(bid) for bid in (1, 2, 3, 5, 6, 7)]
    assert chances == pytest.approx([0, 0.15, 0.3, 0.3, 0.65, 1], abs=0.07)


@pytest.mark.parametrize("learner", [GaussianLearner(), MixtureLearner(), HistogramLearner()])
def test_an_unsold_resource_shows_that_there_was_no_rival(learner):
    assert train(learner, [None] * 300).win_probability(0) > 0.9


def test_the_histogram_is_the_dirichlet_posterior_mean():
    belief = train(HistogramLearner(prior_rounds=1e-6, forgetting=0), [2, 2, 2, 30])
    weights = dict(zip(belief.prices, belief.weights, strict=True))
    assert (weights[2], weights[30]) == pytest.approx((0.75, 0.25), abs=1e-5)


def test_the_sd_has_a_floor():
    assert train(GaussianLearner(sd_floor=0.3), [4] * 400).sd == 0.3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gausian", "did you mean 'gaussian'"),
        ("gaussian:wieght=1", "did you mean 'weight'"),
        ("gaussian:weight=2", "from 0 to 1"),
        ("gaussian:weight", "cannot read"),
        ("mixture:parts=2.5", "whole number"),
        ("settling:horizon=nan", "must be a number"),
    ],
)
def test_bad_settings_are_named(text, message):
    with pytest.raises(InputError, match=message):
        learner_from(text)


def test_settling_is_the_default_and_beats_refitting():
    assert bidder("b", {"a": 1}).learner == SettlingLearner()
    table = sim.sweep(UNMEASURED, 20, {"learner": ["settling", "gaussian"]}, workers=1).summary
    settling, gaussian = table.to_dict("records")
    assert settling["final_efficiency"] > 0.95 > gaussian["final_efficiency"]
    assert (settling["settled"], settling["any_at_a_loss"]) == (1, 0)


@pytest.mark.parametrize(
    "change", [{"leaves": 100}, {"leaves": 300}, {"joins": 100}, {"joins": 300}]
)
def test_settling_follows_a_change_of_bidders(change):
    strong, weak = bidder("strong", {"ab": 16}, **change), bidder("weak", {"ab": 8})
    assert sim.run(market("ab", strong, weak, rounds=600)).summary.final_efficiency == 1
