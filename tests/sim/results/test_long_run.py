"""The summary's intervals hold the long-run mean, or are left out."""

import numpy as np
import pyarrow as pa
import pytest
from scipy.signal import lfilter

import scenarios
import sim
from sim.results.long_run import LongRun, autocorrelation_time
from sim.results.tables.record import Record
from sim.theory.intervals import UNLIMITED
from sim.views.kinds.summary import finding, measures
from tests.helpers import bidder, market

UNIFORM = "uniform:low=0:high=1"
DRAWN = market("a", bidder("x", {"a": 1}), bidder("y", {"a": 1})).vary(redraw=UNIFORM)


def interval_of(series, window, learning=False, scenario=DRAWN):
    count = len(series)
    rounds = {"round": np.arange(1, count + 1), "belief_drift": np.full(count, float(learning))}
    parts = {count: {"rounds": pa.table(rounds | {"revenue": series})}}
    record = Record(scenario.vary(final_rounds=window).resolve(), parts, None)
    return LongRun(record).interval("revenue", UNLIMITED)


def noise(rng, rounds, memory):
    """Of mean 0, each round keeping this share of the last."""
    return lfilter([1], [1, -memory], rng.normal(size=rounds))


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_the_autocorrelation_time_is_near_the_closed_form(memory):
    rng = np.random.default_rng(1)
    found = np.median([autocorrelation_time(noise(rng, 20_000, memory)) for _ in range(15)])
    assert found == pytest.approx((1 + memory) / (1 - memory), rel=0.2)


@pytest.mark.parametrize(
    ("rounds", "window", "memory", "start"),
    [(300, 50, 0, 0), (2000, 50, 0.8, 0), (2000, 1000, 0.8, 0), (2000, 1000, 0.5, 3)],
)
def test_intervals_hold_a_known_mean(rounds, window, memory, start):
    """With a `start`, it learns: the series comes down to its mean from there."""
    rng, approach = np.random.default_rng(2), start / (1 + np.arange(rounds) / 50)
    series = [approach + noise(rng, rounds, memory) for _ in range(200)]
    found = [interval_of(each, window, learning=bool(start)) for each in series]
    given = np.array([each for each in found if each is not None])
    assert len(given) >= 190
    assert np.mean((given[:, 0] <= 0) & (given[:, 1] >= 0)) >= 0.93
    error = 1 / (1 - memory) / np.sqrt(window)
    assert np.median(given[:, 1] - given[:, 0]) / 2 < (6 if start else 3) * error


def test_no_interval_where_the_run_cannot_support_one():
    rng = np.random.default_rng(3)
    steady = noise(rng, 2000, 0)
    assert interval_of(steady, 500, learning=True) is not None
    assert interval_of(steady[:1999], 500, learning=True) is None
    assert interval_of(steady + np.arange(2000) / 100, 500) is None  # a trend
    assert interval_of(steady.cumsum(), 500) is None  # a random walk
    assert interval_of(np.ones(2000), 500) is None
    assert interval_of(1.0 * (steady > 3), 500) is None  # too rare to measure
    late = market("a", bidder("x", {"a": 1}), bidder("y", {"a": 1}, joins=1600), rounds=2000)
    assert interval_of(steady, 500, scenario=late.vary(redraw=UNIFORM)) is None
    assert interval_of(steady, 100, scenario=late.vary(redraw=UNIFORM)) is not None


def test_scripts_get_intervals_that_hold_the_closed_form():
    """Two bidders who bid half of a uniform value pay 1/3 on average."""
    halves = DRAWN.vary(solver=half, tick=0.001, rounds=120, exploitability_samples=0)
    runs = [sim.run(halves.vary(seed=seed)) for seed in range(40)]
    intervals = [LongRun(run.record).interval("revenue", UNLIMITED) for run in runs]
    assert sum(low <= 1 / 3 <= high for low, high in intervals) >= 36
    summary = runs[0].summary
    assert summary.intervals["revenue"] == summary.price_intervals["a"] == intervals[0]


def half(turn):
    return turn.problem.bundles[0].value / 2


def test_a_short_run_of_learners_says_what_would_give_intervals():
    short = scenarios.load("transport").vary(redraw=UNIFORM, rounds=60, exploitability_samples=0)
    summary = sim.run(short).summary
    assert (summary.intervals, summary.price_intervals) == ({}, {})
    listing = measures(summary)
    assert "at least 2,000 rounds" in listing.note
    assert "price of truck" in [label for label, *_ in listing.rows]
    assert "did not settle" not in finding(summary)
