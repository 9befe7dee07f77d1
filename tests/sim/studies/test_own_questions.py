"""Sweeps over a user's own markets and measures."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel

import seqauction as sa
from sim.studies.machinery.study import tables_of
from tests.helpers import always, bidder, cli, cli_json, market

SHORT = sa.load("paper").vary(rounds=12, learner="gaussian", exploitability_samples=0)
CROSSED = {"bidders": [2, 3, 4], "reserve": [0, 2]}


def unsold(run):
    return run.sales["winner"].isna().mean()


def bids_made(run):
    return len(run.bids)


def pair(seed, rival, surcharge=0):
    """The revenue is known: the rival's bid and the surcharge, and a tenth of the seed."""
    keen = bidder("keen", {"a": 50}, 50, solver=always(rival + surcharge + seed / 10))
    return market(
        "a", keen, bidder("rival", {"a": 9}, solver=always(rival - 1)), tick=0.1, rounds=2
    )


@pytest.fixture(scope="module")
def crossed():
    own = {"unsold": unsold, "bids made": bids_made, "sold out": lambda run: unsold(run) == 0}
    return sa.sweep(SHORT, 6, CROSSED, measures=own, measure="unsold", workers=1)


def test_a_measure_of_ones_own_is_a_column_with_an_interval_and_a_pairing(crossed):
    alone = {
        reserve: [sa.run(SHORT.vary(seed=seed, bidders=3, reserve=reserve)) for seed in range(1, 7)]
        for reserve in (0, 2)
    }
    before, after = ([bids_made(run) for run in runs] for runs in alone.values())
    pick = "bidders == 3 and reserve == 2"
    assert crossed.runs.query(pick)["bids made"].tolist() == after
    (row,) = crossed.summary.query(pick).to_dict("records")
    assert row["bids made_high"] == pytest.approx(
        np.mean(after) + 2.570582 * pd.Series(after).sem()
    )
    found = crossed.changes.query(f"{pick} and setting == 'reserve' and measure == 'bids made'")
    ends = found[["difference_low", "difference_high"]].to_numpy().ravel()
    assert ends == pytest.approx(ttest_rel(after, before).confidence_interval())
    prices = crossed.prices.query(f"{pick} and seed == 1").set_index("resource")["price"]
    assert prices.equals(pd.Series(alone[2][0].summary.prices, dtype=float))
    assert crossed.runs["sold out"].dtype == "boolean"
    assert r"bidders & reserve & unsold & bids made & sold out \\" in crossed.to_latex("unsold")


def test_a_settings_effect_is_paired_by_seed_and_averaged_over_the_others(crossed):
    by_seed = crossed.runs.pivot_table("unsold", "seed", "bidders")
    test = ttest_rel(by_seed[4], by_seed[2])
    cell = crossed.to_frame("effect").set_index("from").loc["2 to 4", "unsold"]
    mean, margin = map(float, cell.split(" ± "))
    assert (mean - margin, mean + margin) == pytest.approx(test.confidence_interval(), abs=0.011)


def test_the_figure_of_effects_draws_the_summary(crossed):
    figure = sa.plots.effects(crossed, "unsold", x="bidders", col="reserve")
    assert [axes.get_title("left") for axes in figure.axes] == ["reserve: 0", "reserve: 2"]
    rows, axes = crossed.summary.query("reserve == 2"), figure.axes[1]
    drawn = np.c_[rows["bidders"], rows["unsold"]]
    assert axes.lines[-1].get_xydata() == pytest.approx(drawn)
    ends = np.array(axes.collections[0].get_segments())[:, :, 1]
    assert ends == pytest.approx(rows[["unsold_low", "unsold_high"]].to_numpy())
    assert sa.plots.effects(crossed).axes[0].get_ylabel() == "unsold"
    for wrong, words in (
        ({"measure": "unsld"}, "mean 'unsold'"),
        ({"hue": "bider"}, "mean 'bidders'"),
    ):
        with pytest.raises(sa.InputError, match=words):
            sa.plots.effects(crossed, **wrong)


def test_crossed_curves_go_into_panels_unless_the_axes_are_given(crossed):
    figure = sa.plots.efficiency(crossed)
    assert [len(axes.collections) for axes in figure.axes] == [3, 3]
    own = sa.plots.efficiency(crossed, ax=type(figure)().add_subplot())
    assert [len(axes.collections) for axes in own.axes] == [6]


def test_a_crossed_report_opens_with_each_settings_effect(crossed, tmp_path):
    page = sa.report(crossed, tmp_path / "page.html").read_text("utf-8")
    assert "<h1>Unsold changed with bidders" in page
    assert page.index("Unsold against the settings") < page.index("Round by round")
    assert page.index("Each setting&#39;s effect") < page.index("Per round, over each")


def test_a_table_has_one_way_of_writing_intervals_and_no_rows_that_repeat(crossed):
    for table in "Per round", "Speed", "unsold":
        text = crossed.to_frame(table).to_string()
        assert not ("±" in text and "(" in text)
    study = sa.sweep(SHORT, 2, {"learner": ["fixed", "gaussian"], "bidders": [2, 3]}, workers=1)
    assert study.to_frame("equilibrium")["bidders"].tolist() == ["2", "3"]


def test_editing_a_measure_makes_stored_runs_stale_and_the_folder_opens_without_it(tmp_path):
    def above(limit):
        return {"dear": lambda run: (run.sales["price"] > limit).sum()}

    first, same, edited = (
        sa.sweep(SHORT, 2, measures=above(limit), out=tmp_path, workers=2) for limit in (3, 3, 5)
    )
    assert (same.reused, edited.reused) == (2, 0)
    assert (edited.runs["dear"] < first.runs["dear"]).all()
    opened = sa.open_study(tmp_path)
    for name, table in tables_of(edited).items():
        assert getattr(opened, name).equals(table) or table.empty
    assert opened.to_latex() == edited.to_latex()


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda run: 1 / 0, "ZeroDivisionError"),
        (lambda run: None, "must return one finite number.*got None"),
        (lambda run: np.nan, "must return one finite number.*got nan"),
        (lambda run: run.rounds["revenue"], "must return one finite number.*got Series"),
    ],
)
def test_a_measure_that_fails_is_named_with_its_run(fault, cause):
    own = {"odd": lambda run: fault(run) if run.scenario.seed == 2 else 1}
    with pytest.warns(UserWarning, match=f"the measure 'odd': {cause}.*seed=2"):
        study = sa.sweep(SHORT, 3, measures=own, workers=1)
    assert study.failures["seed"].tolist() == [2]
    assert study.runs["odd"].isna().tolist() == [False, True, False]
    assert study.runs["revenue"].notna().all()
    with pytest.raises(sa.InputError, match=f"'odd' has a value in no run.*seed=2.*{cause}"):
        sa.sweep(SHORT, [2], measures=own, workers=1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"measures": {"revenue": unsold}}, "'revenue' is the name of a column"),
        ({"measures": {"reserve": unsold}, "vary": {"reserve": [1]}}, "name of a column"),
        ({"measures": {"x": unsold, "x_low": unsold}}, "'x_low' is the name of a column"),
        ({"measures": {"x": 3}}, "a function of a Run"),
        ({"measure": "speed"}, "unknown measure 'speed'"),
        ({"scenario": []}, "at least one"),
        ({"scenario": ["paper", "paper"]}, "listed twice"),
        ({"scenario": lambda seed: None}, "seed=1: <lambda> must return a Scenario"),
        ({"scenario": pair, "vary": {"rival": [2], "surchage": [1]}}, "unknown setting 'surchage'"),
        ({"scenario": pair}, "pair cannot be called.*'rival'"),
    ],
)
def test_a_bad_question_is_refused_before_any_folder_is_made(keys, message, tmp_path):
    with pytest.raises(sa.InputError, match=message):
        sa.sweep(**{"scenario": SHORT, "seeds": 1} | keys, out=tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_a_function_gets_the_keys_that_it_names_and_may_be_edited(tmp_path):
    vary = {"rival": [2, 5], "auction": ["first-price", "second-price"]}
    study = sa.sweep(pair, 2, vary, out=tmp_path, workers=1)
    assert study.runs["revenue"].tolist() == pytest.approx([2.1, 2.2, 1, 1, 5.1, 5.2, 4, 4])

    def edited(seed, **settings):
        return pair(seed, surcharge=settings["rival"] == 2, **settings)

    again = sa.sweep(edited, 2, vary, out=tmp_path, workers=1)
    assert again.reused == 4
    assert again.runs["revenue"].tolist() == pytest.approx([3.1, 3.2, 1, 1, 5.1, 5.2, 4, 4])
    assert "<dd>edited</dd>" in sa.report(tmp_path).read_text("utf-8")
    with pytest.raises(sa.InputError, match="different scenario"):
        sa.sweep(SHORT, 1, out=tmp_path)


def test_the_command_takes_several_files_and_a_measure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, value in ("a", 5), ("b", 9):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "bids.csv").write_text(
            f"bidder,bundle,value\nx,van,{value}\ny,van,3\n"
        )
    words = "sweep", "a/bids.csv", "b/bids.csv", "transport", "--seeds", 2, "--rounds", 6
    words += "--workers", 1, "--out", "out", "--measure", "settled_round"
    summary = cli_json(*words)["summary"]
    assert [row["scenario"] for row in summary] == ["a/bids.csv", "b/bids.csv", "transport"]
    assert sa.open_study("out").runs["optimal_welfare"].tolist() == [5, 5, 9, 9, 28, 28]
    assert "no difference in settled round" in cli(*words).stdout


def test_a_round_that_never_came_is_never_left_out_of_what_is_printed():
    def settles_if_the_seed_is_one(seed):
        fickle = bidder("f", {"a": 4}, solver=lambda turn: 3 * (seed > 1) * (turn.round % 2))
        return market("a", bidder("x", {"a": 10}, solver=always(2)), fickle)

    study = sa.sweep(settles_if_the_seed_is_one, 3, measure="settled_round", workers=1)
    assert study.to_frame("settled round").iloc[0].tolist() == ["never"]
    assert study.to_frame("speed").iloc[0].tolist()[:2] == ["33% (6% to 79%)", "never"]
    assert study.summary[["rounds_to_target", "settled_round_median"]].eq(np.inf).all(axis=None)


def test_a_folder_that_holds_no_study_is_named(tmp_path):
    sa.run(SHORT.vary(rounds=1), tmp_path / "run")
    for name, cause in ("run", "use open_run"), ("none", "no such folder"), (".", "holds no"):
        with pytest.raises(sa.InputError, match=cause):
            sa.open_study(tmp_path / name)
