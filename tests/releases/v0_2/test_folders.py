"""Folders that release 0.2 wrote open, report and resume, and their jobs are not done again."""

import json
import shutil
import sys
from contextlib import nullcontext

import pandas as pd
import pytest

import seqauction as sa
from tests.releases import frozen
from tests.releases.v0_2 import folders, own
from tests.releases.v0_2.figures import STUDIES, TABLES, tables
from tests.releases.v0_2.markets import MARKETS, market
from tests.releases.v0_2.release import RELEASE

# Any change to the source counts as another release. Every other warning is still an error.
pytestmark = pytest.mark.filterwarnings("ignore:.*came from another release")

FINGERPRINTS = RELEASE.read("fingerprints")

same_python = pytest.mark.skipif(
    list(sys.version_info[:2]) != FINGERPRINTS["python"],
    reason="fingerprints cover bytecode, which differs between versions of Python",
)


def with_marks(names):
    return [pytest.param(n, marks=same_python) if n.startswith("own") else n for n in names]


@pytest.fixture
def copy_of(tmp_path):
    return lambda name: shutil.copytree(RELEASE.folder / "folders" / name, tmp_path / name)


def jobs_in(folder):
    return {path.name: path.stat().st_mtime_ns for path in (folder / "jobs").iterdir()}


def jobs_done_by(study, folder):
    """Run the study into the folder, check its tables, and count the job files that it wrote."""
    before = jobs_in(folder)
    corrected = 2 if study == "designs" else 0  # the runs under a second price, in two seeds
    result = frozen.plain(STUDIES[study](out=folder))
    if "reused" in result:
        assert result["reused"] == len(before) - corrected
        result["reused"] = 0
    RELEASE.assert_kept(f"studies/{study}", result)
    added = 2 if study == "designs" else 0  # the VCG of the design with a reserve, in two seeds
    return len(jobs_in(folder).items() - before.items()) - added - corrected


@pytest.mark.parametrize("name", folders.STOPPED_RUNS)
def test_a_stopped_run_opens_with_its_rounds(name, copy_of):
    run = sa.open_run(copy_of(name))
    assert run.played == folders.STOPPED_AFTER
    for table in TABLES:
        whole = pd.DataFrame(RELEASE.read(f"markets/{name}")[table])
        early = frozen.plain(whole[whole["round"] <= run.played])
        stored = frozen.plain(run.table(table))
        assert RELEASE.differences(early, stored, f"markets/{name}/{table}") == []


@pytest.mark.parametrize("name", ["by-price", "own-everything"])
def test_a_stopped_run_reports(name, copy_of):
    words = f"{folders.STOPPED_AFTER} of {MARKETS[name].rounds} rounds"
    assert words in sa.report(copy_of(name)).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", with_marks(folders.STOPPED_RUNS))
def test_a_stopped_run_resumes_to_the_tables_of_an_unbroken_one(name, copy_of):
    folder, rounds = copy_of(name), []
    run = sa.run(MARKETS[name], folder, resume=True, progress=lambda done, _: rounds.append(done))
    assert rounds[0] >= folders.STOPPED_AFTER
    for part, result in tables(run).items():
        RELEASE.assert_kept(f"markets/{name}", result, part)


@same_python
def test_a_stopped_run_refuses_a_learner_that_has_changed(copy_of):
    class RecentHigh(own.RecentHigh):
        __qualname__ = "RecentHigh"

    with pytest.raises(sa.InputError, match="different Python objects"):
        sa.run(market({"learner": RecentHigh()}), copy_of("own-learner"), resume=True)


@same_python
@pytest.mark.parametrize("name", FINGERPRINTS["held"])
def test_a_run_resumes_with_a_script_that_holds(name, copy_of):
    """One folder serves them all, since those of the release differed only in the fingerprint."""
    folder, scenario = copy_of("holding"), folders.holding(folders.held()[name])
    manifest = json.loads((folder / "run.json").read_text())
    manifest["python_objects"] = FINGERPRINTS["held"][name]
    (folder / "run.json").write_text(json.dumps(manifest))
    # These read files, and the release kept no record of which. The resume says so.
    reads = name in {"load", "open_run", "run", "Run", "Market", "explain", "report", "export_csv"}
    reads |= name in {"optimum", "vcg", "equilibrium", "sweep", "compare", "designs", "reproduce"}
    reads |= name == "plots.designs"  # by its name, it is taken for the study
    with pytest.warns(UserWarning, match="kept no record") if reads else nullcontext():
        assert sa.run(scenario, folder, resume=True).played == 1


@same_python
def test_a_run_is_refused_if_its_script_holds_something_else(copy_of):
    with pytest.raises(sa.InputError, match="different Python objects"):
        sa.run(folders.holding(sa.Learner), copy_of("holding"), resume=True)


@pytest.mark.parametrize("name", with_marks(folders.STOPPED_SWEEPS))
def test_a_stopped_sweep_does_only_its_last_job(name, copy_of):
    assert jobs_done_by(name, copy_of(name)) == 1


ADDED_JOBS = {"compare": 2}  # one for each seed, for the table `learned`


@pytest.mark.parametrize("name", with_marks(folders.FINISHED_STUDIES))
def test_a_finished_study_does_no_job_again(name, copy_of):
    assert jobs_done_by(name, copy_of(name)) == ADDED_JOBS.get(name, 0)


@pytest.mark.parametrize("name", ["compare", "designs", "reproduce"])
def test_a_study_does_the_job_that_its_folder_lacks(name, copy_of):
    folder = copy_of(name)
    min((folder / "jobs").iterdir()).unlink()
    assert jobs_done_by(name, folder) == 1 + ADDED_JOBS.get(name, 0)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("own-sweep", "Wary"),
        ("compare", "bends:4"),
        ("designs", "second-price"),
        ("reproduce", "uniform:16"),
    ],
)
def test_a_finished_study_reports(name, words, copy_of):
    assert words in sa.report(copy_of(name)).read_text(encoding="utf-8")
