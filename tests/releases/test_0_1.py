"""What the first release promised, against fixtures that it wrote."""

import json
import runpy
import shutil
from functools import reduce

import pandas as pd
import pytest

import scenarios
import sim
from tests.helpers import FIXTURES, TABLES, run_examples

RELEASE = FIXTURES / "release-0.1"
MAKER = runpy.run_path(str(RELEASE / "make.py"))
CASES = dict(MAKER["cases"]())
SHORT = scenarios.load("tight").vary(rounds=20)


def assert_same_values(new, old):
    # Libraries for erfc and dot products may differ in the last digit between machines.
    pd.testing.assert_frame_equal(new[old.columns], old, check_dtype=False, rtol=1e-11, atol=1e-12)


def assert_released_tables(run, case):
    for name in TABLES:
        old = pd.read_parquet(RELEASE / f"{name}.parquet").query("case == @case")
        assert_same_values(run.table(name), old.drop(columns="case").reset_index(drop=True))


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_its_released_tables(case):
    assert_released_tables(sim.run(CASES[case]), case)


def test_a_stopped_run_opens_reports_and_resumes_as_it_began(tmp_path):
    folder = shutil.copytree(RELEASE / "stopped", tmp_path / "run")
    assert sim.open_run(folder).played == 13
    assert "13 of 24 rounds" in sim.report(folder).read_text()
    resumed = sim.run(RELEASE / "market.toml", folder, resume=True)
    assert_released_tables(resumed, "whole")
    assert pd.read_parquet(folder / "sales").equals(resumed.sales)
    assert sim.explain(sim.open_run(folder), 20, "fickle").bids.equals(
        resumed.table("bids", 20, 20)
    )


@pytest.mark.parametrize(("kind", "words"), [("sweep", "gaussian"), ("compare", "bends:6")])
def test_a_study_folder_reports(tmp_path, kind, words):
    folder = shutil.copytree(RELEASE / kind, tmp_path / kind)
    assert words in sim.report(folder).read_text()


@pytest.mark.filterwarnings("ignore:.*another release")
def test_a_sweep_gives_its_released_values_and_its_folder_extends(tmp_path):
    vary = {"learner": ["settling", "gaussian"]}
    old = pd.read_parquet(RELEASE / "sweep" / "runs.parquet")
    assert_same_values(sim.sweep(SHORT, 2, vary, workers=1).runs, old)
    folder = shutil.copytree(RELEASE / "sweep", tmp_path / "sweep")
    longer = sim.sweep(SHORT, 3, vary, out=folder, workers=1)
    assert (longer.reused, len(longer.runs)) == (4, 6)
    assert_same_values(longer.runs.query("seed < 3").reset_index(drop=True), old)


def test_a_comparison_gives_its_released_values():
    new = sim.compare(SHORT, ["bends:6", "split"], ticks=[1], seeds=2, seats=2, workers=1)
    for name in "markets", "problems":
        old = pd.read_parquet(RELEASE / "compare" / f"{name}.parquet")
        timings = ["seconds", "bytes"]
        assert_same_values(getattr(new, name), old.drop(columns=timings, errors="ignore"))


def test_public_names_keep_their_arguments_and_attributes():
    for path, old in json.loads((RELEASE / "names.json").read_text()).items():
        package, *steps = path.split(".")
        thing = reduce(getattr, steps, MAKER["PACKAGES"][package])
        missing = set(old["arguments"]) - set(MAKER["surface"](thing)["arguments"])
        has = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
        missing |= set(old["attributes"]) - has
        assert not missing, path


@pytest.mark.parametrize("page", sorted((RELEASE / "manual").iterdir()), ids=lambda p: p.stem)
def test_the_released_manual_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_examples(page, tmp_path) > 0
