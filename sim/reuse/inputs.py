"""Noticing the files that a user's code reads, so that a result is reused only while they stand.

Python tells an audit hook of every file that it opens. An opening counts if the user's code is
among its callers. What opens files unseen is found beforehand, by `sim.reuse.dependencies`.
"""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

from scenarios.loading import bundled
from sim.reuse.dependencies import Dependencies
from sim.reuse.libraries import package_of
from sim.reuse.objects import Identifier

# After these audit events, a result may depend on something that has no digest.
_UNTRACEABLE = {
    "ctypes.dlopen": "load compiled code",
    "os.listdir": "list a folder",
    "os.posix_spawn": "start a program",
    "os.scandir": "list a folder",
    "os.system": "start a program",
    "socket.connect": "use the network",
    "socket.sendto": "use the network",
    "sqlite3.connect": "open a database",
    "subprocess.Popen": "start a program",
}

# These read code, caches and the machine's limits, even where the user's code set them off.
_MACHINERY = {"importlib", "linecache", "llvmlite", "numba", "policies", "zipimport"}

_ABSENT = "absent"  # in place of a digest


class Inputs(NamedTuple):
    """What some work took from outside. It is stored with the result."""

    files: Mapping[str, str]  # a digest for each path, as it was opened
    why_unverifiable: str | None = None  # why these may not be all; it goes on from "they"

    def to_data(self) -> dict[str, Any]:
        return {"files": self.files, "doubt": self.why_unverifiable}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Inputs":
        return cls(data["files"], data.get("doubt"))

    def changed_file(self) -> str | None:
        """One that now holds something else. A relative path is from the working directory."""
        for path, digest in self.files.items():
            if _digest_of(path) != digest:
                return path
        return None


class Watch:
    """Gathers the inputs of this code, on any thread, while `watching` lasts."""

    def __init__(self, dependencies: Dependencies) -> None:
        self._dependencies = dependencies
        self._files: dict[str, str] = {}
        self._why_unverifiable = unwatched_in_words(dependencies)
        self._outside: set[FrameType] = set()

    def inputs(self) -> Inputs:
        return Inputs(dict(self._files), self._why_unverifiable)

    @contextmanager
    def watching(self) -> Iterator[None]:
        if self._dependencies.only_computes:
            yield
            return
        for cached in self._dependencies.caches:
            cached.cache_clear()  # or it could answer from a file that was read before
        _install_hook()
        self._outside = set(_callers())
        _watches.append(self)
        try:
            yield
        finally:
            _watches.remove(self)
            self._outside = set()

    def notice(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path, _, flags = arguments
            if not isinstance(path, int) and _reads(flags):  # a number was opened by name before
                self._note_file(os.fsdecode(path))
        elif self._why_unverifiable is None and self._is_users_doing():
            self._note(Inputs({}, _UNTRACEABLE[event]))

    def _note_file(self, path: str) -> None:
        if path in self._files or not self._is_users_doing():
            return
        digest = _digest_of(path)
        if digest is None:
            self._note(Inputs({}, f"read {path}, which is no ordinary file"))
        else:
            self._note(Inputs({path: digest}))

    def _note(self, new: Inputs) -> None:
        self._files.update(new.files)
        self._why_unverifiable = self._why_unverifiable or new.why_unverifiable
        for code in self._dependencies.code:
            _ever_read[code] = merged(_ever_read.get(code, Inputs({})), new)

    def _is_users_doing(self) -> bool:
        for frame in _callers():
            if frame in self._outside:  # the user's program, which started the work
                return False
            if frame.f_code in self._dependencies.code:
                return True
            is_machinery = package_of(frame.f_globals.get("__name__") or "") in _MACHINERY
            if is_machinery or frame.f_code in (_digest_of.__code__, bundled.__code__):
                return False
        return False


def unwatched_in_words(dependencies: Dependencies) -> str | None:
    if dependencies.unwatched is None:
        return None
    return f"use {dependencies.unwatched}, whose inputs cannot be watched"


class Readers(NamedTuple):
    """A user's objects that can read files."""

    objects: Sequence[object]
    digest: str  # their fingerprint before any of them ran


class Watched(NamedTuple):
    result: Any
    inputs: Inputs


def watched(task: Callable[[], Any], readers: Readers) -> Watched:
    """Do a task that uses these objects. Call it in the worker, and send them with the task."""
    identifier = Identifier()
    identity = identifier.of(readers.objects)
    if identity.digest is None:
        return Watched(
            task(), Inputs({}, f"changed as they ran, and now {identity.why_unverifiable}")
        )
    dependencies = identifier.dependencies(readers.objects)
    watch = Watch(dependencies)
    with watch.watching():
        result = task()
    inputs = watch.inputs()
    if identity.digest != readers.digest:  # they may have kept what an earlier task read
        for code in dependencies.code:
            inputs = merged(_ever_read.get(code, Inputs({})), inputs)
    changed = inputs.changed_file()
    if changed is not None and inputs.why_unverifiable is None:
        inputs = Inputs(inputs.files, f"read {changed}, which then changed")
    return Watched(result, inputs)


def merged(earlier: Inputs, later: Inputs) -> Inputs:
    return Inputs(
        {**earlier.files, **later.files}, earlier.why_unverifiable or later.why_unverifiable
    )


_watches: list[Watch] = []  # those that are watching now
_ever_read: dict[CodeType, Inputs] = {}  # in this process, by all the code that was watched then


@cache
def _install_hook() -> None:
    """Once, since a hook cannot be removed. It does nothing while nobody watches."""
    sys.addaudithook(_audit)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if _watches and (event == "open" or event in _UNTRACEABLE):
        for watch in list(_watches):
            watch.notice(event, arguments)


def _callers() -> Iterator[FrameType]:
    """From the innermost outward."""
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_code is not _callers.__code__:
            yield frame
        frame = frame.f_back


def _reads(flags: int) -> bool:
    """Whether a file that is opened so can give back what it held."""
    return not flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)


def _digest_of(name: str) -> str | None:
    """None for what cannot be read twice, such as a pipe."""
    path = Path(name)
    try:
        if not path.is_file():
            return None if path.exists() else _ABSENT
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None
