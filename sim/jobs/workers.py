"""Where tasks run: in this process, on this machine's cores, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import loky

from sim.jobs.cluster import on_cluster
from sim.jobs.startup import load_libraries
from sim.jobs.tasks import Finished, Queue, attempt, drain

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_isolated = ContextVar("isolated", default=False)


@contextmanager
def always_isolated() -> Iterator[None]:
    """Within it, even one worker is a process of its own, which a run can kill without harm."""
    token = _isolated.set(True)
    try:
        yield
    finally:
        _isolated.reset(token)


class Workers:
    """Runs queues of tasks. Its processes serve one queue after another, until it is closed."""

    def __init__(self, count: int | None, scheduler: str | None) -> None:
        self._count, self._scheduler = count, scheduler
        self._pool: Any = None
        self._pool_size = 0

    def finish(self, queue: Queue) -> Generator[Finished, None, None]:
        """Run every task, yielding each as it ends. One that fails does not stop the others."""
        if not queue:
            return
        if self._scheduler is not None:
            yield from on_cluster(queue, self._scheduler)
        elif self._count != 1 or _isolated.get():
            yield from self._on_cores(queue, min(self._count or loky.cpu_count(), len(queue)))
        else:
            for number, task in queue:
                ended = attempt(task)
                yield Finished(number, ended.result, ended.failure)

    def close(self, *, kill: bool = False) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=kill)
        self._pool, self._pool_size = None, 0

    def _on_cores(self, queue: Queue, size: int) -> Generator[Finished, None, None]:
        while queue:
            suspects = yield from self._in_pool(queue, size)
            # Any of the tasks under way may have killed the worker, so each is tried again alone.
            for number, task in suspects:
                died_again = yield from self._in_pool(deque([(number, task)]), size=1)
                if died_again:
                    yield Finished(number, failure="its worker process died; was it out of memory?")

    def _in_pool(self, queue: Queue, size: int) -> Generator[Finished, None, Queue]:
        """Returns the tasks that were under way if a worker died."""
        if self._pool_size < size:
            self.close()
            self._pool_size = size
            self._pool = loky.ProcessPoolExecutor(
                size, initializer=_start_worker, initargs=(os.getpid(),), env=_ONE_THREAD
            )
        try:
            broken = yield from drain(partial(self._pool.submit, attempt), queue, at_once=2 * size)
        except BaseException:  # Ctrl-C, or nobody waits for the rest
            self.close(kill=True)
            raise
        if broken:
            self.close()
        return broken


def _start_worker(parent: int) -> None:
    _follow_parent(parent)
    load_libraries()


def _follow_parent(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.getppid() == parent:  # not so behind a launcher, as in a Windows environment
        threading.Thread(target=watch, daemon=True).start()
