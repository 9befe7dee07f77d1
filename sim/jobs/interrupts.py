"""Putting off Ctrl-C until work is at a point where it can be kept."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_pressed: ContextVar[threading.Event | None] = ContextVar("pressed", default=None)


@contextmanager
def postponed_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C sets the event, and is raised when the block ends. A second one acts at once."""
    pressed = threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield pressed
        return

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    token = _pressed.set(pressed)
    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _pressed.reset(token)
        if pressed.is_set():
            raise KeyboardInterrupt


def heed_interrupt() -> None:
    """Raise a postponed Ctrl-C now, from a wait that is too long to sit out."""
    pressed = _pressed.get()
    if pressed is not None and pressed.is_set():
        raise KeyboardInterrupt
