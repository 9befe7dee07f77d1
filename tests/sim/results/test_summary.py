import numpy as np
import pytest
import scipy.stats

import scenarios
import sim
from policies import InputError
from sim.results.curves import blocks, sampled
from sim.theory import benchmark
from sim.theory.intervals import interval, share_interval
from sim.theory.optimum import Optimum
from sim.views.kinds.summary import finding
from tests.helpers import always, bidder, market


def test_the_summary_of_a_market_worked_by_hand():
    # Until round 6 the pair is split, and `both` is stranded with a. Then `one` stays away.
    both = bidder("both", {"ab": 10}, solver=always(2))
    one = bidder("one", {"b": 4}, solver=lambda t: 3 if t.resource == "b" and t.round < 7 else None)
    summary = sim.run(market("ab", both, one, rounds=10)).summary
    assert (summary.window, summary.early_efficiency, summary.share_at_optimum) == (5, 0.4, 0.4)
    assert summary.final_efficiency == pytest.approx((0.4 + 4) / 5)
    assert (summary.revenue, summary.stranded, summary.negative_surplus) == pytest.approx(
        (4.2, 0.4, -0.4)
    )
    assert summary.settled_round is None
    assert sim.run(market("ab", both, one, rounds=12)).summary.settled_round == 7


@pytest.mark.parametrize(("rounds", "window"), [(1, 1), (7, 3), (100, 50), (130, 50)])
def test_final_efficiency_takes_the_last_50_rounds_or_the_last_half(rounds, window):
    run = sim.run(scenarios.load("paper").vary(rounds=rounds, learner="gaussian"))
    assert run.summary.final_efficiency == run.rounds["efficiency"].tail(window).mean()


def test_belief_drift_is_the_mean_move_of_a_belief():
    run = sim.run(scenarios.load("paper").vary(rounds=9, learner="gaussian"))
    means = run.beliefs.pivot(index="round", columns=["bidder", "resource"], values="mean")
    np.testing.assert_allclose(run.rounds["belief_drift"][:-1], means.diff().abs().mean(axis=1)[1:])


def regrets(*bidders, resources="a", **keys):
    return {b.name: b.regret for b in sim.run(market(resources, *bidders, **keys)).summary.bidders}


def test_regret_against_steady_bids():
    high, low = (
        bidder("high", {"a": 10}, solver=always(6)),
        bidder("low", {"a": 9}, solver=always(2)),
    )
    assert regrets(high, low) == {"high": 3.5, "low": 2.5}
    assert regrets(high, low, ties="first") == {"high": 4, "low": 2.5}
    assert regrets(high) == {"high": 6}


def test_a_best_reply_has_no_regret_and_a_frozen_learner_has_some():
    rival = bidder("rival", {"a": 1}, solver=always(3))
    right = bidder("me", {"a": 10}, learner="fixed", prior={"mean": 3.25, "sd": 0.01})
    wrong = bidder("me", {"a": 10}, learner="fixed", prior={"mean": 50, "sd": 0.01})
    assert (regrets(right, rival)["me"], regrets(wrong, rival)["me"]) == (0, 6.5)


def test_regret_counts_only_what_could_have_been_had():
    # Each resource is cheap half of the time, but never both in one round.
    rival = bidder("rival", {"a": 1}, 200, solver=lambda t: 50 * ((t.round + t.stage) % 2) or None)
    idle = bidder("me", {"ab": 10}, solver=always(None))
    assert regrets(idle, rival, resources="ab", rounds=20)["me"] == 0


def test_regret_follows_redrawn_values():
    draw = {"distribution": "uniform", "low": 0, "high": 1}
    run = sim.run(market("a", bidder("me", {"a": 10}, solver=always(None), redraw=draw)))
    assert run.summary.mean_regret == pytest.approx(run.rounds["optimal_welfare"].tail(5).mean())


def test_intervals_equal_scipys():
    sample = np.random.default_rng(0).normal(size=9)
    assert interval(sample)[1:] == pytest.approx(
        scipy.stats.ttest_1samp(sample, 0).confidence_interval()
    )
    wilson = scipy.stats.binomtest(2, 9).proportion_ci(method="wilson")
    assert share_interval([1, 1] + [0] * 7)[1:] == pytest.approx(wilson, abs=1e-6)
    assert np.isnan(interval([1.0]).low)


def test_long_runs_are_shortened_across_parts(monkeypatch):
    monkeypatch.setattr(sim.running, "_PART_CELLS", 100)
    run = sim.run(
        market("a", bidder("b", {"a": 20}, solver=lambda t: t.round), rounds=19), bids_every=2
    )
    assert blocks(run.rounds, "revenue", 4).to_dict() == {5: 3, 10: 8, 15: 13, 19: 17.5}
    assert sampled(run.record, "bids", 4)["round"].tolist() == [1, 7, 11, 17]


@pytest.mark.parametrize("learner", ["gaussian", "histogram"])
def test_an_explanation_adds_up(learner):
    scenario = scenarios.load("transport").vary(learner=learner, rounds=9)
    run = sim.run(scenario)
    explained = sim.explain(sim.run(scenario, bids_every=0, beliefs_every=0), 5, "haulier")
    assert explained.bids.equals(run.table("bids", 5, 5))
    steps = explained.auctions.dropna(subset="chance")
    logged = run.beliefs.query("round == 5 and bidder == 'haulier'")
    assert steps["belief_mean"].tolist() == logged["mean"].tolist()
    # Each auction's expectation is the value that the one before it led to.
    expected = steps.eval("chance * value_if_won + (1 - chance) * value_if_lost").tolist()
    reached = (
        steps["value_if_won"].where(steps["winner"] == "haulier", steps["value_if_lost"]).tolist()
    )
    assert reached == pytest.approx([*expected[1:], explained.outcome["utility"]])


def test_explaining_what_did_not_happen_is_refused():
    run = sim.run(
        market("a", bidder("b", {"a": 5}, solver="split"), bidder("late", {"a": 5}, joins=4))
    )
    assert sim.explain(run, 1).auctions["bid"].tolist() == [5]
    for arguments, message in (
        ((11,), "from 1 to 10"),
        ((2, "late"), "does not play"),
        ((2, "x"), "unknown"),
    ):
        with pytest.raises(InputError, match=message):
            sim.explain(run, *arguments)
    bids = iter(range(99))
    with pytest.raises(InputError, match="does not play out as it was logged"):
        sim.explain(sim.run(market("a", bidder("b", {"a": 5}, solver=lambda _: next(bids)))), 1)


def test_efficiency_is_a_range_where_any_round_was_unproven(monkeypatch):
    def unproven_while_both_play(wants, seconds):
        return Optimum(8, False, 10, 12, {}) if len(wants) == 2 else Optimum(4, True, 4, 4, {})

    monkeypatch.setattr(benchmark, "best_allocation", unproven_while_both_play)
    stays, goes = (
        bidder("stays", {"a": 4}, solver=always(1)),
        bidder("goes", {"a": 8}, solver=always(None), leaves=8),
    )
    summary = sim.run(market("a", stays, goes)).summary
    assert (summary.optimum_proven, summary.final_share_at_optimum) == (False, None)
    assert summary.early_efficiency_bounds == pytest.approx((0.4, 0.5))
    assert summary.final_efficiency_bounds == pytest.approx((0.76, 0.8))
    assert "76.0% to 80.0%" in finding(summary)


@pytest.mark.parametrize("own", [1, 2, 3])
def test_regret_counts_a_tie_among_k_bidders_as_one_in_k(own):
    rivals = bidder("rival", {"a": 9}, solver=always(2), count=3)
    me = bidder("me", {"a": 9}, 3 if own == 3 else 2, solver=always(own))
    summary = sim.run(market("a", rivals, me, rounds=40), bids_every=0).summary.bidders[-1]
    assert summary.regret + summary.surplus == pytest.approx(6.5 if own == 3 else 7 / 4)
