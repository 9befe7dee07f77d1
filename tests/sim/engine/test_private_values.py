"""Values that are drawn afresh each round."""

import numpy as np
import pytest

import scenarios
import sim
from agents import HistogramLearner, SettlingLearner
from tests.helpers import bidder, market
from tests.reference import best_welfare

PRIVATE = scenarios.load("private").vary(exploitability_samples=0)
UNIFORM = {"distribution": "uniform", "low": 0, "high": 1}


def test_bidders_learn_the_textbook_equilibrium():
    run = sim.run(
        PRIVATE.vary(rounds=6000, final_rounds=3000, exploitability_samples=1), beliefs_every=0
    )
    values = run.table("values", 3001).query("bundle == 1")
    made = run.table("bids", 3001).merge(values, on=["round", "bidder"])
    errors = made["bid"] - made["value"] / made["resource"].map({"lot 1": 3, "lot 2": 2})
    assert (np.sqrt((errors**2).groupby(made["resource"]).mean()) < 0.025).all()
    summary = run.summary
    assert list(summary.prices.values()) == pytest.approx([0.25, 0.25], abs=0.015)
    low, high = summary.intervals["revenue"]
    assert low < summary.revenue < high < low + 0.025
    assert low < 0.5 < high
    assert summary.price_intervals.keys() == summary.prices.keys()
    low, high = summary.intervals["exploitability"]
    assert low < summary.exploitability < high < 0.012
    assert summary.exploitability < 0.008
    assert (summary.window, summary.equilibrium_revenue) == (3000, None)


@pytest.mark.parametrize("learner", ["by_holdings", "by_price", "histogram"])
def test_values_are_logged_and_the_optimum_follows_them(learner):
    draw = {"distribution": "normal", "mean": 0.6, "sd": 0.6, "independent": True}
    keys = {"rounds": 15, "bidders": 3, "exploitability_samples": 0}
    run = sim.run(scenarios.load("paper").vary(redraw=draw, learner=learner, **keys))
    assert len(run.values) == 15 * 3 * 4
    for round, drawn in run.values.groupby("round"):
        wants = [run.scenario.problem_at(seat, round)[0].bundles for seat in range(3)]
        assert drawn["value"].tolist() == [bundle.value for own in wants for bundle in own]
        assert run.rounds["optimal_welfare"][round - 1] == pytest.approx(best_welfare(wants))
    assert run.optimum.welfare == run.rounds["optimal_welfare"].iloc[-1]


def test_redrawn_values_get_a_fitting_learner_unless_one_is_named():
    plain = market("a", bidder("b", {"a": 1}))
    for scenario in plain, scenarios.load("paper"):
        assert scenario.resolve().bidders[0].learner == SettlingLearner()
        assert (
            scenario.vary(redraw="uniform:low=0:high=1").resolve().bidders[0].learner
            == HistogramLearner()
        )
    with pytest.warns(UserWarning, match="'settling' cannot follow"):
        sim.Market(plain.vary(redraw=UNIFORM, learner="settling"))


def test_defaults_take_the_size_of_the_draw_into_account():
    drawn = market("a", bidder("b", {"a": 1}, 500, redraw=UNIFORM | {"high": 200}), tick=None)
    listed = market("a", bidder("b", {"a": 100}, 500), tick=None)
    assert drawn.problem() == listed.problem()


def test_a_normal_draw_counts_as_its_mean_above_zero():
    scenario = market(
        "a", bidder("b", {"a": 1}, redraw={"distribution": "normal", "mean": 0, "sd": 1})
    )
    assert scenario.problem()[0].bundles[0].value == pytest.approx((2 * np.pi) ** -0.5)
