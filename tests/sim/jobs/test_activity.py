import io
import sys

import numba

import scenarios
import sim
from sim.cli import waiting
from sim.jobs.activity import doing, following, innermost
from sim.theory import optimum
from sim.theory.exploitability import schedule


def test_a_run_names_what_it_is_doing(monkeypatch):
    seen = []

    def noting(function):
        return lambda *args: seen.append(innermost(under_way)) or function(*args)

    monkeypatch.setattr(optimum, "pack", noting(optimum.pack))
    monkeypatch.setattr(schedule, "gains", noting(schedule.gains))
    # No other test has this time limit, so the optimum is not remembered.
    scenario = scenarios.load("transport").vary(rounds=1, optimum_seconds=17.25)
    with following() as under_way:
        sim.run(scenario, progress=noting(lambda *_: None))
    assert seen == ["measuring exploitability", "finding the optimum", "playing rounds"]
    assert under_way == []


def test_compiling_is_named_while_it_lasts():
    seen = []

    def work():
        raise NotImplementedError

    @numba.extending.overload(work)
    def _():  # Numba calls this as it compiles
        seen.append(innermost(under_way))
        return lambda: 1

    with following() as under_way, doing("planning"):
        numba.njit(lambda: work())()
        assert (seen[0], under_way) == ("compiling", ["planning"])


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_names_the_activity_beside_its_count(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    with following(), doing("measuring exploitability"), waiting.progress_bar("rounds") as tell:
        tell(7, 20)
    last = screen.getvalue().rpartition("measuring exploitability")
    assert last[1]
    assert "7/20 rounds" in last[2]
