"""The proven bound, shares of surplus, learned beliefs, varied settings and the advice."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import seqauction as sa
from sim.studies.machinery.study import tables_of
from tests.helpers import cli, cli_json

SHORT = sa.load("tight").vary(rounds=4, bidders=2, learner="by_holdings")
QUICK = {"ticks": [0.25], "seeds": 2, "live": False, "workers": 1}
BUDGETS = [6, 12]


def true_loss(solver, problem, beliefs):
    best = sa.Exact().solve(problem, beliefs).value()
    return best - sa.evaluate(solver.solve(problem, beliefs), beliefs).value()


@pytest.fixture(scope="module")
def varied():
    keys = QUICK | {"live": True, "vary": {"endowment": BUDGETS}}
    return sa.compare(SHORT, ["uniform:3", "bends:4", "split"], **keys)


def test_a_loss_is_a_share_of_the_gain_over_staying_out(varied):
    bidders = [SHORT.vary(seed=seed).problem(name) for seed in (1, 2) for name in ("b0", "b1")]
    surplus = np.mean([sa.Exact().solve(*each).value() - 0.7 * 12 for each in bidders])
    loss = np.mean([true_loss(sa.Uniform(3), *each) for each in bidders])
    (row,) = varied.fixed.query("endowment == 12 and solver == 'uniform:3'").to_dict("records")
    assert (row["surplus"], row["loss_share"]) == pytest.approx((surplus, loss / surplus))
    assert (varied.problems["certified_loss"] >= varied.problems["loss"] - 1e-9).all()
    assert loss <= row["certified_loss"] + 1e-9 < row["loss_bound"] / 20


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
def test_learned_is_the_loss_on_the_beliefs_that_a_market_has_come_to(auction):
    scenario, losses = SHORT.vary(auction=auction), []
    market = sa.Market(scenario)
    for _ in range(scenario.rounds):
        market.step()
        losses += [true_loss(sa.Uniform(3), each.problem, each.beliefs) for each in market.bidders]
    found = sa.compare(scenario, ["uniform:3"], **QUICK | {"seeds": 1})
    assert found.learned["loss"].tolist() == pytest.approx([0, np.mean(losses)])
    assert found.learned["loss"][1] != pytest.approx(found.fixed["loss"][1])


def test_ten_markets_tell_two_grids_apart():
    found = sa.compare("tight", ["uniform:6", "bends:6"], **QUICK | {"seeds": 10, "ticks": [4]})
    learned = found.learned.set_index("solver")
    assert learned.loc["bends:6", "loss_high"] < learned.loc["uniform:6", "loss_low"]


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--learner", "by_price"], "with by_price, a grid solver cannot plan with beliefs that"),
        (["--baseline", "split"], "the baseline split has no beliefs"),
    ],
)
def test_beliefs_that_no_grid_can_use_are_left_out_with_the_reason(flags, reason, tmp_path):
    words = "--solvers", "vg1:3", "--ticks", 1, "--seeds", 1, "--no-live", "--workers", 1
    found = cli_json("compare", *words, *flags, "--out", tmp_path)
    assert (found["learned"], found["failures"]) == ([], [])
    assert reason in found["finding"]
    assert reason in sa.open_study(tmp_path)._repr_html_()


def test_a_varied_comparison_is_those_of_its_settings(varied):
    alone = sa.compare(
        SHORT.vary(endowment=6), ["uniform:3", "bends:4", "split"], **QUICK | {"live": True}
    )
    for name, table in tables_of(alone).items():
        if name != "failures":
            part = getattr(varied, name).query("endowment == 6").reset_index(drop=True)
            untimed = table.columns.drop(["seconds", "bytes"], errors="ignore")
            pd.testing.assert_frame_equal(part[untimed], table[untimed])
    with pytest.raises(sa.InputError, match="tick: to compare several, give ticks"):
        sa.compare(SHORT, vary={"tick": [1, 2]})


def test_the_figure_of_effects_draws_each_solvers_share(varied):
    for measure, table in ("loss_share", varied.fixed), ("learned_loss_share", varied.learned):
        (axes,) = sa.plots.effects(varied, measure).axes
        assert axes.get_xlabel() == "endowment"
        drawn = [line.get_ydata() for line in axes.lines if len(line.get_ydata())]
        shares = table.pivot(index="solver", columns="endowment", values="loss_share")
        assert drawn == pytest.approx(shares.loc[["uniform:3", "bends:4"]].to_numpy())


def test_a_script_neither_sets_the_scale_nor_hides_among_the_grids(varied):
    axes = sa.plots.differences(varied).axes[0]
    grids = varied.live.query("measure == 'utility' and solver != 'split'")
    assert axes.get_xlim()[1] <= 1.2 * grids[["difference", "low", "high"]].abs().max().max()
    assert all(f"split at endowment={budget}" in varied._repr_html_() for budget in BUDGETS)


@pytest.mark.parametrize(
    ("exact_ms", "shares", "advice"),
    [
        # The fast grid takes 2 ms, and the slow one 3. Those are at 100 and at 1,100 levels.
        ((1, 11), (0.009, 0), r"use exact.* From about 200 levels on, fast is faster.* 0.9% of"),
        ((1, 11), (0.02, 0.001), r"use exact.* From about 300 levels on, slow is faster.* 0.1% of"),
        ((1, 11), (0.05, 0.03), r"From about 300 levels on, slow is faster, and costs 3% of"),
        ((1, 1.5), (0, 0), r"use exact.* fast was no faster up to 1,100 levels"),
        ((8, 80), (0.002, 0), r"or else fast, which is 4 times as fast and costs 0.2% of"),
    ],
)
def test_the_advice_follows_the_times_and_the_losses(exact_ms, shares, advice, varied):
    fixed = pd.DataFrame(
        {
            "solver": ["exact", "fast", "slow"] * 2,
            "tick": [1] * 3 + [0.1] * 3,
            "levels": [100] * 3 + [1100] * 3,
            "seconds": np.array([exact_ms[0], 2, 3, exact_ms[1], 2, 3]) / 1000,
            "loss_share": 0.0,
        }
    )
    learned = pd.DataFrame({"solver": ["fast", "slow"], "loss_share": shares})
    problems = varied.problems.drop(columns="endowment")
    assert re.search(
        advice, replace(varied, fixed=fixed, learned=learned, problems=problems).advice
    )


def test_the_command_varies_a_setting_draws_it_and_ends_with_the_advice(tmp_path, blank_pictures):
    words = "compare", "--solvers", "uniform:3", "--ticks", 1, "--seeds", 2, "--rounds", 2
    words += "--no-live", "--vary", "endowment=6,12", "--workers", 1, "--out", tmp_path
    found = cli_json(*words)
    assert [row["endowment"] for row in found["learned"]] == [6, 6, 12, 12]
    assert (tmp_path / "loss-against-settings.png").exists()
    printed = cli(*words).stdout
    assert (
        printed.index("is proven to cost")
        < printed.index("On learned")
        < printed.index(found["advice"])
    )
    assert "--vary endowment=6,12" in sa.report(tmp_path).read_text("utf-8")


def test_solve_leads_with_the_proven_loss():
    words = "solve", "tight", "--solver", "uniform:3", "--seed", 2
    problem, priors = sa.load("tight").vary(seed=2).problem()
    found, loss = cli_json(*words), true_loss(sa.Uniform(3), problem, priors)
    assert 0 < loss == pytest.approx(found["certified_loss"])
    share = 100 * loss / (sa.Exact().solve(problem, priors).value() - 0.7 * 12)
    second_line = cli(*words).stdout.splitlines()[1]
    assert share <= float(re.search(r"at most ([\d.]+)%", second_line)[1]) < 1.1 * share
    assert cli_json("solve", "tight", "--tick", 0.001)["certified_loss"] == 0
    second_price = *words, "--set", "auction=second-price"
    assert cli_json(*second_price)["certified_loss"] is None
    assert "not certified under a second price" in cli(*second_price).stdout
