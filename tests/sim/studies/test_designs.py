import sys

import pytest

import scenarios
import sim
from policies import InputError
from sim.studies.machinery.jobs import Work
from sim.studies.machinery.yardstick import vcg_labels
from sim.theory.intervals import interval
from sim.views.kinds.designs import finding
from tests.helpers import FIXTURES, always, bidder, cli, cli_json, market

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
    assert len(result.runs) == 7  # five designs, and VCG with and without the reserve
    assert "did you mean 'resale'" in cli("designs", "--designs", "resail").stderr


def test_the_command_writes_its_tables_and_plot(tmp_path):
    flags = ("--designs", "listed,reversed", "--seeds", 2, "--rounds", 6, "--workers", 1)
    data = cli_json("designs", "transport", *flags, "--out", tmp_path)
    assert {row["design"] for row in data["summary"]} == {"listed", "reversed", "VCG"}
    assert "would raise 16" in data["finding"]
    assert (tmp_path / "designs.png").exists()


ONE_LOT = market(
    "a", bidder("A", {"a": 12}), bidder("B", {"a": 1}), bidder("C", {"a": 5}), tick=1, rounds=4
).vary(money_value=1)


def test_each_design_stands_beside_the_vcg_of_its_own_market():
    names = ["bidders=2", "bidders=2+second-price", "reserve=9", "reversed"]
    result = sim.designs(ONE_LOT, names, seeds=1, workers=1)
    revenue = result.summary.query("measure == 'revenue'").set_index("design")
    labels = ["VCG (bidders=2)", "VCG (bidders=2)", "VCG (reserve=9)", "VCG"]
    assert revenue["vcg"][names].tolist() == labels
    assert revenue["mean"][labels].tolist() == [1, 1, 9, 5]  # the second value, or the reserve
    assert "; and 9 in the market of reserve=9; and 5 in the market of reversed." in finding(result)


@pytest.mark.parametrize("name", ["paper", "transport"])
def test_a_design_has_its_own_vcg_only_if_that_could_differ(name):
    base = scenarios.load(name)
    same = {"auction": "second-price", "resale": True, "order": "shuffled", "disclosure": "all"}
    same |= {"tick": 0.5, "endowment": 3, "learner": "fixed", "solver": "bends:4", "rounds": 9}
    other = {"bidders": 2, "reserve": 1, "money_value": 0.5, "redraw": "uniform:low=0:high=2"}
    labels = vcg_labels(base, {k: base.vary(**{k: value}) for k, value in (same | other).items()})
    assert labels == dict.fromkeys(same, "VCG") | {key: f"VCG ({key})" for key in other}
    assert sim.vcg(base.vary(**same)).revenue == pytest.approx(sim.vcg(base).revenue)
    redrawn = base.vary(redraw=other["redraw"])
    assert vcg_labels(redrawn, {"short": redrawn.vary(rounds=9)}) == {"short": "VCG (short)"}


def test_a_stored_vcg_that_ignored_the_reserve_is_not_reused(tmp_path, monkeypatch):
    def released(_):
        return Work("_under_vcg", lambda _: {"measures": {"revenue": 5.0, "optimum_proven": True}})

    def study():
        return sim.designs(ONE_LOT.vary(reserve=9), ["listed"], seeds=1, out=tmp_path, workers=1)

    with monkeypatch.context() as patch:
        patch.setattr(sys.modules["sim.studies.designs"], "vcg_work", released)
        assert study().runs["revenue"].iloc[-1] == 5
    again = study()
    assert (again.reused, again.runs["revenue"].iloc[-1]) == (1, 9)


def test_a_difference_that_is_the_same_in_every_seed_is_given_as_this_one_markets():
    result = sim.designs(ONE_LOT.vary(ties="first"), ["listed", "reserve=15"], seeds=3, workers=1)
    row = result.summary.query("design == 'reserve=15' and measure == 'efficiency'").iloc[0]
    assert (row["mean"], row["verdict"]) == (0, "lower in every seed")
    assert row[["low", "high", "difference_low", "difference_high"]].isna().all()
    words = finding(result)
    assert words.startswith("Across 3 seeds of one market,")
    fall = f"lower by {-100 * row['difference']:.3g} pp under reserve=15"
    assert f"efficiency was {fall} (the same in every seed of this one market)" in words
    assert "markets" not in words + repr(result) + result._repr_html_().replace(".markets", "")


def test_a_tie_for_the_highest_efficiency_is_called_one():
    alone = market("a", bidder("x", {"a": 5}, solver=always(2)), rounds=1)
    tied = sim.designs(alone, ["listed", "reserve=1"], seeds=1, workers=1)
    assert "jointly highest under listed" in repr(tied)
    ahead = sim.designs(alone, ["listed", "reserve=3"], seeds=1, workers=1)
    assert "was highest under listed" in repr(ahead)


@pytest.mark.parametrize(
    ("named", "baseline"),
    [(None, "second-price"), (["first-price", "resale", "reversed"], "first-price")],
)
def test_a_design_differs_from_the_baseline_only_as_its_label_says(named, baseline):
    one_lot = scenarios.load(FIXTURES / "cases" / "second-price-designs.toml")
    result = sim.designs(one_lot.vary(rounds=12), named, seeds=2, workers=1)
    assert result.baseline == baseline
    rows = result.summary.query("measure in ('efficiency', 'revenue')")
    idle = rows[rows["design"].isin(["resale", "reversed"])]
    assert idle["difference"].tolist() == [0, 0, 0, 0]
    assert len(set(result.runs["design"]) & {"first-price", "second-price"}) == 2 - bool(named)


def test_the_default_designs_each_change_something():
    market = SMALL.vary(rounds=1, resale=True, order="reversed", exploitability_samples=0)
    with pytest.warns(UserWarning, match="left out design simultaneous"):
        labels = set(sim.designs(market, seeds=1, workers=1).runs["design"])
    assert {"first-price", "second-price", "resale=false", "listed"} < labels
