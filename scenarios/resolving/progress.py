"""How the steps that build a large market show their progress to whoever is watching."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from typing import TypeVar

# Given what is counted, opens a display to be called with how many are done, and of how many.
Watcher = Callable[[str], AbstractContextManager[Callable[[int, int], None] | None]]

_QUIET_SECONDS = 0.5  # a step that ends sooner shows nothing

_Item = TypeVar("_Item")
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def with_progress(items: Sequence[_Item], unit: str) -> Iterator[_Item]:
    """Yield the items, and open the watcher's display once they have taken long enough."""
    watcher = _watcher.get()
    due = time.monotonic() + _QUIET_SECONDS
    is_open = False
    show = None
    with ExitStack() as display:
        for done, item in enumerate(items):
            if watcher is not None and not is_open and time.monotonic() >= due:
                show = display.enter_context(watcher(unit))
                is_open = True
            if show is not None:
                show(done, len(items))
            yield item
