"""What a reader must know stands where it is read first."""

import seqauction as sa
from tests.helpers import cli

PAPER = sa.load("paper").vary(rounds=6, exploitability_samples=0)


def test_a_schedule_is_named_in_the_headline(tmp_path, blank_pictures):
    for learner, forced in ("settling", True), ("by_holdings", False):
        scenario = PAPER.vary(learner=learner)
        for result in sa.run(scenario), sa.sweep(scenario, 2, workers=1):
            page = sa.report(result, tmp_path / "page.html").read_text("utf-8")
            assert ("<h1>Forced by a schedule: efficiency" in page) == forced
            assert ('"finding">With convergence forced' in page) == forced


def test_the_value_of_money_is_stated_unless_it_is_one():
    for command in ["run", "--rounds", 2], ["equilibrium"], ["optimum", "--vcg"]:
        assert "money is worth 0.7 (money_value)" in cli(*command, "paper").stdout
        assert "money_value" not in cli(*command, "paper", "--set", "money_value=1").stdout
    varied = sa.sweep(PAPER, 1, {"b0.money_value": [0.5, 2]}, workers=1)
    assert "worth 0.5 to 2 (money_value)" in varied._repr_html_()


def test_a_plot_of_some_resources_says_so():
    (legend,) = sa.plots.prices(sa.run(PAPER)).legends
    assert legend.get_title().get_text() == "6 of the 10 resources."
