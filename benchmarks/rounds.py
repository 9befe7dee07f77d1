"""Rounds a second, against the first release. Each side plays in a process of its own."""

import statistics
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.release import SKIPPED, release_folder, running_in
from benchmarks.timing import faster, remark
from tests.helpers import ROOT

_PLAYER = Path(__file__).with_name("player.py")
_TURNS = 9


def against_the_release():
    if (release := release_folder()) is None:
        yield remark("a round, against the release", SKIPPED)
        return
    with ExitStack() as stack:
        ours, theirs = (stack.enter_context(_player(folder)) for folder in (ROOT, release))
        for market, learner, against, other in (
            ("private", "histogram", theirs, "histogram"),
            ("private", "by_price", ours, "histogram"),
            ("paper", "gaussian", theirs, "gaussian"),
            ("paper", "settling", theirs, "settling"),
            ("paper", "by_holdings", theirs, "gaussian"),
        ):
            sides = (ours, market, learner), (against, market, other)
            _, *turns = ([_ask(*side) for side in sides] for _ in range(_TURNS + 1))
            if learner == other:
                assert all(mine[1] == released[1] for mine, released in turns)
            mine, base = (
                statistics.median(each[0] for each in side) for side in zip(*turns, strict=True)
            )
            whose = "the release's" if against is theirs else "our"
            yield faster(f"a `{market}` round, `{learner}`", mine, f"{whose} `{other}`", base)


def _player(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, _PLAYER], **pipes, **running_in(folder))


def _ask(player, market, learner):
    print(market, learner, file=player.stdin, flush=True)
    seconds, digest = player.stdout.readline().split()
    return float(seconds), digest
