"""Feeding tasks to an executor, and saying why one failed."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, NamedTuple

from policies import InputError

Task = Callable[[], Any]
Queue = deque[tuple[int, Task]]  # each task with its number

_QUIET_SECONDS = 1.0


class Attempt(NamedTuple):
    result: Any = None
    failure: str | None = None  # why there is no result


class Finished(NamedTuple):
    number: int
    result: Any = None
    failure: str | None = None


def attempt(task: Task) -> Attempt:
    try:
        return Attempt(result=task())
    except Exception as error:
        cause = error.__cause__
        while cause is not None:  # Numba wraps a Ctrl-C that lands in a kernel
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            cause = cause.__cause__
        return Attempt(failure=in_words(error))


def in_words(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _outcome(future: Future[Any]) -> Attempt:
    try:
        ended: Attempt = future.result()
    except BrokenExecutor:
        raise
    except Exception as error:
        return Attempt(failure=in_words(error))
    return ended


def drain(
    submit: Callable[[Task], Future[Any]],
    queue: Queue,
    *,
    at_once: int,
    outcome: Callable[[Future[Any]], Attempt] = _outcome,
    when_quiet: Callable[[], None] = lambda: None,
) -> Generator[Finished, None, Queue]:
    """Submit the queue's tasks, `at_once` at a time, and yield each as it ends.

    `when_quiet` is called whenever a second passes in which none ends. Returns the tasks that were
    under way if a worker's death broke the executor.
    """
    running: dict[Future[Any], tuple[int, Task]] = {}
    broken: Queue = deque()
    while running or (queue and not broken):
        while queue and not broken and len(running) < at_once:
            number, task = queue.popleft()
            try:
                running[submit(task)] = number, task
            except BrokenExecutor:
                broken.append((number, task))
        done = wait(running, timeout=_QUIET_SECONDS, return_when=FIRST_COMPLETED).done
        if not done:
            when_quiet()
        # Results first, so that they are kept even if a cancelled task ends the study.
        for future in sorted(done, key=Future.cancelled):
            number, task = running.pop(future)
            try:
                ended = outcome(future)
            except BrokenExecutor:
                broken.append((number, task))
            else:
                yield Finished(number, ended.result, ended.failure)
    return broken
