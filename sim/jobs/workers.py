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

import loky

from sim.jobs.cluster import on_cluster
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


def finish(
    queue: Queue, workers: int | None, scheduler: str | None
) -> Generator[Finished, None, None]:
    """Run every task, yielding each as it ends. One that fails does not stop the others."""
    if not queue:
        return
    if scheduler is not None:
        yield from on_cluster(queue, scheduler)
    elif workers != 1 or _isolated.get():
        yield from _on_cores(queue, min(workers or loky.cpu_count(), len(queue)))
    else:
        for number, task in queue:
            ended = attempt(task)
            yield Finished(number, ended.result, ended.failure)


def _on_cores(queue: Queue, workers: int) -> Generator[Finished, None, None]:
    while queue:
        suspects = yield from _in_new_pool(queue, workers)
        # Any of the tasks under way may have killed the worker, so each is tried again alone.
        for number, task in suspects:
            died_again = yield from _in_new_pool(deque([(number, task)]), workers=1)
            if died_again:
                yield Finished(number, failure="its worker process died; was it out of memory?")


def _in_new_pool(queue: Queue, workers: int) -> Generator[Finished, None, Queue]:
    """Returns the tasks that were under way if a worker died."""
    pool = loky.ProcessPoolExecutor(
        workers, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    finished = False
    try:
        broken = yield from drain(partial(pool.submit, attempt), queue, at_once=2 * workers)
        finished = True
        return broken
    finally:
        pool.shutdown(kill_workers=not finished)


def _follow_parent(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.getppid() == parent:  # not so behind a launcher, as in a Windows environment
        threading.Thread(target=watch, daemon=True).start()
