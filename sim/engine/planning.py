"""Having every bidder plan, on threads where that pays."""

import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

from loky import cpu_count

from agents import Bidder
from policies import InputError

# Smaller or quicker than this between them, a round's solves are over before threads would pay.
_THREADS_FROM_BYTES = 32 * 2**20
_THREADS_FROM_SECONDS = 0.008


class Planner:
    """Threads change no result, so they are used whenever the last round's solves were slow."""

    def __init__(self, threads: int | None, size: int) -> None:
        if threads is not None and threads < 1:
            raise InputError(f"threads must be at least 1, got {threads}")
        self._threads = (threads or cpu_count()) if size >= _THREADS_FROM_BYTES else 1
        self._seconds = 0.0

    def plan(self, bidders: Iterable[Bidder]) -> None:
        if self._threads == 1:
            _plan_each(bidders)
            return
        start = time.perf_counter()
        if self._seconds >= _THREADS_FROM_SECONDS:
            queue = iter(list(bidders))  # each thread takes the next bidder
            with ThreadPoolExecutor(self._threads) as pool:
                list(pool.map(_plan_each, [queue] * self._threads))
        else:
            _plan_each(bidders)
        self._seconds = time.perf_counter() - start


def _plan_each(bidders: Iterable[Bidder]) -> None:
    for bidder in bidders:
        bidder.plan()
