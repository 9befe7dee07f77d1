"""Files in a folder of results that show those results: tables, exports, plots and reports.

They must go when the results change. But users keep files of the same names there, and edit ours,
so only those go that are still as we wrote them.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from sim.storage import files
from sim.storage.report_seal import has_intact_seal, is_unsealed_report, sealed
from sim.storage.written import (
    IN_RESULTS,
    LOG,
    Output,
    WrittenList,
    digest_of,
    in_the_way,
    is_listed_as_ours,
    is_taken,
    set_aside,
)

REPORT = "report.html"


class DerivedFiles:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._list = WrittenList(folder / IN_RESULTS)
        self._lock = FileLock(folder / ".written.lock")  # a report can be made while a run goes on

    @contextmanager
    def writing(self, path: Path) -> Iterator[BinaryIO]:
        """Like `files.writing`, but it lists the file, and refuses to replace one of the user's."""
        with files.drafting(path) as file:
            yield file
            if is_taken(path) and not is_ours(path):
                raise in_the_way(path.parent, [path.name], "name a new folder")
        self._note({path: digest_of(files.draft_of(path))})
        files.draft_of(path).replace(path)

    def adopt(self, paths: Iterable[Path]) -> None:
        """List files that are known to be ours, such as those of a release that kept no list."""
        self._note({path: digest_of(path) for path in paths})

    def covers(self, path: Path) -> bool:
        return self._list.covers(path)

    def lists(self, path: Path) -> bool:
        return self._list.lists(path)

    def owns(self, path: Path) -> bool:
        return self._list.owns(path)

    def has_unchecked_report(self) -> bool:
        """One from the first release, which neither listed nor sealed it."""
        report = self._folder / REPORT
        return is_unsealed_report(report) and not self.lists(report)

    def discard(self) -> None:
        """Remove all that is ours, since the results are about to change, and say so."""
        report = self._folder / REPORT
        if self.has_unchecked_report():
            set_aside(report)
        elif has_intact_seal(report):
            self.adopt([report])
        if not self._list.paths():
            return
        with self._lock:
            listed = self._list.paths()
            ours = [path for path in listed if self.owns(path)]
            for path in ours:
                path.unlink()
            # An edited file stays listed, or it could pass for one of an earlier release.
            self._list.drop(path for path in listed if not path.exists())
        if ours:
            names = ", ".join(path.relative_to(self._folder).as_posix() for path in ours)
            LOG.warning(f"Removed what showed the earlier results in {self._folder}: {names}.")

    def _note(self, digests: dict[Path, str]) -> None:
        if any(map(self.covers, digests)):
            with self._lock:
                self._list.add(digests)


def is_ours(path: Path) -> bool:
    """Whether we wrote the file, wherever it lies, and nobody has changed it."""
    return has_intact_seal(path) or is_listed_as_ours(path)


def report_output(home: Path | None) -> Output:
    """`home` is the results' folder, if they have one."""

    def is_our_report(path: Path) -> bool:
        is_listed = is_unsealed_report(path) and is_listed_as_ours(path)
        return _is_unchecked_report(path, home) or has_intact_seal(path) or is_listed

    return Output("report", is_our_report)


def write_report(path: Path, page: bytes, home: Path | None) -> None:
    if _is_unchecked_report(path, home):
        set_aside(path)
    writing = files.writing if home is None else DerivedFiles(home).writing
    report_output(home).write(path, sealed(page), writing)


def _is_unchecked_report(path: Path, home: Path | None) -> bool:
    if home is None or path.resolve() != (home / REPORT).resolve():
        return False
    return DerivedFiles(home).has_unchecked_report()
