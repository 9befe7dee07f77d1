import json
from contextlib import nullcontext

import pytest

import sim
from policies import InputError
from sim.jobs import workers
from tests.helpers import always, bidder, cli, market

pytestmark = pytest.mark.usefixtures("blank_pictures")

ALONE = market("a", bidder("x", {"a": 9}, solver="split"), rounds=3)
NAME = "always.<locals>.<lambda>"


def test_one_sweep_takes_two_closures_of_one_function(tmp_path):
    sim.sweep(ALONE, 1, {"solver": [always(5)]}, out=tmp_path, workers=1)
    both = sim.sweep(ALONE, 1, {"solver": [always(1), always(5)]}, out=tmp_path, workers=1)
    revenue = dict(zip(both.runs["solver"], both.runs["revenue"], strict=True))
    assert (revenue, both.reused) == ({f"{NAME}(amount=1)": 1, f"{NAME}(amount=5)": 5}, 1)
    with pytest.raises(InputError, match="listed twice"):
        sim.sweep(ALONE, 1, {"solver": [always(1), always(1)]})


def test_one_comparison_takes_them_and_another_as_its_baseline():
    solvers, options = [always(1), always(5)], {"ticks": [1], "seeds": 1, "workers": 1}
    live = sim.compare(ALONE, solvers, baseline=always(2), **options).live
    rows = live.query("measure == 'utility' and switch == 'seat'")
    assert rows[["solver", "baseline", "difference"]].to_numpy().tolist() == [
        [f"{NAME}(amount=1)", f"{NAME}(amount=2)", 1],
        [f"{NAME}(amount=5)", f"{NAME}(amount=2)", -3],
    ]


def test_a_comparisons_plot_goes_with_its_tables_and_an_edited_report_stays(tmp_path):
    words = ["compare", "transport", "--solvers", "uniform:6", "--ticks", 1, "--no-live"]
    assert cli(*words, "--seeds", 1, "--workers", 1, "--out", tmp_path).exit_code == 0
    edited, other = sim.report(tmp_path), sim.report(tmp_path, tmp_path / "other.html")
    edited.write_bytes(edited.read_bytes() + b"my notes")
    sim.compare("transport", ["uniform:6"], ticks=[1], seeds=2, live=False, out=tmp_path, workers=1)
    assert (edited.exists(), other.exists(), list(tmp_path.glob("*.png"))) == (True, False, [])
    with pytest.raises(InputError, match="not a report"):
        sim.report(tmp_path)


@pytest.mark.parametrize(
    "words",
    [
        "sweep transport --rounds 3 --seeds 1",
        "designs transport --rounds 3 --seeds 1 --designs first-price,second-price",
        "compare transport --solvers uniform:6 --ticks 1 --no-live --seeds 1",
        "reproduce --experiments 1",
    ],
)
def test_every_study_says_how_many_runs_it_reused(words, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "always_isolated", nullcontext)  # spares starting a process
    command = [*words.split(), "--workers", 1, "--out", tmp_path]
    assert "were already in" not in cli(*command).stderr
    again, stored = cli(*command, "--json"), len(list(tmp_path.glob("jobs/*")))
    assert json.loads(again.stdout)["reused"] == stored > 0
    assert f"{stored} of the runs were already in" in again.stderr
