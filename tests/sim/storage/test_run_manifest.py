"""An old result is never passed off as a new one."""

import json
import shutil
import threading

import pytest

import sim
from policies import InputError
from sim.storage import provenance
from tests.helpers import always, assert_same_tables, bidder, market
from tests.sim.storage.stopping import alone, stopped


def recorder():
    seen = []
    return lambda turn: seen.append(turn.round) or 1


def locked():
    lock = threading.Lock()
    return lambda turn: 1 + lock.locked()


@pytest.fixture
def upgrade(monkeypatch):
    def change_the_source():
        monkeypatch.setattr(provenance, "SOURCE_DIGEST", "newer")
        provenance.this_code.cache_clear()

    yield change_the_source
    provenance.this_code.cache_clear()


def test_a_replaced_run_raises(tmp_path):
    first, second = [sim.run(alone(always(n)), tmp_path / "out", overwrite=True) for n in (1, 2)]
    assert second.summary.revenue == 2
    with pytest.raises(InputError, match="no longer holds this run"):
        first.table("sales")
    shutil.rmtree(tmp_path / "out")
    with pytest.raises(InputError, match="no longer holds this run"):
        second.table("bids")


def test_a_run_keeps_its_folder_when_the_working_directory_changes(tmp_path, monkeypatch):
    runs = []
    for amount in 1, 2:
        (tmp_path / str(amount)).mkdir()
        monkeypatch.chdir(tmp_path / str(amount))
        runs.append(sim.run(alone(always(amount)), "out"))
    assert [run.summary.revenue for run in runs] == [1, 2]


def test_only_the_same_function_resumes_and_the_stopped_run_stays_valid(tmp_path):
    early = stopped(alone(always(1)), tmp_path)
    with pytest.raises(InputError, match="different Python objects"):
        sim.run(alone(always(5)), tmp_path, resume=True)
    assert_same_tables(sim.run(alone(always(1)), tmp_path, resume=True), sim.run(alone(always(1))))
    assert early.sales["price"].tolist() == [1, 1]


def test_a_function_counts_as_it_was_before_it_ran(tmp_path):
    stopped(alone(recorder()), tmp_path / "run")
    assert sim.run(alone(recorder()), tmp_path / "run", resume=True).played == 4
    sweeps = [sim.sweep(alone(recorder()), n, out=tmp_path / "sweep", workers=1) for n in (2, 3)]
    assert [sweep.reused for sweep in sweeps] == [0, 2]


def test_what_has_no_fingerprint_is_neither_resumed_nor_reused(tmp_path):
    stopped(alone(locked()), tmp_path / "run")
    with pytest.raises(InputError, match="holds a lock"):
        sim.run(alone(locked()), tmp_path / "run", resume=True)
    for _ in range(2):
        with pytest.warns(UserWarning, match="holds a lock"):
            assert sim.sweep(alone(locked()), 1, out=tmp_path / "sweep", workers=1).reused == 0


def test_a_folder_with_only_a_name_resumes_with_a_warning(tmp_path):
    stopped(alone(always(1)), tmp_path)
    manifest = json.loads((tmp_path / "run.json").read_text())
    del manifest["python_objects"]
    (tmp_path / "run.json").write_text(json.dumps(manifest))
    with pytest.warns(UserWarning, match="by name only"):
        assert sim.run(alone(always(1)), tmp_path, resume=True).played == 4
    with pytest.raises(InputError, match="different Python objects"):
        sim.run(alone(always(5)), tmp_path, resume=True)


def test_a_sweep_reuses_only_the_same_function(tmp_path):
    sweeps = [sim.sweep(alone(always(n)), 1, out=tmp_path, workers=1) for n in (1, 5, 1)]
    assert [(s.runs["revenue"].item(), s.reused) for s in sweeps] == [(1, 0), (5, 0), (1, 1)]


def test_a_comparison_reuses_only_the_same_function(tmp_path):
    def utility(amount):
        options = {"ticks": [1], "seeds": 1, "out": tmp_path, "workers": 1}
        found = sim.compare(alone("split"), [always(amount)], baseline="split", **options)
        return found.markets.query("measure == 'utility'")["after"].tolist()

    assert [utility(1), utility(5)] == [[28, 28], [24, 24]]


def test_a_resume_on_other_code_warns_and_records_both(tmp_path, upgrade):
    stopped(alone("split"), tmp_path)
    first = provenance.this_code()["source"]
    upgrade()
    with pytest.warns(UserWarning, match="another release") as warned:
        sim.run(alone("split"), tmp_path, resume=True)
    makers = json.loads((tmp_path / "run.json").read_text())["made_by"]
    assert [(each["first_round"], each["source"]) for each in makers] == [(1, first), (3, "newer")]
    assert len(warned) == 1


def test_a_sweep_warns_once_of_the_runs_from_other_code_that_it_uses(tmp_path, upgrade):
    sim.sweep(alone("split"), 2, out=tmp_path, workers=1)
    upgrade()
    with pytest.warns(UserWarning, match="another release") as warned:
        assert sim.sweep(alone("split"), 3, out=tmp_path, workers=1).reused == 2
    assert len(warned) == 1
    assert sim.sweep(alone("split"), [3], out=tmp_path, workers=1).reused == 1


def holding_a_problem(endowment):
    problem, _ = market("a", bidder("x", {"a": 9}, endowment)).problem()
    return lambda turn: problem.tick


def test_our_internals_go_unchecked_only_after_other_code(tmp_path, upgrade):
    """Another endowment stands in for attributes that a later release has rearranged."""
    stopped(alone(holding_a_problem(20)), tmp_path)
    with pytest.raises(InputError, match="different Python objects"):
        sim.run(alone(holding_a_problem(21)), tmp_path, resume=True)
    upgrade()
    with pytest.warns(UserWarning, match=r"another release|differs between releases") as warned:
        assert sim.run(alone(holding_a_problem(21)), tmp_path, resume=True).played == 4
    assert "nothing checks" in str(warned[0].message)
    with pytest.raises(InputError, match="different Python objects"):
        sim.run(alone(holding_a_problem(22)), tmp_path, resume=True)


def test_a_sweep_plays_again_what_holds_other_internals(tmp_path, upgrade):
    sim.sweep(alone(holding_a_problem(20)), 1, out=tmp_path, workers=1)
    upgrade()
    assert sim.sweep(alone(holding_a_problem(21)), 1, out=tmp_path, workers=1).reused == 0
