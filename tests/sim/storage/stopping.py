"""A run with one bidder, and one that is stopped part of the way."""

import pytest

import sim
from sim import running
from tests.helpers import bidder, market


def alone(script, **keys):
    return market("a", bidder("x", {"a": 9}, solver=script), **{"rounds": 4} | keys)


def stopped(scenario, folder):
    """The run after two rounds."""

    def stop(done, _):
        if done == 2:
            raise TimeoutError

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "_PART_CELLS", 1)
        with pytest.raises(TimeoutError):
            sim.run(scenario, folder, progress=stop)
    return sim.open_run(folder)
