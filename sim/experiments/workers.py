"""Where tasks run: in this process, on this machine's cores, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

import loky

from policies import InputError

Task = Callable[[], Any]
Queue = deque[tuple[int, Task]]

# A task's number, and its result or else why it failed.
Finished = tuple[int, Any, str | None]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def finish(
    queue: Queue, workers: int | None, scheduler: str | None
) -> Generator[Finished, None, None]:
    """Run every task, yielding each as it ends. One that fails does not stop the others."""
    if not queue:
        return
    if scheduler is not None:
        yield from _on_cluster(queue, scheduler)
    elif (count := min(workers or loky.cpu_count(), len(queue))) > 1:
        yield from _on_cores(queue, count)
    else:
        for number, task in queue:
            yield number, *_attempt(task)


def _attempt(task: Task) -> tuple[Any, str | None]:
    try:
        return task(), None
    except Exception as error:
        cause = error.__cause__
        while cause is not None:  # Numba wraps a Ctrl-C that lands in a kernel
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            cause = cause.__cause__
        return None, _in_words(error)


def _in_words(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _drain(executor: Executor, queue: Queue, at_once: int) -> Generator[Finished, None, Queue]:
    """Returns the tasks that were under way if a worker's death broke the executor."""
    running: dict[Future[tuple[Any, str | None]], tuple[int, Task]] = {}
    broken: Queue = deque()
    while running or (queue and not broken):
        while queue and not broken and len(running) < at_once:
            number, task = entry = queue.popleft()
            try:
                running[executor.submit(_attempt, task)] = entry
            except BrokenExecutor:
                broken.append(entry)
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            number, task = entry = running.pop(future)
            try:
                yield number, *future.result()
            except BrokenExecutor:
                broken.append(entry)
            except Exception as error:
                yield number, None, _in_words(error)
    return broken


def _on_cores(queue: Queue, workers: int) -> Generator[Finished, None, None]:
    while queue:
        # Any of the tasks under way may have killed the worker, so each is tried again alone.
        for suspect in (yield from _in_new_pool(queue, workers)):
            if (yield from _in_new_pool(deque([suspect]), 1)):
                yield suspect[0], None, "its worker process died; was it out of memory?"


def _in_new_pool(queue: Queue, workers: int) -> Generator[Finished, None, Queue]:
    pool = loky.ProcessPoolExecutor(
        workers, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    finished = False
    try:
        broken = yield from _drain(pool, queue, 2 * workers)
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


def _on_cluster(queue: Queue, scheduler: str) -> Generator[Finished, None, None]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; in a checkout of seqauction, run: pip install '.[cluster]'"
        ) from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler!r}: {error}") from None
    with client:
        # The scheduler itself gives a dead worker's tasks to the others.
        yield from _drain(client.get_executor(pure=False), queue, 2_000)
