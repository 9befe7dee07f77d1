"""What a terminal shows while a command works: a bar, and a notice of any compiling."""

import functools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich.console import Console

from sim.jobs.activity import doing, following, innermost

if TYPE_CHECKING:
    import rich.progress

    from sim.jobs.progress import Progress

_COMPILING_ONCE = (
    "Compiling the parts that no earlier command needed. They are kept, so each compiles only once."
)
_COMPILING_ALWAYS = (
    "Compiling the solvers. No cache can be written, so every run will; "
    "set NUMBA_CACHE_DIR to a folder that you can write to."
)
_REDRAWS_A_SECOND = 5


class _Activity:
    """Reads as what is being done at the moment when the bar is drawn."""

    def __init__(self, under_way: list[str]) -> None:
        self._under_way = under_way

    def __str__(self) -> str:
        return innermost(self._under_way) or "working"


@functools.cache
def _bars() -> "rich.progress.Progress":
    """One display for all bars, since a terminal can have only one that is live."""
    from rich import progress

    class Count(progress.TimeRemainingColumn):
        def render(self, task: progress.Task) -> Any:
            if task.total is None:
                return ""
            count = f"{task.completed:.0f}/{task.total:.0f} {task.description}"
            if task.finished or task.time_remaining is None:
                return count
            return f"{count}, {super().render(task)} left"

    return progress.Progress(
        progress.SpinnerColumn("line"),
        progress.TextColumn("{task.fields[activity]!s:24}"),
        progress.BarColumn(bar_width=16),
        Count(compact=True),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=_REDRAWS_A_SECOND,
    )


@contextmanager
def progress_bar(unit: str) -> Iterator["Progress | None"]:
    """It counts `unit`, and names whatever the work says that it is `doing`."""
    if not sys.stderr.isatty():
        yield None
        return
    bars = _bars()
    with following() as under_way:
        task = bars.add_task(unit, total=None, activity=_Activity(under_way))
        try:
            bars.start()
            yield lambda done, total: bars.update(task, completed=done, total=total)
        finally:
            if len(bars.tasks) == 1:
                bars.stop()
                _bars.cache_clear()
            bars.remove_task(task)


@contextmanager
def busy(activity: str) -> Iterator[None]:
    """A bar for work that cannot be counted. Print no result inside it."""
    with progress_bar(""), doing(activity):
        yield


@contextmanager
def compile_notice(tell: Callable[[str], None]) -> Iterator[None]:
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, compiling: Any) -> None:
            if not self.announced:
                cached = compiling.data["dispatcher"].stats.cache_path is not None
                tell(_COMPILING_ONCE if cached else _COMPILING_ALWAYS)
            self.announced = True

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield
