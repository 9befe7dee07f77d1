"""Only what we wrote is removed, and none of that outlives the results that it shows."""

import shutil

import pandas as pd
import pytest
from matplotlib.figure import Figure

import scenarios
import sim
from policies import InputError
from sim.storage.derived import DerivedFiles
from tests.helpers import FIXTURES, bidder, cli, market

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*another release"),
    pytest.mark.usefixtures("blank_pictures"),
]

RELEASE = FIXTURES / "release-0.1"
SMALL = market("a", bidder("x", {"a": 9}, solver="split"), rounds=3)
SHORT = scenarios.load("tight").vary(rounds=20)
REPORT = '<!doctype html><meta name="generator" content="seqauction">'
THEIRS = [
    *("sales/notes.txt", "sales/2024.csv", "sales/2024.parquet", "sales/.notes.draft"),
    *("rounds/2024.parquet", "rounds/20240131.parquet", "bids/analysis/fig.py"),
    *("checkpoint/notes.json", "checkpoint/2024.json", "report.html", "csv/sales.csv"),
]


@pytest.fixture
def stopped(tmp_path):
    return shutil.copytree(RELEASE / "stopped", tmp_path / "run")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("how", ["resume", "overwrite"])
def test_a_users_files_stay_and_are_not_read(stopped, how):
    for name in THEIRS:
        (stopped / name).parent.mkdir(exist_ok=True)
        (stopped / name).write_text("mine")
    assert sim.open_run(stopped).played == 13
    assert sim.run(RELEASE / "market.toml", stopped, **{how: True}).played == 24
    assert {(stopped / name).read_text() for name in THEIRS} == {"mine"}


@pytest.mark.parametrize("how", ["resume", "overwrite"])
@pytest.mark.parametrize("by_the_release", [False, True])
def test_our_export_and_report_go_with_the_results(stopped, how, by_the_release):
    sim.export_csv(sim.open_run(stopped), stopped / "csv")
    (stopped / "report.html").write_text(REPORT)
    if by_the_release:
        (stopped / ".written.json").unlink()
    with (stopped / "csv" / "bids.csv").open("a") as file:
        file.write("my total\n")
    sim.run(RELEASE / "market.toml", stopped, **{how: True})
    assert names(stopped / "csv") == ["bids.csv"]
    assert not (stopped / "report.html").exists()


def test_an_export_stays_while_it_is_true_or_is_elsewhere(tmp_path):
    run = sim.run(SMALL, folder := tmp_path / "run")
    inside, outside = (sim.export_csv(run, place / "tables") for place in (folder, tmp_path))
    sim.run(SMALL, folder, resume=True)
    assert all(path.exists() for path in inside)
    sim.run(SMALL.vary(rounds=2), folder, overwrite=True)
    assert all(path.exists() for path in outside)
    assert names(folder / "tables") == []
    assert len(pd.read_parquet(folder / "sales")) == 2


def test_an_extended_sweep_drops_its_report(tmp_path):
    sim.sweep(SMALL, 1, out=tmp_path, workers=1)
    (tmp_path / "report.html").write_text(REPORT)
    for seeds, kept in (1, True), (2, False):
        sim.sweep(SMALL, seeds, out=tmp_path, workers=1)
        assert (tmp_path / "report.html").exists() == kept


@pytest.mark.parametrize("name", ["summary.csv", "runs.parquet"])
@pytest.mark.parametrize("by_the_release", [False, True])
def test_a_users_file_under_a_tables_name_stops_a_sweep_before_its_work(
    tmp_path, name, by_the_release
):
    folder, scenario = tmp_path / "sweep", SHORT if by_the_release else SMALL
    if by_the_release:
        shutil.copytree(RELEASE / "sweep", folder)
    else:
        sim.sweep(scenario, 1, out=folder, workers=1)
    pd.DataFrame({"mine": [1]}).to_parquet(folder / name)
    mine, jobs = (folder / name).read_bytes(), names(folder / "jobs")
    with pytest.raises(InputError, match=f"would overwrite .*{name}"):
        sim.sweep(scenario, 3, out=folder, workers=1)
    assert ((folder / name).read_bytes(), names(folder / "jobs")) == (mine, jobs)


def test_a_comparison_of_the_release_sets_aside_its_plot_and_not_a_users(tmp_path):
    folder = shutil.copytree(RELEASE / "compare", tmp_path / "ours")
    other = shutil.copytree(RELEASE / "compare", tmp_path / "theirs")
    options = {"solvers": ["bends:6"], "ticks": [1], "seeds": 1, "seats": 2, "workers": 1}
    (other / "loss-against-time.png").write_text("mine")
    with pytest.raises(InputError, match=r"would overwrite loss-against-time\.png,"):
        sim.compare(SHORT, out=other, **options)
    Figure((8, 4), dpi=150).savefig(folder / "loss-against-time.png")  # as the release drew it
    with pytest.warns(UserWarning, match="another release"):
        sim.compare(SHORT, out=folder, **options)
    assert [path.name for path in folder.glob("*.png")] == ["loss-against-time-earlier-1.png"]
    assert len(set(names(folder / "jobs")) - set(names(other / "jobs"))) == 1  # for `learned`


@pytest.mark.parametrize("in_memory", [False, True])
def test_a_report_is_replaced_anywhere_until_it_is_edited(tmp_path, in_memory, caplog):
    run = sim.run(SMALL, None if in_memory else tmp_path / "run")
    page = sim.report(run, tmp_path / "page.html").rename(tmp_path / "moved.html")
    sim.report(run, page)
    assert caplog.messages == [f"Replaced the earlier report {page}."]
    page.write_bytes(edited := page.read_bytes().replace(b"<h1>", b"<h1>Mine: "))
    with pytest.raises(InputError, match="not a report as we wrote it"):
        sim.report(run, page)
    assert page.read_bytes() == edited


def test_a_report_of_an_earlier_release_is_never_lost(stopped, tmp_path):
    for page in stopped / "report.html", tmp_path / "page.html":
        page.write_text(REPORT + "my notes")
    with pytest.raises(InputError, match="not a report as we wrote it"):
        sim.report(stopped, tmp_path / "page.html")
    sim.report(stopped)
    assert (stopped / "report-earlier-1.html").read_text() == REPORT + "my notes"


def test_a_file_that_appears_while_ours_is_written_stays(tmp_path):
    path = tmp_path / "plot.png"
    with pytest.raises(InputError, match=r"plot\.png"), DerivedFiles(tmp_path).writing(path):
        path.write_text("mine")
    assert (names(tmp_path), path.read_text()) == (["plot.png"], "mine")


def test_commands_say_what_they_remove(tmp_path):
    run = ["run", "tight", "--rounds", 3, "--out", tmp_path / "run", "--overwrite"]
    assert "Removed" not in cli(*run).stderr
    cli("export", tmp_path / "run")
    told = cli(*run).stderr
    assert "csv/bids.csv" in told
    assert f"Removed the earlier run in {tmp_path / 'run'}, of 3 rounds." in told
    sweep = ["sweep", "tight", "--rounds", 3, "--workers", 1, "--out", tmp_path / "sweep"]
    sim.sweep(scenarios.load("tight").vary(rounds=3), 2, out=tmp_path / "sweep", workers=1)
    assert "Removed" not in cli(*sweep, "--seeds", 2).stderr
    assert "summary.csv" in cli(*sweep, "--seeds", 1).stderr


def test_a_resume_says_what_it_removes(stopped, caplog):
    sim.export_csv(sim.open_run(stopped), stopped / "csv")
    sim.run(RELEASE / "market.toml", stopped, resume=True)
    (told,) = caplog.messages
    assert told.startswith("Removed")
    assert "csv/sales.csv" in told


def test_another_programs_run_json_gets_no_advice_to_overwrite(tmp_path):
    (tmp_path / "run.json").write_text("{}")
    with pytest.raises(InputError) as refusal:
        sim.run(SMALL, tmp_path)
    assert "--overwrite" not in str(refusal.value)
