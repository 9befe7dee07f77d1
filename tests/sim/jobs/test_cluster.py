import inspect
import os
import shutil
import sys
from collections import deque

import pytest

from sim.jobs.cluster import on_cluster
from tests.helpers import COMMAND, ROOT, cli, free_port, is_listening, started, wait_until

DASK = [sys.executable, "-P", "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SWEEP = ["sweep", "paper", "--rounds", 2, "--seeds", 200]


@pytest.fixture
def scheduler():
    port = free_port()
    with started(*DASK, "scheduler", "--port", port, *LOCAL) as process:
        wait_until(lambda: is_listening(port))
        yield process, f"tcp://127.0.0.1:{port}"


def test_no_workers_and_a_lost_scheduler_are_each_named_once(scheduler, tmp_path):
    process, address = scheduler
    with started(*COMMAND, *SWEEP, "--scheduler", address, "--out", tmp_path) as sweep:
        assert "has no workers" in sweep.stderr.readline()
        process.kill()
        (told,) = sweep.stderr.read().splitlines()
        assert sweep.wait() == 1
    assert f"{address}: the Dask scheduler was lost. What was done is kept" in told


@pytest.mark.filterwarnings("ignore:.*has no workers")
def test_a_worker_on_other_code_is_refused(scheduler, tmp_path):
    _, address = scheduler
    shutil.copytree(ROOT / "policies", tmp_path / "policies", ignore=lambda *_: ["__pycache__"])
    (tmp_path / "policies/added.py").write_text("")
    other = os.environ | {"PYTHONPATH": str(tmp_path)}
    with started(*DASK, "worker", address, "--nthreads", 1, "--no-nanny", *LOCAL, env=other):
        result = cli(*SWEEP, "--scheduler", address, "--out", tmp_path / "out")
    assert (result.exit_code, result.stderr.count("another release")) == (2, 1)
    assert not list(tmp_path.glob("out/jobs/*"))


def test_a_closure_travels_without_lokys_private_modules(cluster):
    amount = 7
    finished = list(on_cluster(deque([(0, lambda: amount)]), cluster))
    assert [(each.result, each.failure) for each in finished] == [(7, None)]
    assert "loky" not in inspect.getsource(inspect.getmodule(on_cluster))
