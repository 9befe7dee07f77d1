"""Only what we wrote is removed, and none of that outlives the results that it shows."""

import shutil

import pandas as pd
import pytest

import scenarios
import sim
from policies import InputError
from tests.helpers import FIXTURES, bidder, market

pytestmark = pytest.mark.filterwarnings("ignore:.*another release")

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


def test_a_comparison_of_the_release_drops_its_plot_and_not_a_users(tmp_path):
    folder = shutil.copytree(RELEASE / "compare", tmp_path / "ours")
    other = shutil.copytree(RELEASE / "compare", tmp_path / "theirs")
    options = {"solvers": ["bends:6"], "ticks": [1], "seeds": 1, "seats": 2, "workers": 1}
    (other / "loss-against-time.png").write_text("mine")
    with pytest.raises(InputError, match=r"would overwrite loss-against-time\.png,"):
        sim.compare(SHORT, out=other, **options)
    sim.plots.loss_against_time(sim.compare(SHORT, live=False, **options)).savefig(
        folder / "loss-against-time.png"
    )
    with pytest.warns(UserWarning, match="another release"):
        sim.compare(SHORT, out=folder, **options)
    assert not (folder / "loss-against-time.png").exists()
    assert names(folder / "jobs") == names(other / "jobs")
