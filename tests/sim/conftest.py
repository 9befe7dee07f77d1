import pytest

from tests.helpers import free_port


@pytest.fixture
def cluster():
    """The address of a Dask cluster with one worker, which is a thread of this process."""
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    size = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    with LocalCluster(scheduler_port=free_port(), **local, **size) as running:
        yield running.scheduler_address
