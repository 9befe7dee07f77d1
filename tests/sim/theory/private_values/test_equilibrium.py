"""The result as users meet it: in Python, in the terminal and in a market."""

import dataclasses
import json
import pickle

import pytest
from typer.testing import CliRunner

import sim
from policies import InputError
from sim.cli import app
from sim.reuse.fingerprints import fingerprint
from sim.theory.private_values import equilibrium, solver
from sim.views.kinds import private_equilibrium as view
from tests.sim.theory.private_values.markets import SECOND, market, uniform

SHORT = {"rounds": 8, "final_rounds": 4, "exploitability_samples": 0}
ONE_LOT = market([(2, uniform())], 1, reserve=0.503, tick=0.01, **SHORT)


@pytest.fixture(scope="module")
def found():
    return sim.private_equilibrium("private")


@pytest.fixture(scope="module")
def one_lot():
    return sim.private_equilibrium(ONE_LOT)


def command(*words):
    return CliRunner().invoke(app, ["equilibrium", "private", *words])


def test_the_textbook_market(found):
    assert found.converged
    assert [*found.prices.values(), found.revenue] == pytest.approx([0.25, 0.25, 0.5], abs=5e-4)
    assert found.efficiency == pytest.approx(1)
    assert found.surplus["bidder 2"] == pytest.approx(0.25, abs=5e-4)
    assert 0 <= found.exploitability <= found.intervals["exploitability"][1] < 5e-4
    assert found.bid("bidder 3", "lot 2", 0.4, 0.2) == found.bid("bidder 3", 1, 0.4, 0.2)
    assert found.bid("bidder 3", 1, 0.4, 0.2) == pytest.approx(0.2, abs=5e-4)
    assert repr(found).startswith("<Equilibrium with private values")


@pytest.mark.parametrize(
    ("keys", "unused"),
    [
        ({"disclosure": "price"}, None),
        ({"disclosure": "all"}, "the losing bids"),
        ({"disclosure": "named"}, "who bid what"),
        ({"disclosure": "all", "auction": SECOND}, None),  # no news changes the last bid
    ],
)
def test_it_says_what_the_scenario_shows_and_the_bids_ignore(found, keys, unused):
    pays_own_bid = "auction" not in keys
    other = dataclasses.replace(
        found, scenario=found.scenario.vary(**keys), pays_own_bid=pays_own_bid
    )
    words = view.what_bidders_see(other)
    assert f"also shows {unused}" in words if unused else "also shows" not in words


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("bidder", 0, 0.5), "did you mean"),
        (("bidder 1", 2, 0.5), "stage must be from 0 to 1"),
        (("bidder 1", -1, 0.5), "stage must be"),
        (("bidder 1", 0, float("nan")), "value must be"),
        (("bidder 1", 1, 0.5, "0.2"), "price_before must be"),
    ],
)
def test_a_bad_question_is_refused(found, arguments, cause):
    with pytest.raises(InputError, match=cause):
        found.bid(*arguments)


def test_the_seed_fixes_the_figures_and_the_bids_fix_the_fingerprint(one_lot, found):
    again = sim.private_equilibrium(ONE_LOT)
    other_seed = sim.private_equilibrium(ONE_LOT.vary(seed=2))
    assert view.data(again) == view.data(one_lot)
    assert other_seed.revenue != one_lot.revenue

    script = one_lot.script()
    same = [again.script(), other_seed.script(), pickle.loads(pickle.dumps(script))]
    assert {fingerprint(each).digest for each in same} == {fingerprint(script).digest}
    [curves] = script.curves
    nudged = dataclasses.replace(curves, bids=curves.bids + 1e-9)
    other = dataclasses.replace(script, curves=(nudged,))
    assert fingerprint(other).digest != fingerprint(script).digest


def test_unlike_bidders_play_their_bids_and_the_markets_prices_match(monkeypatch):
    monkeypatch.setattr(solver, "_STILL", 1.5e-3)  # for speed
    rounds = {"rounds": 1500, "final_rounds": 1500, "exploitability_samples": 0}
    scenario = market([(2, uniform()), (1, uniform(0, 2))], 2, tick=0.001, **rounds)
    found = sim.private_equilibrium(scenario)
    assert found.converged
    with pytest.raises(InputError, match="unlike"):
        found.script()
    run = sim.run(found.as_scenario())
    for lot, prices in run.sales.groupby("resource")["price"]:
        assert abs(prices.mean() - found.prices[lot]) < 3 * prices.sem()
    efficiency = run.rounds["efficiency"]
    assert abs(efficiency.mean() - found.efficiency) < 3 * efficiency.sem() < 1 - found.efficiency


def test_a_script_meets_a_reserve_between_ticks_or_passes(one_lot):
    assert one_lot.bid("k0 1", 0, 0.5) is None
    run = sim.run(one_lot.as_scenario().vary(rounds=200))
    best = run.table("values").groupby("round")["value"].max()
    sold = run.sales.dropna(subset="price")["round"]
    assert list(sold) == list(best.index[best >= 0.51])


def test_a_script_resumes_a_folder_and_refuses_another_number_of_lots(one_lot, found, tmp_path):
    def stop(done, _):
        if done >= 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sim.run(one_lot.as_scenario(), tmp_path, progress=stop)
    with pytest.raises(InputError):
        sim.run(ONE_LOT.vary(solver=found.script()), tmp_path, resume=True)
    copy = pickle.loads(pickle.dumps(one_lot))
    resumed = sim.run(copy.as_scenario(), tmp_path, resume=True)
    assert resumed.sales.equals(sim.run(one_lot.as_scenario()).sales)
    with pytest.raises(InputError, match="found for 2 lots, and the market has 1"):
        sim.run(ONE_LOT.vary(solver=found.script()))


def test_the_command():
    result = command("--private", "--json", "--set", "units=1", "--set", f"auction={SECOND}")
    data = json.loads(result.stdout)
    assert data["converged"]
    assert [data["prices"]["lot"], data["revenue"]] == pytest.approx([0.5, 0.5], abs=5e-4)
    assert data["efficiency"] == pytest.approx(1)
    assert data["exploitability"] < 1e-4
    assert "--private" in command().stdout
    assert command("--private", "--round", "2").exit_code == 2


def test_bids_that_still_move_are_said_first_not_to_have_converged(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_ITERATIONS", 1)
    stopped = sim.private_equilibrium(ONE_LOT)
    assert repr(stopped).startswith("<Not converged")
    monkeypatch.setattr(sim, "private_equilibrium", lambda _: stopped)
    assert command("--private").stdout.startswith("Not converged: after 1 iteration")
    result = command("--private", "--json")
    assert result.stdout.startswith('{"converged": false')
    assert "Not converged" in result.stderr


def test_still_bids_that_fail_the_check_have_not_converged(monkeypatch):
    def overbidding(sale):
        solution = solver.solve(sale)
        [[curves]] = solution.profile
        return solution._replace(profile=[[dataclasses.replace(curves, bids=curves.bids * 1.03)]])

    monkeypatch.setattr(equilibrium, "solve", overbidding)
    words = view.finding(sim.private_equilibrium(ONE_LOT))
    assert words.startswith("Not converged: a best response may gain too much")
