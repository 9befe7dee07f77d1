import pytest

import scenarios
import sim
from policies import InputError
from sim.theory.intervals import interval
from tests.helpers import cli, cli_json

SMALL = scenarios.load("paper").vary(rounds=20, bidders=3, **{"generator.resources": 5})


def test_designs_are_paired_runs_of_the_same_markets_and_resume(tmp_path):
    names = ["first-price", "second-price+reserve=1"]
    sim.designs(SMALL, names, seeds=2, out=tmp_path, workers=1)
    done = {path: path.stat().st_mtime_ns for path in (tmp_path / "jobs").iterdir()}
    result = sim.designs(SMALL, names, seeds=3, out=tmp_path, workers=1)
    assert {path: path.stat().st_mtime_ns for path in done} == done

    markets = [SMALL.vary(seed=seed, learner="by_holdings") for seed in (1, 2, 3)]
    first = [sim.run(each).summary.revenue for each in markets]
    second = [
        sim.run(each.vary(auction="second-price", reserve=1)).summary.revenue for each in markets
    ]
    revenue = result.summary.query("measure == 'revenue'").set_index("design")
    expected = interval([after - before for before, after in zip(first, second, strict=True)])
    found = revenue.loc[names[1], ["difference", "difference_low", "difference_high"]]
    assert found.tolist() == pytest.approx(expected)
    assert revenue["mean"]["VCG"] == pytest.approx(
        sum(sim.vcg(each).revenue for each in markets) / 3
    )
    assert "Across 3 markets" in sim.report(tmp_path).read_text()


def test_a_lower_bound_is_never_called_the_lower():
    result = sim.designs(
        SMALL.vary(rounds=2), {"as is": {}, "again": {"resale": True}}, seeds=3, workers=1
    )
    row = result.summary.query("design == 'again' and measure == 'exploitability'").iloc[0]
    assert (row["lower_bound"], row["verdict"] != "lower") == (True, True)


def test_a_design_that_cannot_be_played_is_refused_or_left_out_of_the_defaults():
    grids = SMALL.vary(solver="uniform:4", rounds=2, exploitability_samples=0)
    with pytest.raises(InputError, match="design simultaneous: bidder 'b0'"):
        sim.designs(grids, ["first-price", "simultaneous"])
    with pytest.warns(UserWarning, match="left out design simultaneous"):
        result = sim.designs(grids, seeds=1, workers=1)
    assert len(result.runs) == 6
    assert "did you mean 'resale'" in cli("designs", "--designs", "resail").stderr


def test_the_command_writes_its_tables_and_plot(tmp_path):
    flags = ("--designs", "listed,reversed", "--seeds", 2, "--rounds", 6, "--workers", 1)
    data = cli_json("designs", "transport", *flags, "--out", tmp_path)
    assert {row["design"] for row in data["summary"]} == {"listed", "reversed", "VCG"}
    assert "would raise 16" in data["finding"]
    assert (tmp_path / "designs.png").exists()
