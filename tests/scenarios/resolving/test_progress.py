from contextlib import contextmanager

import scenarios
import sim
from scenarios.resolving import progress


def test_only_a_slow_build_shows_progress(monkeypatch):
    shown = {}

    @contextmanager
    def watcher(unit):
        yield lambda done, total: shown.update({unit: (done, total)})

    with progress.watched_by(watcher):
        monkeypatch.setattr(progress, "_QUIET_SECONDS", 1e9)
        sim.Market(scenarios.load("paper"))
        assert shown == {}
        monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
        sim.Market(scenarios.load("paper"))
    assert shown == {"bidders drawn": (4, 5), "bidders seated": (4, 5)}
