"""How long work reports on itself."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from sim.jobs.activity import following, innermost

# Called with how much is done, and how much there is in all.
Progress = Callable[[int, int], None]

# A callback; True or False for a bar or none; or None for a bar in a notebook only.
ProgressChoice = Progress | bool | None

_QUIET_SECONDS = 1.0  # work that ends sooner shows nothing
_REDRAW_SECONDS = 0.25
_LAYOUT = (
    "{elapsed} {percentage:3.0f}%|{bar:20}| {n:,} of {total:,} {unit}, {remaining} left{postfix}"
)


@contextmanager
def reporting(
    choice: ProgressChoice, unit: str, total: int, done: int = 0
) -> Iterator[Progress | None]:
    """The callback that this choice stands for."""
    if callable(choice):
        yield choice
    elif choice or (choice is None and _in_notebook()):
        with following() as under_way:
            bar = _Bar(unit, total, done, under_way)
            bar.start()
            try:
                yield bar.note
            finally:
                bar.finish()
    else:
        yield None


def _in_notebook() -> bool:
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)
    return getattr(get_shell(), "kernel", None) is not None


class _Bar(threading.Thread):
    """Drawn from a thread, so that it shows even while the first long job is still running."""

    def __init__(self, unit: str, total: int, done: int, under_way: list[str]) -> None:
        super().__init__(daemon=True)
        self._unit = unit
        self._total = total
        self._done = done
        self._under_way = under_way
        self._over = threading.Event()
        self._due = time.monotonic() + _QUIET_SECONDS

    def note(self, done: int, _: int) -> None:
        self._done = done

    def finish(self) -> None:
        self._over.set()
        self.join()

    def run(self) -> None:
        ended = self._over.wait(self._due - time.monotonic())
        if ended and time.monotonic() < self._due:
            return
        with tqdm(
            total=self._total,
            initial=self._done,
            unit=self._unit,
            bar_format=_LAYOUT,
            miniters=0,
            file=sys.stdout if _in_notebook() else sys.stderr,  # notebooks paint stderr red
        ) as bar:
            over = False
            while not over:
                over = self._over.wait(_REDRAW_SECONDS)
                bar.set_postfix_str(innermost(self._under_way), refresh=False)
                if self._done > bar.n:
                    bar.update(self._done - bar.n)
                else:
                    bar.refresh()  # its clock shows that the work goes on
