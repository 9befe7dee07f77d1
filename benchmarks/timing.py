"""Warm medians, with the two sides taking turns so that both meet the same machine."""

import statistics
import time


def medians(*sides, turns=9):
    batches = [max(1, int(0.03 / _time(side, 1))) for side in sides]  # this also warms them
    times = [[_time(side, n) for side, n in zip(sides, batches, strict=True)] for _ in range(turns)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def _time(work, calls):
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def duration(seconds):
    unit, size = ("s", 1) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{seconds / size:.3g} {unit}"


def faster(work, ours, against, theirs):
    ratio = theirs / ours
    shown = f"{ratio:,.0f}" if ratio >= 20 else f"{ratio:.2f}"
    return work, duration(ours), against, duration(theirs), f"{shown}× as fast"


def costs(work, ours, against, theirs, show=duration):
    return work, show(ours), against, show(theirs), f"{ours / theirs:.2f}× as much"


def remark(work, words):
    return work, words, "", "", ""
