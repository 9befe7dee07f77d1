"""Files in a folder of results that show those results: tables, exports, plots and reports.

Users keep files of the same names there, and edit ours. So each is listed with a digest as it is
written, and is ours to remove only while it still matches.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from scenarios.formats.report_page import SIGNATURE
from sim.storage import files

REPORT = "report.html"

_LIST = ".written.json"


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return SIGNATURE.encode() in file.read(400)


class DerivedFiles:
    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()

    @contextmanager
    def writing(self, path: Path) -> Iterator[BinaryIO]:
        """Like `files.writing`. A file outside the folder is the user's to look after."""
        with files.drafting(path) as file:
            yield file
        self._note({path: _digest(files.draft_of(path))})
        files.draft_of(path).replace(path)

    def adopt(self, paths: Iterable[Path]) -> None:
        """List files that are known to be ours, from a release that kept no list."""
        self._note({path: _digest(path) for path in paths})

    def lists(self, path: Path) -> bool:
        return self._name(path) in self._read()

    def owns(self, path: Path) -> bool:
        listed = self._read().get(self._name(path) or "")
        return path.is_file() and not path.is_symlink() and listed == _digest(path)

    def is_untouched_report(self, path: Path) -> bool:
        """As far as can be told: one that is not listed has only its signature to go by."""
        return _is_report(path) and (self.owns(path) or not self.lists(path))

    def discard(self) -> None:
        """Remove all that is ours, since the results are about to change."""
        report = self._folder / REPORT
        if _is_report(report) and not self.lists(report):
            self.adopt([report])
        if not self._read():
            return
        with self._editing() as listed:
            for name in list(listed):
                path = self._folder / name
                if self.owns(path):
                    path.unlink()
                # An edited file stays listed, or it could pass for one of an earlier release.
                if not path.exists():
                    del listed[name]

    def _name(self, path: Path) -> str | None:
        place = path.parent.resolve() / path.name
        inside = place.is_relative_to(self._folder)
        return place.relative_to(self._folder).as_posix() if inside else None

    def _note(self, digests: dict[Path, str]) -> None:
        entries = {name: digest for path, digest in digests.items() if (name := self._name(path))}
        if entries:
            with self._editing() as listed:
                listed.update(entries)

    def _read(self) -> dict[str, str]:
        path = self._folder / _LIST
        listed = files.read_json(path) if path.exists() else {}
        return listed if isinstance(listed, dict) else {}

    @contextmanager
    def _editing(self) -> Iterator[dict[str, str]]:
        with FileLock(self._folder / ".written.lock"):  # a report can be made while a run goes on
            listed = self._read()
            before = dict(listed)
            yield listed
            if listed != before:
                files.write_text(self._folder / _LIST, json.dumps(listed, indent=1) + "\n")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
