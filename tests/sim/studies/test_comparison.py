import numpy as np
import pandas as pd
import pytest

import scenarios
import sim
from policies import Exact, Uniform, evaluate
from scenarios.schema.validation import changed
from sim.studies.reproduction import squared_error
from tests.helpers import FIXTURES, bidder, cli_json, market

SHORT = scenarios.load("tight").vary(rounds=20, bidders=3)


@pytest.fixture(scope="module")
def comparison():
    solvers = ["exact", "uniform", "random"]
    return sim.compare(SHORT, solvers, points=[3, 8], ticks=[1, 0.25], seeds=5, workers=1)


def test_a_solver_against_itself_gives_exactly_zero(comparison):
    for table in (
        comparison.live,
        sim.compare(SHORT, ["random"], baseline="random", seeds=2, workers=1).live,
    ):
        own = table.query("solver == baseline")
        assert own["difference"].tolist() == [0] * 6
        assert own[["low", "high"]].isna().all(axis=None)
        assert set(own["verdict"]) == {"exactly zero"}


def test_intervals_take_the_market_as_their_unit(comparison):
    pick = "solver == 'random' and switch == 'population' and measure == 'efficiency'"
    differences = [
        sim.run(SHORT.vary(seed=seed, solver="random")).rounds["efficiency"].mean()
        - sim.run(SHORT.vary(seed=seed)).rounds["efficiency"].mean()
        for seed in range(1, 6)
    ]
    (row,) = comparison.live.query(pick).to_dict("records")
    reach = 2.776445 * np.std(differences, ddof=1) / np.sqrt(5)
    assert (row["difference"], row["high"] - row["low"]) == pytest.approx(
        (np.mean(differences), 2 * reach)
    )
    unsure = comparison.live.query("low < 0 < high")["verdict"]
    assert set(unsure) == {"cannot be told from zero"}


def test_one_seat_is_switched_at_a_time(comparison):
    spec, utilities = SHORT.resolve(), []
    for seat in range(3):
        bidders = list(spec.bidders)
        bidders[seat] = changed(bidders[seat], solver="random")
        outcomes = sim.run(changed(spec, bidders=bidders)).outcomes
        utilities.append(outcomes[outcomes["bidder"] == f"b{seat}"]["utility"].mean())
    pick = "seed == 1 and solver == 'random' and switch == 'seat' and measure == 'utility'"
    assert comparison.markets.query(pick)["after"].item() == pytest.approx(np.mean(utilities))


def test_fixed_beliefs_give_the_true_loss_beside_the_bound(comparison):
    assert len(comparison.fixed) == 6
    assert comparison.problems.eval("0 <= loss <= loss_bound and seconds > 0 and bytes > 0").all()
    case = scenarios.load(FIXTURES / "cases" / "two-peaks.toml")
    problem, priors = case.problem()
    earned = evaluate(Uniform(6).solve(problem, priors), priors).value()
    row = sim.compare(case, ["uniform:6"], seeds=1, live=False, workers=1).fixed.iloc[1]
    assert row["loss"] == pytest.approx(Exact().solve(problem, priors).value() - earned)
    assert row["value_error"] == pytest.approx(7.316276 - 7.16030, abs=1e-5)


def test_the_papers_error_is_relative_only_from_1():
    assert squared_error(np.array([3.0, 1.0]), np.array([2.0, 0.5])).tolist() == [0.25, 0.25]


def test_reproduce_shows_the_papers_trends(tmp_path):
    table = {
        row["solver"]: row
        for row in cli_json("reproduce", "--workers", 1, "--out", tmp_path)["table"]
    }
    for grid in "uniform", "vg1", "vg2", "bends":
        errors = [table[f"{grid}:{points}"]["value_mean"] for points in (6, 11, 16)]
        assert errors == sorted(errors, reverse=True)
    for points in 6, 11, 16:
        row = table[f"uniform:{points}"]
        assert 0 < row["value_mean"] <= row["paper_value_mean"]
        # The paper's G5, G10 and G15 count intervals: its states come to 465 for each point.
        assert row["paper_states"] / points == table["exact"]["paper_states"] / 31 == 465
    assert 25 < table["exact"]["opening_value"] < 33
    assert (tmp_path / "figure-3.png").is_file()
    assert sim.report(tmp_path).read_text().count("<img") == 3


def test_the_same_difference_in_every_seed_is_given_as_this_one_markets():
    lone = market("a", bidder("b", {"a": 9.1}, learner="fixed"), tick=0.1)
    live = sim.compare(lone, ["split"], ticks=[0.1], seeds=3, workers=1).live
    row = live.query("switch == 'seat' and measure == 'utility'").iloc[0]
    assert (row["difference"] < 0, row["verdict"], pd.isna(row["low"])) == (
        True,
        "lower in every seed",
        True,
    )
