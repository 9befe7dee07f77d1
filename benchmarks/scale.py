"""Large markets, long runs and sweeps. Peak memory is that of the whole command."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import scenarios
import sim
from benchmarks.timing import costs, duration, faster, medians, remark
from tests.helpers import CATS, COMMAND

# A child inherits its parent's peak memory, so a small process in between does the measuring.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def command(*words):
    """Seconds, peak bytes and JSON of a command that writes to a folder."""
    with tempfile.TemporaryDirectory() as folder:
        line = [*COMMAND, *map(str, words), "--out", str(Path(folder, "out")), "--json"]
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", _MEASURE, *line], capture_output=True, check=True
        )
        seconds = time.perf_counter() - start
    data, peak = done.stdout.splitlines()
    return seconds, int(peak) * (1 if sys.platform == "darwin" else 1024), json.loads(data)


def megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def cats():
    if not CATS.is_dir():
        yield remark("CATS instances", "skipped: ../shared/cats is absent")
        return
    for name in "arbitrary-100-100-0000", "regions-256":
        path = CATS / f"{name}.txt"
        seconds, peak, _ = command("run", path, "--rounds", 20)
        yield remark(f"{name}, a command of 20 rounds", f"{duration(seconds)}, {megabytes(peak)}")
        loose = scenarios.load(path).vary(optimum_seconds=0.1, exploitability_samples=0)
        for label, scenario in ("", loose), (", endowment 400", loose.vary(endowment=400)):
            markets = [sim.Market(scenario, threads=threads) for threads in (None, 1)]
            for market in markets:
                market.step()  # the first round finds the optimum
            both, one = medians(
                *(lambda m=m: [m.step() for _ in range(5)] for m in markets), turns=5
            )
            rounds = min(market.round for market in markets)
            first, second = (m.results().table("bids", last=rounds) for m in markets)
            assert first.equals(second)
            work = f"{name}{label}, a round ({5 / both:.3g} a second)"
            yield faster(work, both / 5, "one thread", one / 5)


def memory():
    short, long = (
        command("run", "paper", "--learner", "gaussian", "--rounds", n)[1] for n in (10**4, 10**5)
    )
    yield costs("peak memory, 100,000 rounds", long, "10,000 rounds", short, megabytes)


def two_workers():
    if (os.cpu_count() or 1) < 2:
        yield remark("a sweep on two workers", "skipped: one core")
        return
    words = ("sweep", "paper", "--learner", "gaussian", "--rounds", 1500, "--seeds", 150)
    turns = [[command(*words, "--workers", workers) for workers in (2, 1)] for _ in range(3)]
    assert len({json.dumps(data["summary"]) for turn in turns for _, _, data in turn}) == 1
    two, one = (
        statistics.median(result[0] for result in side) for side in zip(*turns, strict=True)
    )
    yield faster("a sweep on two workers", two, "one worker", one)
