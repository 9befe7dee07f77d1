import errno
import json
import math
import resource
import shutil
import signal
import sys
from pathlib import Path

import pandas as pd
import pytest

import scenarios
import sim
from agents.learners.names import LEARNERS
from policies import InputError
from policies.solvers.price_tables import PriceTables
from scenarios.scenario import without_bundle_numbers
from sim import running
from tests.helpers import (
    COMMAND,
    FIXTURES,
    TABLES,
    assert_same_tables,
    bidder,
    cli,
    market,
    started,
    wait_until,
)

DRAW = {"distribution": "uniform", "low": 0.5, "high": 1}
EVERYTHING = market(
    "abc",
    *(bidder(name, {"ab": 9, "c": 4}, learner=name) for name in LEARNERS),
    bidder(
        "brief",
        {"bc": 12},
        solver="vg2:5",
        joins=5,
        leaves=21,
        learner="settling:horizon=3:patience=1",
    ),
    bidder("random", {"a": 6}, solver="random", redraw=DRAW),
    rounds=30,
    disclosure="named",
    exploitability_samples=1,
)
ROUNDS = 600
LONG = ("paper", "--rounds", ROUNDS, "--learner", "gaussian")
# The command, storing each round as a part: it is soon under way, and then takes many seconds.
IN_SMALL_PARTS = "import sim.cli, sim.running; sim.running._PART_CELLS = 1; sim.cli.main()"


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(running, "_PART_CELLS", 900)


@pytest.fixture(scope="module")
def long_run():
    return sim.run(scenarios.load("paper").vary(rounds=ROUNDS, learner="gaussian"))


@pytest.fixture(scope="module")
def whole():
    return sim.run(EVERYTHING)


def assert_whole_rounds(folder, whole):
    stored = sim.open_run(folder)
    for name in TABLES:
        assert stored.table(name).equals(whole.table(name, last=stored.played))
    return stored.played


def test_pandas_opens_each_table(tmp_path, small_parts):
    run, in_memory = sim.run(EVERYTHING, tmp_path), sim.run(EVERYTHING)
    for name in TABLES:
        pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / name), in_memory.table(name))
    assert len(list((tmp_path / "sales").iterdir())) > 3
    assert run.summary == in_memory.summary
    manifest = json.loads((tmp_path / "run.json").read_text())
    assert (manifest["format_version"], manifest["seed"]) == (4, 1)
    assert {"mesa", "numpy"} < set(manifest["versions"])
    assert scenarios.Scenario(**manifest["scenario"]) == EVERYTHING.resolve()


@pytest.mark.parametrize("failing_rename", range(1, 27, 2))
def test_a_crash_at_any_rename_resumes_to_the_same_tables(
    tmp_path, small_parts, whole, failing_rename
):
    rename, calls = Path.replace, iter(range(1, 999))

    def crashing(source, target):
        if next(calls) == failing_rename:
            raise OSError(errno.EIO, "crash")
        return rename(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", crashing)
        patch.setattr(Path, "unlink", lambda *_, **__: None)  # a killed process tidies nothing
        with pytest.raises(OSError, match="crash"):
            sim.run(EVERYTHING, tmp_path)
    if failing_rename > 9:
        assert assert_whole_rounds(tmp_path, whole) < 30
    assert_same_tables(sim.run(EVERYTHING, tmp_path, resume=True), whole)
    assert pd.read_parquet(tmp_path / "sales").equals(whole.sales)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=lambda how: how.name)
def test_a_killed_run_resumes_to_the_same_tables(tmp_path, long_run, how):
    def heed_ctrl_c():  # a background job inherits it as ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = sys.executable, "-c", IN_SMALL_PARTS
    with started(*command, "run", *LONG, "--out", tmp_path, preexec_fn=heed_ctrl_c) as process:
        wait_until(lambda: len(list(tmp_path.glob("rounds/0*"))) > 2)
        process.send_signal(signal.SIGSTOP)
        second = cli("run", *LONG, "--out", tmp_path, "--resume")
        process.send_signal(how)
        process.send_signal(signal.SIGCONT)
        _, errors = process.communicate()
    assert (second.exit_code, "another process is writing" in second.stderr) == (2, True)
    assert "Traceback" not in errors
    if how == signal.SIGINT:
        assert (process.returncode, "--resume" in errors) == (130, True)
    assert 0 < assert_whole_rounds(tmp_path, long_run) < ROUNDS
    assert cli("run", *LONG, "--out", tmp_path, "--resume").exit_code == 0
    assert_same_tables(sim.open_run(tmp_path), long_run)


def test_a_full_disk_loses_nothing(tmp_path, long_run):
    def no_room():  # the kernel then fails any write past this size, as a full disk would
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    with started(*COMMAND, "run", *LONG, "--out", tmp_path, preexec_fn=no_room) as process:
        _, errors = process.communicate()
    assert (process.returncode, "--resume" in errors, "Traceback" in errors) == (1, True, False)
    assert len(pd.read_parquet(tmp_path / "rounds")) == assert_whole_rounds(tmp_path, long_run)
    assert not list(tmp_path.rglob("*.draft"))
    assert cli("run", *LONG, "--out", tmp_path, "--resume").exit_code == 0
    assert_same_tables(sim.open_run(tmp_path), long_run)


def contents(folder):
    return {
        path: path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".lock"
    }


def test_a_run_is_never_overwritten_unasked(tmp_path):
    scenario = scenarios.load("transport").vary(rounds=5)
    sim.run(scenario, tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    before = contents(tmp_path)
    for changed, options, message in [
        (scenario, {}, "already exists"),
        (scenario.vary(seed=2), {"resume": True}, "seed was 1 and is now 2"),
        (scenario.vary(endowment=9), {"resume": True}, "bidders 1 endowment was 30.0"),
        (scenario, {"resume": True, "bids_every": 2}, "bids_every was 1"),
    ]:
        with pytest.raises(InputError, match=message):
            sim.run(changed, tmp_path, **options)
    assert sim.run(scenario, tmp_path, resume=True).played == 5
    assert contents(tmp_path) == before
    assert sim.run(scenario.vary(rounds=3), tmp_path, overwrite=True).played == 3
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["thesis.tex", "run.json"])
@pytest.mark.parametrize("options", [{}, {"overwrite": True}, {"resume": True}])
def test_a_folder_of_other_files_is_left_alone(tmp_path, name, options):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError):
        sim.run("transport", tmp_path, **options)
    assert contents(tmp_path) == {tmp_path / name: b"{}"}


def test_a_run_with_python_objects_still_opens(tmp_path):
    own = bidder("b", {"a": 5}, solver=lambda turn: 1, money_value=math.sqrt)
    assert sim.run(market("a", own), tmp_path).summary.mean_regret > 0
    stored = sim.open_run(tmp_path)
    assert (stored.summary.final_efficiency, stored.summary.mean_regret) == (1, None)
    with pytest.raises(InputError, match="build the scenario in Python again"):
        sim.run(stored.scenario)


@pytest.mark.parametrize("note", [{1: 2}, (1, 2), {1, 2}])
def test_memory_that_would_not_read_back_is_refused(tmp_path, note):
    own = bidder("b", {"a": 5}, solver=lambda turn: turn.memory.update(note=note))
    with pytest.raises(InputError, match="memory"):
        sim.run(market("a", own), tmp_path)


def test_format_1_opens(tmp_path):
    folder = shutil.copytree(FIXTURES / "run-format-1", tmp_path / "run")
    run = sim.open_run(folder)
    assert [len(run.table(name)) for name in ("rounds", "sales", "outcomes", "beliefs")] == [
        6,
        30,
        18,
        60,
    ]
    assert run.bids["round"].nunique() == 6
    assert run.summary.optimal_welfare == 28
    assert run.rounds["revenue"].tolist() == run.sales.groupby("round")["price"].sum().tolist()
    assert sim.report(folder).is_file()
    with pytest.warns(UserWarning, match="another release"):
        assert sim.run(run.scenario, folder, resume=True).played == 12


def test_format_2_opens_and_resumes(tmp_path, monkeypatch):
    # Its bidders stopped a tick short of what winning is worth.
    monkeypatch.setitem(PriceTables.__init__.__kwdefaults__, "bids_worth", False)
    folder, scenario = (
        shutil.copytree(FIXTURES / "run-format-2", tmp_path / "run"),
        FIXTURES / "format-2.toml",
    )
    as_begun = without_bundle_numbers(scenarios.load(scenario).resolve())
    stopped, whole = sim.open_run(folder), sim.run(as_begun)
    assert (stopped.played, stopped.scenario) == (7, whole.scenario)
    assert sim.report(folder).is_file()
    resumed = sim.run(scenario, folder, resume=True)
    for name in *TABLES, "values", "events", "ties":
        assert len(stopped.table(name))
        pd.testing.assert_frame_equal(resumed.table(name), whole.table(name), rtol=1e-11)
    assert resumed.exploitability["round"].unique().tolist() == [1, 4, 9, 12]


@pytest.mark.filterwarnings("ignore:.*another release")
def test_a_study_in_format_2_opens_and_extends(tmp_path):
    folder = shutil.copytree(FIXTURES / "sweep-format-2", tmp_path / "sweep")
    assert "Surplus by kind" in sim.report(folder).read_text()
    mixed = scenarios.load("transport").vary(rounds=6, learner="by_holdings,fixed")
    assert sim.sweep(mixed, 3, out=folder, workers=1).reused == 2
    assert json.loads((folder / "sweep.json").read_text())["format_version"] == 4


@pytest.mark.filterwarnings("ignore:.*another release")
@pytest.mark.parametrize(("version", "played", "its_table"), [(3, 25, "trials"), (4, 7, "values")])
def test_a_later_format_opens_and_resumes(version, played, its_table, tmp_path):
    folder = shutil.copytree(FIXTURES / f"run-format-{version}", tmp_path / "run")
    scenario = FIXTURES / f"format-{version}.toml"
    stopped, whole = sim.open_run(folder), sim.run(scenario)
    assert (stopped.played, stopped.scenario) == (played, whole.scenario)
    resumed = sim.run(scenario, folder, resume=True)
    for name in *TABLES, its_table:
        assert len(stopped.table(name))
        pd.testing.assert_frame_equal(resumed.table(name), whole.table(name), rtol=1e-11)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: (f / "run.json").write_text('{"format_version": 99}'), "upgrade seqauction"),
        (lambda f: (f / "run.json").write_text("{"), "run.json: is damaged"),
        (lambda f: (f / "sales" / "000000006.parquet").write_text("x"), "missing or damaged"),
        (lambda f: (f / "rounds" / "000000003.parquet").unlink(), "parts are missing"),
    ],
)
def test_a_damaged_folder_is_named(tmp_path, damage, message):
    folder = shutil.copytree(FIXTURES / "run-format-1", tmp_path / "run")
    damage(folder)
    with pytest.raises(InputError, match=message):
        sim.open_run(folder)


def test_exported_names_cannot_become_formulas(tmp_path, small_parts):
    bidders = [bidder(name, {("@a",): 5}, solver="split") for name in ("=1+1", " -2", "Zoë")]
    run = sim.run(market(["@a"], *bidders, rounds=40))
    sim.export_csv(run, tmp_path)
    bids = pd.read_csv(tmp_path / "bids.csv", encoding="utf-8-sig")
    assert (set(bids["bidder"]), set(bids["resource"])) == ({"'=1+1", "' -2", "Zoë"}, {"'@a"})
    assert bids["bid"].tolist() == run.bids["bid"].tolist()
    with pytest.raises(InputError, match="already exists"):
        sim.export_csv(run, tmp_path)
