"""A report says how its results were made, and its command makes them again."""

import html
import re
import shlex
import shutil
from contextlib import nullcontext
from pathlib import Path

import pandas as pd
import pytest

import scenarios
import sim
from agents import GaussianLearner
from policies import InputError
from sim.studies.machinery.opening import open_study
from tests.helpers import FIXTURES, always, assert_same_tables, bidder, cli, market

RELEASE = FIXTURES / "release-0.1"
TIGHT = scenarios.load("tight").vary(rounds=4, bidders=3)
OWN = market("ab", bidder("it's", {"a": 9, "ab": 12}), bidder("入札", {"b": 7}), rounds=4)


@pytest.fixture(autouse=True)
def quickly(tmp_path, monkeypatch, blank_pictures):
    """In a folder of its own, with no pictures drawn and no workers started."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sim.jobs.workers.always_isolated", nullcontext)


def facts(page):
    pairs = re.findall("<dt>(.*?)</dt><dd>(?:<code.*?>)?(.*?)(?:</code>)?</dd>", page.read_text())
    return {name: html.unescape(fact) for name, fact in pairs}


def made_again(page):
    """Runs the command where there is nothing but the page."""
    assert str(Path.cwd()) not in page.read_text()
    (elsewhere := Path("elsewhere").absolute()).mkdir()
    shutil.copy(page, elsewhere)
    program, verb, *words = shlex.split(facts(page)["Command"])
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(elsewhere)
        result = cli(verb, *words, *["--workers", "1"] * (verb != "run"))
    assert (program, result.exit_code) == ("seqauction", 0), result.stderr
    return elsewhere / "again"


def assert_same_study(study, folder):
    again = open_study(folder)
    for name, table in vars(study).items():
        if isinstance(table, pd.DataFrame) and len(table):
            table = table.drop(columns=["seconds", "bytes"], errors="ignore")
            pd.testing.assert_frame_equal(
                getattr(again, name)[table.columns], table, check_exact=True
            )


@pytest.mark.parametrize(
    ("scenario", "source"),
    [
        (TIGHT.vary(seed=7), "tight --set bidders=3 --rounds 4 --seed 7 "),
        (TIGHT.vary(order="shuffled", solver="exact,split", prior={"mean": 4, "sd": 1}), "tight "),
        (TIGHT.vary(learner="gaussian:weight=0.2", resale=True, reserve=1), "tight "),
        (scenarios.load("private").vary(rounds=4, exploitability_samples=0), "private "),
        (TIGHT.vary(**{"generator.value_mean": 20}), "'my page.html' "),
        (OWN, "'my page.html' "),
    ],
)
def test_a_run_is_made_again(scenario, source):
    run = sim.run(scenario, bids_every=2)
    page = sim.report(run, "my page.html")
    assert facts(page)["Command"].startswith(f"seqauction run {source}")
    assert_same_tables(sim.open_run(made_again(page)), run)


STUDIES = {
    "sweep": lambda **keys: sim.sweep(
        TIGHT, [9, 4], {"learner": [GaussianLearner(weight=0.2), "fixed"], "resale": [True]}, **keys
    ),
    "own sweep": lambda **keys: sim.sweep(OWN, [5, 6], {"solver": [["exact", "split"]]}, **keys),
    "comparison": lambda **keys: sim.compare(
        TIGHT.vary(solver="split"), ["vg1"], points=[3], baseline="split", seeds=1, seats=1, **keys
    ),
    "designs": lambda **keys: sim.designs(OWN, ["first-price", "reserve+resale"], seeds=2, **keys),
    "scheduled designs": lambda **keys: sim.designs(
        TIGHT.vary(learner="settling"), ["reversed"], seeds=1, **keys
    ),
    "reproduction": lambda **keys: sim.reproduce(1, 3, **keys),
}


@pytest.mark.filterwarnings("ignore:the setting solver has no effect")
@pytest.mark.parametrize("kind", STUDIES)
def test_a_study_is_made_again(kind):
    study = STUDIES[kind](out="saved", workers=1)
    from_memory = facts(page := sim.report(study))
    assert page == Path("saved", "report.html").absolute()
    assert from_memory == facts(sim.report("saved"))
    assert [name.rstrip("s") for name in from_memory][:4] == [
        "Scenario",
        "Learner",
        "Seed",
        "Version",
    ]
    assert_same_study(study, made_again(page))


def test_designs_with_labels_of_ones_own_come_back_under_their_settings():
    study = sim.designs(OWN, {"plain": {}, "dear": {"reserve": 2}}, seeds=1, workers=1)
    page = sim.report(study)
    assert "labels the designs by their settings" in page.read_text()
    again = pd.read_parquet(made_again(page) / "runs.parquet")
    assert again.drop(columns="design").equals(study.runs.drop(columns="design"))


@pytest.mark.filterwarnings("ignore:.*cannot follow")
def test_a_run_in_format_1_is_made_again():
    page = sim.report(shutil.copytree(RELEASE / "stopped", "stopped"))
    assert facts(page)["Version"] == "seqauction 0.1.0, source not recorded"
    old, new = (pd.read_parquet(each / "sales") for each in (RELEASE / "stopped", made_again(page)))
    new = new[old.columns][: len(old)]
    pd.testing.assert_frame_equal(new, old, check_dtype=False, rtol=1e-11, atol=1e-12)


@pytest.mark.parametrize(
    ("kind", "learners"), [("sweep", "settling, gaussian"), ("compare", "settling")]
)
def test_a_study_in_format_1_reports_what_its_folder_records(kind, learners):
    page = sim.report(shutil.copytree(RELEASE / kind, kind))
    found = facts(page)
    assert found["Version"] == "seqauction 0.1.0, source not recorded"
    assert (found.get("Learners", found.get("Learner")), found["Seeds"]) == (learners, "1, 2")
    assert "Command" not in found
    assert "does not record the settings" in page.read_text()
    assert "forces convergence by a schedule" in page.read_text()


@pytest.mark.filterwarnings("ignore:.*another release")
def test_a_sweep_in_format_1_gets_its_command_once_it_is_repeated():
    folder, short = (
        shutil.copytree(RELEASE / "sweep", "sweep"),
        scenarios.load("tight").vary(rounds=20),
    )
    study = sim.sweep(short, 2, {"learner": ["settling", "gaussian"]}, out=folder, workers=1)
    assert study.reused == 4
    assert "--seeds 2 --vary learner=settling,gaussian" in facts(sim.report(folder))["Command"]


def test_a_file_is_named_without_its_place(tmp_path):
    sim.run(scenarios.load(RELEASE / "market.toml").vary(rounds=2), "run")
    assert facts(page := sim.report("run"))["Scenario"].startswith("based on market.toml:")
    assert str(RELEASE) not in page.read_text()


def test_python_objects_leave_no_command():
    def split(turn):  # under the name of one of ours
        return 1

    sim.run(TIGHT.vary(solver=always(1)), "run")
    sweep = sim.sweep(TIGHT, 1, {"solver": [split]}, workers=1)
    for page in sim.report("run"), sim.report(sweep):
        assert "Command" not in facts(page)
        assert re.search("No command can make .* Python", page.read_text())


def test_results_in_memory_overwrite_nothing():
    Path("report.html").write_text("mine")
    first = sim.sweep(OWN, 1, out="saved", workers=1)
    sim.sweep(OWN, 2, out="saved", workers=1)
    assert [sim.report(first), sim.report(first)] == [Path("report-2.html"), Path("report-3.html")]
    assert facts(sim.report("saved"))["Seeds"] == "1, 2"
    with pytest.raises(InputError, match="not a report"):
        sim.report(first, "report.html")
    with pytest.raises(InputError, match="not a Scenario"):
        sim.report(OWN)
    assert Path("report.html").read_text() == "mine"


def test_a_page_without_a_sound_scenario_is_refused():
    with pytest.raises(InputError, match="holds no scenario"):
        scenarios.load(sim.report(sim.run(TIGHT)))
    page = sim.report(sim.run(OWN))
    page.write_text(page.read_text().replace('scenario" content="', 'scenario" content="AAAA'))
    with pytest.raises(InputError, match="is damaged"):
        scenarios.load(page)
