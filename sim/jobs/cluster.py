"""Running tasks on a Dask cluster, whose workers must have the code that we have."""

import errno
import importlib
import logging
import pickle
import socket
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from functools import partial
from typing import Any

import cloudpickle

from policies import InputError
from sim.jobs.tasks import Attempt, Finished, Queue, Task, attempt, drain, in_words
from sim.reuse import source

_AT_ONCE = 2_000  # tasks with the scheduler
_NOISY_LOGGERS = ("distributed.client", "distributed.batched", "tornado.application")


def on_cluster(queue: Queue, scheduler: str) -> Generator[Finished, None, None]:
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
    with _without_dask_logs(), client:
        cluster = _Cluster(client, scheduler)
        cluster.check()
        # The scheduler itself gives a dead worker's tasks to the others.
        yield from drain(
            cluster.submit,
            queue,
            at_once=_AT_ONCE,
            outcome=cluster.outcome,
            when_quiet=cluster.check,
        )


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)
        self._gate = _gate(source.__name__, source.SOURCE_DIGEST)
        self._has_warned = False

    def submit(self, task: Task) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future = self._executor.submit(self._gate, cloudpickle.dumps(partial(attempt, task)))
        except Exception as error:
            self._require_scheduler()
            future.set_exception(error)
        return future

    def outcome(self, future: Future[Any]) -> Attempt:
        try:
            stranger, ended = future.result()
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            self._require_scheduler()
            return Attempt(failure=in_words(error))
        if stranger is not None:
            raise InputError(
                f"a Dask worker on {stranger} runs another release of seqauction, or none, and "
                "could give other numbers; install this one there, and restart the worker"
            )
        return Attempt(ended.result, ended.failure)

    def check(self) -> None:
        self._require_scheduler()
        try:
            idle = not self._has_warned and not self._client.nthreads()
        except (OSError, CancelledError):
            raise self._lost() from None
        if idle:
            self._has_warned = True
            warnings.warn(
                f"the Dask scheduler at {self._address} has no workers; waiting for one to join",
                stacklevel=2,
            )

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> ConnectionError:
        return ConnectionError(errno.ECONNRESET, "the Dask scheduler was lost", self._address)


def _gate(module: str, digest: str) -> Callable[[bytes], tuple[str | None, Attempt | None]]:
    """Checks the code before each task, since workers can join at any time.

    A nested function travels by value, and the task as bytes, so this runs on any release.
    It returns the worker's host if the code there differs, and otherwise how the task ended.
    """

    def seqauction(task: bytes) -> tuple[str | None, Attempt | None]:
        try:
            same = digest == importlib.import_module(module).SOURCE_DIGEST
        except (ImportError, AttributeError):
            same = False
        if not same:
            return socket.gethostname(), None
        return None, pickle.loads(task)()

    return seqauction


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a lost scheduler many times over, with tracebacks. We name it once."""
    loggers = [logging.getLogger(name) for name in _NOISY_LOGGERS]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
