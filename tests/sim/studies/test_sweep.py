import os
import signal
import sys
from collections import deque
from contextlib import ExitStack, closing

import numpy as np
import pandas as pd
import psutil
import pytest

import scenarios
import sim
from policies import InputError, TooLargeError
from sim.jobs.workers import Workers, always_isolated
from sim.theory.intervals import interval
from tests.helpers import COMMAND, cli, cli_json, free_port, is_listening, started, wait_until

SHORT = scenarios.load("paper").vary(rounds=20)
VARY = {"learner": ["gaussian", "fixed"], "endowment": [10, 30]}


def assert_same_sweep(first, second):
    for name in "runs", "summary", "efficiency":
        pd.testing.assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)


def test_a_sweep_is_its_runs():
    result = sim.sweep(SHORT, 3, VARY, workers=1)
    assert (len(result.runs), len(result.summary), len(result.efficiency)) == (12, 4, 80)
    alone = [sim.run(SHORT.vary(seed=s, learner="gaussian", endowment=30)) for s in (1, 2, 3)]
    finals = [run.summary.final_efficiency for run in alone]
    pick = "learner == 'gaussian' and endowment == 30"
    assert result.runs.query(pick)["final_efficiency"].tolist() == finals
    assert len(set(finals)) == 3
    (row,) = result.summary.query(pick).to_dict("records")
    reach = 4.302653 * pd.Series(finals).sem()
    assert sum(finals) / 3 + reach > row["final_efficiency_high"] == 1
    assert 0.5 < row["final_efficiency_low"] < sum(finals) / 3 - reach  # since it was cut at 1
    revenues = pd.Series([run.summary.revenue for run in alone])
    assert row["revenue_low"] == pytest.approx(revenues.mean() - 4.302653 * revenues.sem())
    by_round = sum(run.rounds["efficiency"] for run in alone) / 3
    assert result.efficiency.query(pick)["mean"].tolist() == pytest.approx(by_round.tolist())
    assert_same_sweep(result, sim.sweep(SHORT, 3, VARY, workers=2))


def test_every_kind_of_setting_can_be_varied():
    vary = {"solver": ["vg1:4"], "learner": ["gaussian"], "learner.weight": [0.1, 0.9], "tick": [1]}
    vary |= {"bidders": [3], "disclosure": ["all"], "order": ["listed", "reversed"]}
    assert sim.sweep(SHORT, [5], vary, workers=1).runs["revenue"].nunique() == 4


def test_a_second_call_does_only_what_is_missing(tmp_path):
    assert sim.sweep(SHORT, 2, VARY, out=tmp_path, workers=1).reused == 0
    next(tmp_path.glob("jobs/*")).unlink()
    more = sim.sweep(SHORT, 3, VARY, out=tmp_path, workers=1)
    assert more.reused == 7
    assert_same_sweep(more, sim.sweep(SHORT, 3, VARY, workers=1))
    assert pd.read_parquet(tmp_path / "runs.parquet").equals(more.runs)
    with pytest.raises(InputError, match="rounds was 20 and is now 21"):
        sim.sweep(SHORT.vary(rounds=21), 3, out=tmp_path)


def test_a_failing_run_is_reported_and_loses_no_others(tmp_path):
    words = ("sweep", "paper", "--rounds", 5, "--seeds", 2, "--workers", 1, "--out", tmp_path)
    result = cli(*words, "--vary", "tick=1,1e-9")
    assert result.exit_code == 1
    assert "tick=1e-09, seed=2: bidder 'b0'" in result.stderr
    assert pd.read_parquet(tmp_path / "runs.parquet")["tick"].tolist() == [1, 1]


def test_a_run_that_kills_its_worker_loses_no_others(own_workers):
    def fatal(turn):
        os.kill(os.getpid(), signal.SIGKILL)

    result = sim.sweep(SHORT, 1, {"solver": ["split", fatal, "random"]}, workers=2)
    assert result.runs["solver"].tolist() == ["split", "random"]
    assert result.failures["error"].str.contains("worker process died").tolist() == [True]


@pytest.mark.parametrize("workers", [None, 1])
def test_a_lone_run_is_not_done_in_the_commands_own_process(workers, own_workers):
    isolation = always_isolated() if workers == 1 else ExitStack()
    with isolation, closing(Workers(workers, None)) as pool:
        ((_, process, _),) = pool.finish(deque([(0, os.getpid)]))
        ((_, next_batch, _),) = pool.finish(deque([(0, os.getpid)]))
    assert process not in (None, os.getpid())
    assert next_batch == process
    assert not psutil.pid_exists(process)


@pytest.mark.parametrize(
    ("seeds", "vary", "error", "message"),
    [
        (0, {}, InputError, "at least 1"),
        (10**12, {}, TooLargeError, "limit"),
        (1, {"tick": [1, -1]}, InputError, "tick=-1: tick: must be greater"),
        (1, {"tick": [1, 1.0]}, InputError, "listed twice"),
        (1, {"learner": "gaussian"}, InputError, "needs a list"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_starts(tmp_path, seeds, vary, error, message):
    with pytest.raises(error, match=message):
        sim.sweep(SHORT, seeds, vary, out=tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_tables(tmp_path):
    from distributed import Client

    port, dask = free_port(), [sys.executable, "-m", "dask"]
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    words = ["sweep", "paper", "--learner", "gaussian", "--rounds", 100, "--seeds", 24]
    with ExitStack() as stack:
        log = stack.enter_context((tmp_path / "dask.log").open("w"))
        stack.enter_context(started(*dask, "scheduler", "--port", port, *local, stderr=log))
        wait_until(lambda: is_listening(port))
        worker = [*dask, "worker", address, "--nthreads", 1, "--no-nanny", *local]
        doomed, _ = (stack.enter_context(started(*worker, stderr=log)) for _ in range(2))
        with Client(address) as client:
            client.wait_for_workers(2, timeout=60)
        out = tmp_path / "cluster"
        sweep = stack.enter_context(started(*COMMAND, *words, "--scheduler", address, "--out", out))
        wait_until(lambda: len(list(out.glob("jobs/*.json"))) >= 3)
        doomed.kill()
        assert len(list(out.glob("jobs/*.json"))) < 24
        _, errors = sweep.communicate(timeout=120)
        assert sweep.returncode == 0, errors
        short = scenarios.load("transport").vary(rounds=2)
        own = {"sold": lambda run: run.sales["winner"].count()}
        measured = sim.sweep(short, 2, measures=own, scheduler=address)
        searched = sim.arrange(short, runs=50, scheduler=address)  # in one batch after another
    assert_same_sweep(measured, sim.sweep(short, 2, measures=own, workers=1))
    assert searched.search.equals(sim.arrange(short, runs=50, workers=1).search)
    assert cli_json(*words, "--workers", 1, "--out", tmp_path / "here")["runs"] == 24
    for name in "runs.csv", "summary.csv", "efficiency.csv":
        assert (out / name).read_bytes() == (tmp_path / "here" / name).read_bytes()


def test_kinds_are_compared_with_every_kind_in_every_seat():
    mixed = scenarios.load("tight").vary(rounds=20, solver="exact,split", learner="gaussian")
    study = sim.sweep(mixed, 3, workers=1)
    by_market = []
    for seed in 1, 2, 3:
        runs = [sim.run(mixed.vary(seed=seed, rotation=r)).summary for r in (0, 1)]
        seats = [(b.name, b.solver, b.surplus) for summary in runs for b in summary.bidders]
        table = pd.DataFrame(seats, columns=["name", "solver", "surplus"])
        by_market.append(
            table.pivot(index="name", columns="solver", values="surplus").mean(skipna=False)
        )
        assert study.runs["exploitability"][seed - 1] == runs[0].exploitability
    expected = pd.DataFrame(by_market)
    assert study.kinds["kind"].tolist() == ["exact, gaussian", "split"]
    assert study.kinds["surplus"].tolist() == pytest.approx(expected.mean().tolist())
    assert study.kinds["difference_low"][1] == pytest.approx(
        interval(expected.eval("split - exact")).low
    )


@pytest.mark.parametrize("seeds", [np.int64(2), 2.0, np.array([1, 2]), [1.0, np.int32(2)]])
def test_seeds_may_be_any_whole_numbers(seeds):
    short = scenarios.load("transport").vary(rounds=1)
    assert sim.sweep(short, seeds, workers=1).runs["seed"].tolist() == [1, 2]


@pytest.mark.parametrize("seeds", [[1.2, 1.7], 2.5, True, "2", [1, "2"], [1, 1.0], float("nan")])
def test_seeds_are_never_rounded(seeds):
    with pytest.raises(InputError, match=r"whole number|listed twice"):
        sim.sweep("transport", seeds, workers=1)
