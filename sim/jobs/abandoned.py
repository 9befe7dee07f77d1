"""Threads in native code that nobody waits for any longer.

One that returns just while Python shuts down aborts the process, so exits steer clear of that.
"""

import atexit
import os
import sys
import threading
import time
from contextlib import suppress

_EXIT_SECONDS = 3.0  # longer than Python takes to shut down

_due: dict[threading.Thread, float] = {}


def abandon(thread: threading.Thread, due: float) -> None:
    """`due` is when it should end by itself, on the clock of `time.monotonic`."""
    for ended in [each for each in list(_due) if not each.is_alive()]:
        _due.pop(ended, None)
    _due[thread] = due


def exit_if_any(code: int) -> None:
    """End a command at once, without shutting Python down, if such a thread still runs."""
    if any(thread.is_alive() for thread in list(_due)):
        for stream in sys.stdout, sys.stderr:
            with suppress(OSError):
                stream.flush()
        os._exit(code)


@atexit.register
def _await_those_about_to_end() -> None:
    for thread, due in list(_due.items()):
        if due < time.monotonic() + _EXIT_SECONDS:
            thread.join(2 * _EXIT_SECONDS)
