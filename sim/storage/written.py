"""Knowing a file as ours: one that we wrote, and that nobody has changed since.

No other file is ever replaced or removed. Each of ours is listed with its digest as it is written:
in the folder of the results that it shows or, if it lies elsewhere, in a list beside it.
"""

import hashlib
import itertools
import json
import logging
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from policies import InputError
from sim.storage import files

IN_RESULTS = ".written.json"
BESIDE_EXPORTS = ".seqauction-exports.json"

# Says what was removed or replaced. Python prints it unless the user sets up logging otherwise.
LOG = logging.getLogger("seqauction")

_Opener = Callable[[Path], AbstractContextManager[IO[bytes]]]


class WrittenList:
    """A file of digests, by path from the folder that it lies in."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._folder = path.parent.resolve()

    def paths(self) -> list[Path]:
        return [self._path.parent / name for name in self._read()]

    def covers(self, path: Path) -> bool:
        return self._name(path) is not None

    def lists(self, path: Path) -> bool:
        return self._name(path) in self._read()

    def owns(self, path: Path) -> bool:
        listed = self._read().get(self._name(path) or "")
        return listed is not None and is_plain_file(path) and listed == digest_of(path)

    def add(self, digests: Mapping[Path, str]) -> None:
        """Paths outside the folder are left out."""
        listed = self._read()
        for path, digest in digests.items():
            name = self._name(path)
            if name is not None:
                listed[name] = digest
        self._write(listed)

    def drop(self, paths: Iterable[Path]) -> None:
        names = {self._name(path) for path in paths}
        self._write({name: digest for name, digest in self._read().items() if name not in names})

    def _name(self, path: Path) -> str | None:
        place = path.parent.resolve() / path.name
        if not place.is_relative_to(self._folder):
            return None
        return place.relative_to(self._folder).as_posix()

    def _read(self) -> dict[str, str]:
        listed = files.read_json(self._path) if self._path.exists() else {}
        return listed if isinstance(listed, dict) else {}

    def _write(self, listed: Mapping[str, str]) -> None:
        if listed != self._read():
            files.write_text(self._path, json.dumps(listed, indent=1) + "\n")


class Output(NamedTuple):
    """A kind of file that a user names. Only an earlier one of the kind, unedited, is replaced."""

    what: str  # such as "report"
    is_ours: Callable[[Path], bool]

    def require_room(self, path: Path) -> None:
        if is_taken(path) and not self.is_ours(path):
            raise InputError(
                f"{path}: already exists and is not a {self.what} as we wrote it; name another file"
            )

    def write(self, path: Path, content: bytes, writing: _Opener = files.writing) -> None:
        self.require_room(path)
        replaces = is_taken(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        with writing(path) as file:
            file.write(content)
        if replaces:
            LOG.warning(f"Replaced the earlier {self.what} {path}.")


def is_listed_as_ours(path: Path) -> bool:
    """By the list beside it, or by that of any folder of results that it lies in."""
    place = path.parent.resolve()
    lists = [place / BESIDE_EXPORTS, *(folder / IN_RESULTS for folder in (place, *place.parents))]
    for each in lists:
        with suppress(InputError, OSError):  # a list that cannot be read vouches for nothing
            if WrittenList(each).owns(path):
                return True
    return False


def is_taken(path: Path) -> bool:
    """Even by a link that leads nowhere."""
    return os.path.lexists(path)


def is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def set_aside(path: Path) -> None:
    """Free the name of a file that looks like ours, but that no digest vouches for."""
    names = (f"{path.stem}-earlier-{number}{path.suffix}" for number in itertools.count(1))
    name = next(name for name in names if not is_taken(path.with_name(name)))
    path.rename(path.with_name(name))
    LOG.warning(f"Renamed {path} to {name}: an earlier release wrote it, and it may have edits.")


def in_the_way(folder: Path, names: Iterable[str], remedy: str) -> InputError:
    return InputError(
        f"{folder}: this would overwrite {', '.join(names)}, which seqauction did not write, or "
        f"which changed since; move that out of the way, or {remedy}"
    )
