"""Whole commands, from the first import to the exit, with their progress bars on a terminal.

A cold command starts on an empty Numba cache, and is timed once. A warm one is the median of a few,
in turns with the release's where that is compared.
"""

import json
import os
import pty
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from typing import NamedTuple

from benchmarks.release import SKIPPED, release_folder, running_in
from benchmarks.timing import remark
from tests.helpers import COMMAND, ROOT

_MEASURED = [sys.executable, "-m", "benchmarks.measured_run"]


class _Case(NamedTuple):
    words: str
    cold: bool = False  # or else it starts on the cache of the case before
    against_the_release: bool = False
    turns: int = 3


_CASES = [
    _Case("run airport", cold=True),
    _Case("run private", cold=True, against_the_release=True, turns=2),
    _Case("run paper", cold=True, against_the_release=True),
    _Case("run tight"),
    _Case("run transport"),
    _Case("solve paper"),
    _Case("optimum paper"),
    _Case("--help"),
]


class _Wait(NamedTuple):
    wall: float
    cpu: float
    compiled: bool = False
    printed: str = ""

    def __str__(self):
        return f"{self.wall:.3g} s, CPU {self.cpu:.3g} s"


class _Installation:
    """A checkout, with a Numba cache of its own."""

    def __init__(self, folder, caches):
        self._folder, self._caches = folder, caches
        self.empty_the_cache()

    def empty_the_cache(self):
        self._cache = tempfile.mkdtemp(dir=self._caches)

    def wait_for(self, words, command=COMMAND):
        options = running_in(self._folder)
        options["env"] |= {"NUMBA_CACHE_DIR": self._cache, "TERM": "xterm"}
        options["env"].pop("PYTHONDONTWRITEBYTECODE", None)
        screen, terminal = pty.openpty()
        shown, start, cpu = b"", time.perf_counter(), _cpu_of_children()
        with tempfile.TemporaryFile("w+") as output:
            line = [*command, *words.split()]
            with subprocess.Popen(line, stdout=output, stderr=terminal, **options) as process:
                os.close(terminal)
                with suppress(OSError):  # how Linux ends a terminal's output
                    while chunk := os.read(screen, 65536):
                        shown += chunk
            wall, cpu = time.perf_counter() - start, _cpu_of_children() - cpu
            os.close(screen)
            assert process.returncode == 0, shown[-2000:].decode(errors="replace")
            output.seek(0)
            return _Wait(wall, cpu, compiled=b"Compiling" in shown, printed=output.read())


def as_a_user_waits():
    with tempfile.TemporaryDirectory() as caches:
        ours, release = _Installation(ROOT, caches), release_folder()
        if release is None:
            yield remark("commands, against the release", SKIPPED)
        both = [ours, _Installation(release, caches)] if release else [ours]
        for case in _CASES:
            yield from _rows(case, both if case.against_the_release else [ours])


def _rows(case, sides):
    name = f"`{case.words}`"
    if case.cold:
        for side in sides:
            side.empty_the_cache()
    first = [side.wait_for(case.words) for side in sides]
    if case.cold:
        yield _row(f"{name}, cold", *first)
    turns = [[side.wait_for(case.words) for side in sides] for _ in range(case.turns)]
    assert not any(wait.compiled for turn in turns for wait in turn), "it compiled a second time"
    yield _row(f"{name}, warm", *map(_median, zip(*turns, strict=True)))
    if case.words.startswith("run "):
        shares = json.loads(sides[0].wait_for(case.words, _MEASURED).printed.splitlines()[-1])
        parts = ", ".join(f"{part} {share:.0%}" for part, share in shares.items())
        yield remark(f"{name}, measuring", f"{sum(shares.values()):.0%} of its CPU: {parts}")


def _row(work, ours, theirs=None):
    if theirs is None:
        return remark(work, str(ours))
    ratio = f"{theirs.wall / ours.wall:.2f}× as fast, by CPU {theirs.cpu / ours.cpu:.2f}×"
    return work, str(ours), "the release", str(theirs), ratio


def _median(waits):
    wall = statistics.median(wait.wall for wait in waits)
    return _Wait(wall, cpu=statistics.median(wait.cpu for wait in waits))


def _cpu_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
