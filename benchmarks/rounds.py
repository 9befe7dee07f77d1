"""Rounds a second, against the latest release. Each side plays in a process of its own."""

import statistics
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from benchmarks.release import SKIPPED, release_folder, running_in
from benchmarks.timing import costs, remark
from tests.helpers import ROOT

_PLAYER = Path(__file__).with_name("player.py")
_TURNS = 9
_CASES = [
    ("paper", "settling"),
    ("paper", "gaussian"),
    ("paper", "by_holdings"),
    ("private", "histogram"),
    ("private", "by_price"),
]


class _Timing(NamedTuple):
    seconds: float
    digest: str  # of the tables


def against_the_release():
    if (release := release_folder()) is None:
        yield remark("a round, against the release", SKIPPED)
        return
    with ExitStack() as stack:
        ours, theirs = (stack.enter_context(_player(folder)) for folder in (ROOT, release))
        for market, learner in _CASES:
            _, *turns = (
                [_ask(player, market, learner) for player in (ours, theirs)]
                for _ in range(_TURNS + 1)
            )
            assert all(mine.digest == released.digest for mine, released in turns)
            mine, released = (
                statistics.median(timing.seconds for timing in side)
                for side in zip(*turns, strict=True)
            )
            yield costs(f"a `{market}` round, `{learner}`", mine, "the release's", released)


def _player(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", _PLAYER], **pipes, **running_in(folder))


def _ask(player, market, learner):
    print(market, learner, file=player.stdin, flush=True)
    seconds, digest = player.stdout.readline().split()
    return _Timing(float(seconds), digest)
