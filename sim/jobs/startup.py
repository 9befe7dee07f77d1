"""A quick start for a process of our own, such as a command's or a worker's."""

import gc
from functools import cache
from importlib import import_module

# Mesa inspects the call stack as it loads. That takes a second longer from deep among our imports.
_LIBRARIES = ("mesa", "numba", "scipy.optimize")
_NEW_OBJECTS = 5_000  # between searches for garbage; Python's 700 suits smaller programs


@cache
def load_libraries() -> None:
    """Import what a market needs. Call it early, and never in a process that is a user's own.

    The libraries' objects live as long as the process. Unless they are frozen, the garbage
    collector searches them again and again, which costs about as much as importing them.
    """
    gc.disable()
    try:
        for name in _LIBRARIES:
            import_module(name)
        gc.freeze()
        gc.set_threshold(_NEW_OBJECTS)
    finally:
        gc.enable()
