"""What long work is doing at this moment, for a progress bar to name."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_under_way: ContextVar[list[str] | None] = ContextVar("under_way", default=None)


@contextmanager
def doing(activity: str) -> Iterator[None]:
    """Name the work in this block, as in "finding the optimum", if anyone is following."""
    under_way = _under_way.get()
    if under_way is None:
        yield
        return
    under_way.append(activity)
    try:
        yield
    finally:
        under_way.pop()


@contextmanager
def following() -> Iterator[list[str]]:
    """A list of the activities under way, outermost first, which a bar's thread may read."""
    under_way = _under_way.get()
    if under_way is not None:
        yield under_way
        return
    under_way = []
    token = _under_way.set(under_way)
    try:
        with _noting_compiles(under_way):
            yield under_way
    finally:
        _under_way.reset(token)


def innermost(under_way: list[str]) -> str:
    """Empty if there is none. It is safe while another thread changes the list."""
    return "".join(under_way[-1:])


@contextmanager
def _noting_compiles(under_way: list[str]) -> Iterator[None]:
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            under_way.append("compiling")

        def on_end(self, _: Any) -> None:
            if "compiling" in under_way:  # another thread may have begun before anyone followed
                under_way.remove("compiling")

    with event.install_listener("numba:compile", Listener()):
        yield
