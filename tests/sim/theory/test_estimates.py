"""Gains that are estimated from draws, against true gains that are worked out here."""

import numpy as np
import pytest

import sim
from tests.helpers import always, bidder, market

UNIFORM = {"distribution": "uniform", "low": 0, "high": 1}


def shading(share):
    return lambda turn: share * turn.problem.bundles[0].value


def private_pair(share, **keys):
    pair = bidder("b", {"a": 1}, 1, solver=shading(share), redraw=UNIFORM, count=2)
    return market("a", pair, tick=0.02, **keys)


def true_gain_in_private_pair(share):
    """Over a fine grid of values, with every legal bid."""
    values = (np.arange(20_000) + 0.5) / 20_000
    ticks = np.round(share * values / 0.02).astype(int)
    chances = np.bincount(ticks, minlength=51) / len(values)
    wins = np.cumsum(chances) - chances / 2
    utilities = wins * (values[:, None] - 0.02 * np.arange(51))
    return (utilities.max(axis=1) - utilities[np.arange(len(values)), ticks]).mean()


def gains_over_seeds(scenario, seeds, **effort):
    return [sim.exploitability(sim.Market(scenario.vary(seed=s)), **effort) for s in range(seeds)]


def test_a_sweep_near_equilibrium_is_not_above_the_truth():
    scenario = private_pair(0.5, rounds=4, exploitability_samples=1)
    sweep = sim.sweep(scenario, 60, workers=1)
    truth, row = true_gain_in_private_pair(0.5), sweep.summary.iloc[0]
    assert row["exploitability_low"] < row["exploitability"] < truth < 0.0002
    assert sweep.runs["exploitability"].clip(lower=0).mean() > 10 * truth
    assert "exploitability at least 0" in repr(sweep)
    assert "≥ 0 ±" in sweep._repr_html_()


def test_a_gain_below_zero_is_kept_and_shown_as_zero():
    scenario = private_pair(0.5, rounds=4, exploitability_samples=1)
    runs = (sim.run(scenario.vary(seed=seed)) for seed in range(20))
    run = next(run for run in runs if (run.exploitability["gain"] < 0).all())
    assert run.summary.exploitability == run.table("exploitability", 4)["gain"].mean() < 0
    assert "but others might" in run.summary._repr_html_()
    assert "exploitability at least 0" in repr(run)
    assert sim.plots.convergence(run).axes[1].lines[0].get_ydata().tolist() == [0]


def tied_bidders(value):
    """All bid 2 for each of four lots. Outbidding gains value − 3 − (value − 2) / 2 on each."""
    pair = {"name": "b", "count": 2, "endowment": 20, "solver": always(2)}
    pair["additive"] = dict.fromkeys("abcd", value)
    return market("abcd", pair, tick=1)


def test_the_greedy_deviation_is_not_above_the_truth():
    gains = np.array([t["gain"] for t in gains_over_seeds(tied_bidders(4), 100, limit=1)])
    assert gains.std() > 0.1  # they are estimates
    assert gains.mean() == pytest.approx(0, abs=2.5 * gains.std() / np.sqrt(gains.size))
