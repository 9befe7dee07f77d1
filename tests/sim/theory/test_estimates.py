"""Gains that are estimated from draws, against true gains that are worked out here."""

import numpy as np
import pandas as pd
import pytest

import scenarios
import sim
from policies import Bundle, Event
from scenarios import BidderSpec
from sim.results.uncertainty import gain_interval
from sim.theory.exploitability.gain import StratumSample, estimated_gain
from sim.theory.intervals import interval
from tests.helpers import FIXTURES, always, bidder, market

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
    assert "≥ 0<" in sweep._repr_html_()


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


def covered(low, high, truth):
    """The share of the intervals that hold the truth. A missing one does not."""
    low, high = np.asarray(low), np.asarray(high)
    assert (high > low).all()
    return np.mean((low <= truth) & (truth <= high))


def on_lot(amount):
    return lambda turn: amount if turn.resource == "b" else None


def lucky(name, solver, chances=(0.05,), **keys):
    """Lot b is worth 60 to it if all its events happen."""
    events = [Event(f"e{index}", chance, "a") for index, chance in enumerate(chances)]
    bundle = Bundle(["b"], 60, needs=[event.name for event in events])
    return BidderSpec(
        name=name, endowment=100, events=events, bundles=[bundle], solver=solver, **keys
    )


def with_rival(*bidders):
    rival = bidder("rival", {"b": 6}, solver=on_lot(6))
    return market("ab", *bidders, rival, tick=1, rounds=6, exploitability_samples=1)


@pytest.mark.parametrize("chances", [(0.05,), (0.001,), (0.95,), (0.05, 0.1, 0.2)], ids=str)
def test_a_rare_event_counts_in_every_short_run(chances):
    scenario = with_rival(lucky("me", always(None), chances))
    for seed in range(3):
        row = sim.run(scenario.vary(seed=seed)).exploitability.iloc[0]
        assert row["gain"] == pytest.approx(np.prod(chances) * (60 - 7))
        assert row[["low", "high"]].isna().all()  # nothing was left to chance


def test_a_rivals_rare_event_counts_too():
    # It bids 9 unless its event happens. Only then can the lot be had for less than it is worth.
    def wary(turn):
        return None if turn.events or turn.resource == "a" else 9

    scenario = market("ab", bidder("me", {"b": 8}, solver=always(None)), lucky("r", wary), tick=1)
    gains = [table["gain"][0] for table in gains_over_seeds(scenario, 3, draws=16)]
    assert gains == pytest.approx([0.05 * 8] * 3)


def test_each_bidders_own_event_counts_where_there_are_too_many_to_enumerate():
    scenario = with_rival(lucky("me", always(None), count=7))
    table = sim.exploitability(sim.Market(scenario), draws=16)[:7]
    assert table["gain"].tolist() == pytest.approx([2.65] * 7)
    assert covered(table["low"], table["high"], 2.65) == 1


@pytest.mark.parametrize("draws", [8, 30, 300])
@pytest.mark.parametrize("chance", [0.005, 0.05, 0.3, 0.5])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_interval_covers_a_gain_that_comes_in_few_draws(draws, chance, sign):
    rng, found = np.random.default_rng(0), []
    choosing = [StratumSample(1.0, np.zeros(2), np.ones(2), stake=1.0)]
    for _ in range(400):
        gains = sign * (rng.random(draws) < chance).astype(float)
        found.append(
            estimated_gain(choosing, [StratumSample(1.0, np.zeros(draws), gains, stake=1.0)])
        )
    assert covered([g.low for g in found], [g.high for g in found], sign * chance) >= 0.93


def test_with_many_draws_the_interval_is_no_wider_than_it_need_be():
    gains = np.random.default_rng(0).random(2_000)
    trials = [StratumSample(1.0, np.zeros(len(gains)), gains, stake=1.0)]
    found = estimated_gain(trials, trials)
    assert found.high - found.low == pytest.approx(2 * 1.96 / np.sqrt(12 * 2_000), rel=0.1)


def redrawn_against_a_fixed_bid():
    """Its value is uniform on 0 to 60, so a bid of 55 gains in one round of twelve."""
    me = bidder("me", {"b": 60}, 100, solver=always(None), redraw=UNIFORM)
    rival = bidder("rival", {"b": 54}, 100, solver=on_lot(54))
    values = (np.arange(60_000) + 0.5) / 1_000
    truth = np.maximum.reduce([values - 55, (values - 54) / 2, 0 * values]).mean()
    return market("ab", me, rival, tick=1, rounds=6), truth


def redrawn_with_a_rare_event():
    values = (np.arange(60_000) + 0.5) / 1_000
    truth = 0.05 * np.maximum.reduce([values - 7, (values - 6) / 2, 0 * values]).mean()
    return with_rival(lucky("me", always(None), redraw=UNIFORM)), truth


def truthful_pair():
    return private_pair(1), true_gain_in_private_pair(1)


@pytest.mark.parametrize(
    "case", [redrawn_against_a_fixed_bid, redrawn_with_a_rare_event, truthful_pair]
)
def test_a_bidders_interval_covers_its_true_gain(case):
    scenario, truth = case()
    rows = pd.DataFrame([table.iloc[0] for table in gains_over_seeds(scenario, 60, draws=16)])
    assert covered(rows["low"], rows["high"], truth) >= 0.9
    assert rows["gain"].mean() < truth + 2.5 * rows["gain"].sem()


def test_a_gain_that_the_choosing_draws_missed_is_still_measured():
    # Four draws choose the deviation, and two times in three none of them has a value above 54.
    scenario, truth = redrawn_against_a_fixed_bid()
    gains = pd.Series([table["gain"][0] for table in gains_over_seeds(scenario, 150, draws=8)])
    assert gains.mean() == pytest.approx(truth, abs=2.5 * gains.sem())


def test_the_interval_of_the_greedy_deviation_covers_its_true_gain():
    rows = pd.concat(gains_over_seeds(tied_bidders(6), 60, limit=1))
    assert covered(rows["low"], rows["high"], 4 * (3 - 2)) >= 0.9


def test_a_greedy_deviation_that_meets_no_tie_has_no_interval():
    scenario = tied_bidders(6).vary(ties="first")
    table = sim.exploitability(sim.Market(scenario), limit=1)
    assert (table["gain"][1], table["exact"][1]) == (12, False)
    assert table[["low", "high"]].isna().all(axis=None)


def test_the_interval_of_a_mean_over_bidders_and_rounds_covers_the_truth():
    # Two bidders whose errors are the same, and one whose gain is exact, in each of four rounds.
    rng, ends = np.random.default_rng(0), []
    for _ in range(400):
        rows = []
        for round, error in enumerate(rng.normal(0, 1, 4)):
            gain = 0.3 + error
            rows += [(round, gain, gain - 1.96, gain + 1.96)] * 2 + [(round, 0.3, np.nan, np.nan)]
        ends.append(gain_interval(pd.DataFrame(rows, columns=["round", "gain", "low", "high"])))
    assert covered(*np.transpose(ends), 0.3) == pytest.approx(0.95, abs=0.025)


def test_a_summarys_interval_covers_the_true_exploitability():
    scenario, truth = truthful_pair()
    scenario = scenario.vary(rounds=3, final_rounds=3, exploitability_samples=5)
    summaries = [sim.run(scenario.vary(seed=seed)).summary for seed in range(20)]
    ends = [summary.intervals["exploitability"] for summary in summaries]
    assert covered(*np.transpose(ends), truth) >= 0.9
    assert "with its 95% interval" in summaries[0]._repr_html_()


def test_a_sweeps_interval_covers_the_true_exploitability():
    # Each seed's figure is measured directly, and 20 sweeps of 8 are made of them as a sweep does.
    me = bidder("me", {"b": 60}, 100, solver=always(None), redraw=UNIFORM | {"low": 0.5})
    scenario = with_rival(me).vary(rounds=1)
    sweep = sim.sweep(scenario, 8, workers=1)
    figures = np.array([t["gain"].mean() for t in gains_over_seeds(scenario, 160, draws=16)])
    found = [interval(own) for own in figures.reshape(-1, 8)]
    own = interval(sweep.runs["exploitability"])
    assert tuple(sweep.summary.iloc[0][["exploitability_low", "exploitability_high"]]) == own[1:]
    truth = ((45 - 7) + 6) / 2  # the rival could have the lot for nothing
    assert covered([each.low for each in found], [each.high for each in found], truth) >= 0.85


def test_a_crowd_is_measured_on_a_sample_of_its_bidders():
    scenario = scenarios.load(FIXTURES / "cases" / "many-bidders.toml").vary(rounds=1)
    run = sim.run(scenario)
    assert run.summary.exploitability == pytest.approx(0.77, abs=0.015)
    assert (len(run.exploitability), run.exploitability["gain"].count()) == (310, 8)
    assert sum(own.gain is None for own in run.summary.bidders) == 302
    assert "exploitability" not in run.summary.intervals
    assert "measured for 8 of the 310 bidders" in run.summary._repr_html_()


def test_a_sample_of_unlike_bidders_is_unbiased():
    idle = {"solver": always(None), "redraw": UNIFORM | {"low": 0.99}}
    keen, others = bidder("k", {"a": 9}, count=20, **idle), bidder("o", {"a": 1}, count=60, **idle)
    tables = gains_over_seeds(market("a", keen, others), 6, draws=8)
    means = pd.Series([table["gain"].mean() for table in tables])
    assert all(table["gain"].count() == 8 for table in tables)
    assert means.mean() == pytest.approx(0.995 * (20 * 9 + 60) / 80, abs=2.5 * means.sem())


def test_a_bidder_that_cannot_be_planned_for_is_not_measured():
    # No solver plans a simultaneous sale for curved utility, which leaves only staying out.
    curved = bidder("c", {"a": 5}, solver=always(None), money_value="power:exponent=0.5")
    drawn = bidder("d", {"a": 5}, solver=always(None), redraw=UNIFORM)
    scenario = market("a", curved, drawn, auction="simultaneous", exploitability_samples=1)
    table = sim.exploitability(sim.Market(scenario), draws=16)
    assert table["gain"].isna().tolist() == [True, False]
    assert sim.run(scenario).summary.exploitability is None
