import pytest

import seqauction as sa
from scenarios.schema.fields import learner_label
from tests.helpers import FIXTURES, assert_same_tables, cli

SYNERGY = FIXTURES / "cases" / "synergy.toml"
APART = "by_price:own_wins=true"


def test_the_same_price_is_counted_apart_by_who_paid_it():
    problem = sa.Problem(
        ["a", "b"], [sa.Bundle(["a"], 4), sa.Bundle(["b"], 5), sa.Bundle(["a", "b"], 10)], 20
    )
    priors, memory = dict.fromkeys("ab", sa.Gaussian(4, 1)), {}
    learner, beliefs = sa.ByPriceLearner(own_wins=True, smoothing=0), priors
    for round in range(1, 41):
        won = round % 2 == 0
        second = 2 if won else 8
        auctions = {"a": sa.Seen(3, won, 3, 3), "b": sa.Seen(None, False, second, second)}
        seen = sa.Observation(round, auctions, None, 0.0, problem, priors, 0.5, None)
        beliefs = learner.refit(beliefs, seen, memory)
    means = [beliefs["b"].after(3, won=won).mean for won in (True, False)]
    assert means == pytest.approx([2, 8], abs=0.01)


def test_with_synergy_the_first_price_rises_toward_the_textbooks_two_thirds():
    scenario = sa.load(SYNERGY).vary(learner=APART, tick=0.05, exploitability_samples=0)
    run = sa.run(scenario.vary(rounds=6000), bids_every=0, beliefs_every=0)
    first, second = run.table("sales", first=3001).groupby("resource")["price"].mean()
    assert (first, second) == pytest.approx((2 / 3, 1 / 3), abs=0.07)  # pooled, the first is 1/2


def test_it_is_stored_resumed_and_explained(tmp_path):
    scenario = sa.load(SYNERGY).vary(learner=APART, rounds=30, exploitability_samples=0)
    market = sa.Market(scenario)
    for _ in range(15):
        market.step()
    twin = sa.Market(scenario)
    twin.restore(market.snapshot())
    assert twin.bidders[0].beliefs == market.bidders[0].beliefs
    stored = sa.run(scenario, tmp_path)
    assert_same_tables(stored, sa.run(sa.open_run(tmp_path).scenario))
    assert learner_label(sa.open_run(tmp_path).scenario.bidders[0].learner) == APART
    for round in range(20, 30):
        explained = sa.explain(stored, round, "bidder 1").auctions
        logged = stored.beliefs.query(f"round == {round} and bidder == 'bidder 1'")
        assert explained["belief_mean"].tolist() == pytest.approx(logged["mean"].tolist())


def test_it_is_suggested_only_where_a_bidder_wants_several_lots():
    quick = "--rounds", 2, "--set", "exploitability_samples=0"
    assert APART in cli("run", SYNERGY, *quick).stdout
    assert "try --learner" not in cli("run", SYNERGY, *quick, "--learner", APART).stdout
    assert APART not in cli("run", "private", *quick).stdout
    refused = cli("run", SYNERGY, "--learner", "by_price:own_wins=2")
    assert "own_wins must be true or false, got 2" in refused.stderr
