"""A result that came from a file is reused only while the file holds the same."""

import functools
import json
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sim
from policies import Exact, InputError
from sim.reuse.inputs import Readers, Watch, watched
from sim.reuse.objects import Identifier
from tests.helpers import bidder, market
from tests.sim.storage.stopping import alone, stopped


@pytest.fixture
def setting(tmp_path):
    path = tmp_path / "bid.txt"
    path.write_text("1")
    return path


def by_path(path):
    def bid(turn):
        with path.open() as file:
            return float(file.read())

    return bid


def by_numpy(path):
    return lambda turn: float(np.loadtxt(path))


def by_pandas(path):
    return lambda turn: float(pd.read_csv(path, header=None).iloc[0, 0])


def cached(path):
    read = functools.cache(lambda: float(path.read_text()))
    return lambda turn: read()


def remembering(path):
    kept = []

    def bid(turn):
        if not kept:
            kept.append(float(path.read_text()))
        return kept[0]

    return bid


def swept(script, folder, **options):
    """The revenue with each of two seeds, and how many runs were reused."""
    result = sim.sweep(alone(script), 2, out=folder / "sweep", **{"workers": 1} | options)
    return result.runs["revenue"].tolist(), result.reused


def assert_follows_the_file(script_for, setting, **options):
    assert swept(script_for(setting), setting.parent, **options) == ([1, 1], 0)
    assert swept(script_for(setting), setting.parent, **options) == ([1, 1], 2)
    setting.write_text("5")
    assert swept(script_for(setting), setting.parent, **options) == ([5, 5], 0)


@pytest.mark.parametrize("script_for", [by_path, by_numpy, by_pandas, cached, remembering])
def test_a_sweep_plays_again_when_a_file_changes(script_for, setting):
    assert_follows_the_file(script_for, setting)


ONE_BID = "bidder,bundle,value\nann,a,{}\n"


@pytest.mark.parametrize(
    "read",
    [
        lambda path: sim.optimum(path).welfare,
        lambda path: sim.equilibrium(path).welfare,
        lambda path: sim.Market(path).spec.bidders[0].bundles[0].value,
    ],
)
def test_so_it_does_when_one_of_our_functions_reads_the_file(read, tmp_path):
    path = tmp_path / "values.csv"

    def script(turn):
        try:
            return read(path)
        except InputError:
            return 2

    assert [swept(script, tmp_path) for _ in range(2)] == [([2, 2], 0), ([2, 2], 2)]
    path.write_text(ONE_BID.format(1))
    assert [swept(script, tmp_path) for _ in range(2)] == [([1, 1], 0), ([1, 1], 2)]
    path.write_text(ONE_BID.format(5))
    assert swept(script, tmp_path) == ([5, 5], 0)


def test_a_bundled_scenario_is_no_obstacle_to_reuse(tmp_path):
    def script(turn):
        return sim.optimum("transport").welfare / 28

    assert [swept(script, tmp_path) for _ in range(2)] == [([1, 1], 0), ([1, 1], 2)]


def test_so_does_one_on_a_cluster(setting, cluster):
    assert_follows_the_file(by_path, setting, scheduler=cluster)


def test_what_a_worker_process_read_is_stored(setting):
    def script(turn):
        return float(setting.read_text())

    assert swept(script, setting.parent, workers=2) == ([1, 1], 0)
    assert swept(script, setting.parent) == ([1, 1], 2)
    setting.write_text("5")
    assert swept(script, setting.parent) == ([5, 5], 0)


def test_a_cache_that_was_filled_beforehand_hides_nothing(setting):
    script = cached(setting)
    script(None)
    setting.write_text("5")
    assert swept(script, setting.parent) == ([5, 5], 0)
    setting.write_text("3")
    assert swept(cached(setting), setting.parent) == ([3, 3], 0)


def test_a_file_that_was_missing_counts_when_it_appears(tmp_path):
    path = tmp_path / "later.txt"

    def script(turn):
        try:
            return float(path.read_text())
        except FileNotFoundError:
            return 2

    assert [swept(script, tmp_path) for _ in range(2)] == [([2, 2], 0), ([2, 2], 2)]
    path.write_text("4")
    assert swept(script, tmp_path) == ([4, 4], 0)


def test_a_relative_path_is_from_the_working_directory(tmp_path, monkeypatch):
    for amount in 1, 5:
        (place := tmp_path / str(amount)).mkdir()
        (place / "bid.txt").write_text(str(amount))
        monkeypatch.chdir(place)
        assert swept(by_path(Path("bid.txt")), tmp_path) == ([amount, amount], 0)


def test_what_is_read_unseen_is_never_reused(tmp_path):
    path = tmp_path / "bid.parquet"

    def script(turn):
        return pd.read_parquet(path)["bid"].item()

    for amount in 1, 5:
        pd.DataFrame({"bid": [amount]}).to_parquet(path)
        with pytest.warns(UserWarning, match="not kept for reuse, since they use read_parquet"):
            assert swept(script, tmp_path) == ([amount, amount], 0)


def test_a_file_that_changes_during_a_job_is_not_vouched_for(setting):
    def script(turn):
        amount = float(setting.read_text())
        setting.write_text(str(amount + 0.5))
        return 1

    with pytest.warns(UserWarning, match="which then changed"):
        swept(script, setting.parent)
    assert not list(setting.parent.glob("sweep/jobs/*"))


def test_a_job_without_a_record_is_played_again(setting):
    """As release 0.2 stored them."""
    swept(by_path(setting), setting.parent)
    for job in setting.parent.glob("sweep/jobs/*"):
        stored = json.loads(job.read_text())
        job.write_text(json.dumps({key: stored[key] for key in ("made_by", "result")}))
    setting.write_text("5")
    assert swept(by_path(setting), setting.parent) == ([5, 5], 0)


def test_only_what_the_users_code_reads_counts(setting):
    log, other = setting.with_name("log.txt"), setting.with_name("other.txt")
    other.write_text("read by the caller")
    problem, priors = market("a", bidder("x", {"a": 9})).problem()

    def script():
        with log.open("a") as file:
            file.write("called")
        Exact().solve(problem, priors)
        return setting.read_text()

    def task():
        return other.read_text() and script()

    found = watched(task, Readers([script], Identifier().of([script]).digest))
    assert (list(found.inputs.files), found.inputs.why_unverifiable) == ([str(setting)], None)


def test_a_database_is_noticed_even_through_code_that_was_not_inspected(tmp_path):
    def script(connect):
        connect(np.str_(tmp_path / "bids.db")).close()

    watch = Watch(Identifier().dependencies([script]))
    with watch.watching():
        script(sqlite3.connect)
    assert watch.inputs().why_unverifiable == "open a database"


def test_a_run_resumes_only_with_the_same_file(setting):
    folder = setting.parent / "run"
    stopped(alone(remembering(setting)), folder)
    setting.write_text("5")
    with pytest.raises(InputError, match=r"read .*bid\.txt, which has changed since"):
        sim.run(alone(remembering(setting)), folder, resume=True)
    setting.write_text("1")
    run = sim.run(alone(remembering(setting)), folder, resume=True)
    assert run.sales["price"].tolist() == [1, 1, 1, 1]


def test_a_run_without_a_record_resumes_with_a_warning(setting):
    folder = setting.parent / "run"
    stopped(alone(by_path(setting)), folder)
    manifest = json.loads((folder / "run.json").read_text())
    del manifest["inputs"]
    (folder / "run.json").write_text(json.dumps(manifest))
    for _ in range(2):
        with pytest.warns(UserWarning, match="kept no record, so nothing checks"):
            assert sim.run(alone(by_path(setting)), folder, resume=True).played == 4
