import numpy as np
import pandas as pd
import pytest

import scenarios
import sim
from sim.results.measures import measure_named
from sim.results.samples import difference, sample_of
from sim.theory.intervals import median_interval
from tests.helpers import always, bidder, cli, cli_json, market


def wasteful_in(listed, **keys):
    """Efficiency is 0.4 in these rounds, and 1 in the others."""
    low = bidder("low", {"a": 4}, solver=lambda turn: 3 if turn.round in listed else None)
    return market("a", bidder("high", {"a": 10}, solver=always(2)), low, **keys)


@pytest.mark.parametrize(
    ("wasteful", "target", "reached"),
    [
        ((), 0.95, 1),
        ((1, 2, 3), 0.95, 4),
        ((1, 2, 9), 0.95, 10),  # it was there by round 3, and fell back
        ((1, 2, 9), 0.85, 2),  # one such round in four leaves a mean of exactly 0.85
        ((16,), 0.95, 17),
        ((17,), 0.95, None),
    ],
)
def test_speed_worked_by_hand(wasteful, target, reached):
    scenario = wasteful_in(wasteful, rounds=20, final_rounds=4, efficiency_target=target)
    summary = sim.run(scenario).summary
    assert summary.rounds_to_target == reached
    assert summary.welfare_lost == pytest.approx(0.6 * len(wasteful))


@pytest.mark.parametrize("seed", range(1, 5))
def test_speed_is_its_definition_in_a_run_of_many_parts(seed, monkeypatch):
    monkeypatch.setattr("sim.running._PART_CELLS", 500)
    keys = {"rounds": 90, "final_rounds": 17, "efficiency_target": 0.88, "learner": "by_holdings"}
    run = sim.run(scenarios.load("paper").vary(seed=seed, exploitability_samples=0, **keys))
    efficiency = run.rounds["efficiency"].tolist()
    holds = [np.mean(efficiency[start : start + 17]) >= 0.88 for start in range(90 - 16)]
    expected = next((start + 1 for start in range(len(holds)) if all(holds[start:])), None)
    assert len(run.record.parts) > 90 / 17
    assert run.summary.rounds_to_target == expected
    assert run.summary.welfare_lost == pytest.approx(90 - sum(efficiency))


def test_the_command_tells_the_speed_and_takes_a_target():
    words = "run", "airport", "--set", "efficiency_target=0.9"
    reached = cli_json(*words)["rounds_to_target"]
    assert f"held its target of 90% from round {reached}," in cli(*words).stdout
    assert "efficiency_target: must be less" in cli(*words[:3], "efficiency_target=95").stderr


@pytest.mark.parametrize("seeds", [6, 20, 100])
@pytest.mark.parametrize("never", [0, 0.3, 0.45, 0.7])
def test_a_median_is_held_19_times_in_20_however_many_never_arrive(seeds, never):
    rng, studies = np.random.default_rng(seeds), 1500
    rounds = rng.exponential(50, (studies, seeds))
    rounds[rng.random(rounds.shape) < never] = np.inf
    truth = -50 * np.log(1 - 0.5 / (1 - never)) if never < 0.5 else np.inf
    held = np.mean([low <= truth <= high for _, low, high in map(median_interval, rounds)])
    assert held >= 0.94
    assert held <= 0.985 or never > 0.5  # no wider than whole ranks make it


def test_the_median_of_ten_lies_between_the_second_and_the_ninth():
    assert median_interval([*range(1, 10), np.inf]) == (5.5, 2, 9)
    assert np.isnan(median_interval(range(5)).low)


def arrivals(*rounds):
    reached = [each is not None for each in rounds]
    runs = {"rounds_to_target": np.array(rounds, float), "reached_target": reached}
    table = pd.DataFrame(runs | {"seed": range(len(rounds)), "optimum_proven": True})
    return sample_of(measure_named("rounds_to_target"), table)


def test_runs_that_never_arrive_count_as_the_latest():
    """The second's arrivals are sooner on average, and yet it is slower in every seed."""
    steady = arrivals(1, 2, 50, 60, 70, 80, 90, 95)
    stuck = arrivals(3, 4, 55, *[None] * 5)
    assert (steady.level().mean, stuck.level().mean) == (65, np.inf)
    assert difference(steady, stuck).verdict == "higher"
    assert difference(stuck, stuck).verdict == "cannot be told from zero"


def test_the_sign_test_errs_at_most_once_in_twenty():
    rng = np.random.default_rng(0)
    pairs = np.ceil(rng.exponential(200, (600, 2, 20)))
    samples = ([arrivals(*np.where(own > 250, None, own)) for own in pair] for pair in pairs)
    wrong = [difference(*pair).verdict in ("higher", "lower") for pair in samples]
    assert 0.005 < np.mean(wrong) < 0.06
