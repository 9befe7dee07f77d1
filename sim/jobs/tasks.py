"""Feeding tasks to an executor, and saying why one failed."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

from policies import InputError

Task = Callable[[], Any]
Queue = deque[tuple[int, Task]]

# A task's result, or else why it failed.
Attempt = tuple[Any, str | None]

# The same, after the task's number.
Finished = tuple[int, Any, str | None]

_QUIET_SECONDS = 1.0


def attempt(task: Task) -> Attempt:
    try:
        return task(), None
    except Exception as error:
        cause = error.__cause__
        while cause is not None:  # Numba wraps a Ctrl-C that lands in a kernel
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            cause = cause.__cause__
        return None, in_words(error)


def in_words(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _outcome(future: Future[Any]) -> Attempt:
    try:
        result, failure = future.result()
    except BrokenExecutor:
        raise
    except Exception as error:
        return None, in_words(error)
    return result, failure


def drain(
    submit: Callable[[Task], Future[Any]],
    queue: Queue,
    at_once: int,
    outcome: Callable[[Future[Any]], Attempt] = _outcome,
    when_quiet: Callable[[], None] = lambda: None,
) -> Generator[Finished, None, Queue]:
    """Returns the tasks that were under way if a worker's death broke the executor."""
    running: dict[Future[Any], tuple[int, Task]] = {}
    broken: Queue = deque()
    while running or (queue and not broken):
        while queue and not broken and len(running) < at_once:
            number, task = entry = queue.popleft()
            try:
                running[submit(task)] = entry
            except BrokenExecutor:
                broken.append(entry)
        done = wait(running, _QUIET_SECONDS, FIRST_COMPLETED).done
        if not done:
            when_quiet()
        # Results first, so that they are kept even if a cancelled task ends the study.
        for future in sorted(done, key=Future.cancelled):
            number, task = entry = running.pop(future)
            try:
                yield number, *outcome(future)
            except BrokenExecutor:
                broken.append(entry)
    return broken
