"""What every folder of results needs: atomic writes, a lock, and a versioned manifest."""

import json
import os
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout

from policies import InputError

FORMAT_VERSION = 4

Location = str | os.PathLike[str]

_LOCK = ".lock"
_LIBRARIES = ("seqauction", "mesa", "numba", "numpy", "pandas", "pyarrow", "scipy")


def draft_of(path: Path) -> Path:
    """Where a file is written before it takes its name. Parquet readers skip dot files."""
    return path.with_name(f".{path.name}.draft")


@contextmanager
def drafting(path: Path) -> Iterator[BinaryIO]:
    """Write the draft through to the disk, for the caller to rename."""
    try:
        with draft_of(path).open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        draft_of(path).unlink(missing_ok=True)
        raise


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """The file appears whole, or not at all."""
    with drafting(path) as file:
        yield file
    draft_of(path).replace(path)


def write_text(path: Path, text: str) -> None:
    with writing(path) as file:
        file.write(text.encode())


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: is damaged: {error}") from None


def write_manifest(path: Path, contents: Mapping[str, Any]) -> None:
    versions: dict[str, str | None] = {"python": platform.python_version()}
    for library in _LIBRARIES:
        versions[library] = installed_version(library)
    manifest = {"format_version": FORMAT_VERSION, "versions": versions, **contents}
    write_text(path, json.dumps(manifest, indent=1) + "\n")


def update_manifest(path: Path, changes: Mapping[str, Any]) -> None:
    """Bring it to this format. It keeps the `versions` with which the folder was begun."""
    write_manifest(path, read_manifest(path) | {"format_version": FORMAT_VERSION, **changes})


def read_manifest(path: Path, *required: str) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"{path.parent}: holds no {path.name}, so it is no {path.stem}'s folder")
    manifest = read_json(path)
    found = manifest.get("format_version") if isinstance(manifest, dict) else None
    if isinstance(found, int) and found > FORMAT_VERSION:
        raise InputError(
            f"{path}: format version {found} is newer than this release reads "
            f"({FORMAT_VERSION}); upgrade seqauction"
        )
    for key in ("format_version", *required):
        if not isinstance(found, int) or key not in manifest:
            raise InputError(f"{path}: is damaged: it has no {key}")
    return dict(manifest)


@contextmanager
def sole_writer(manifest: Path) -> Iterator[None]:
    """Lock the manifest's folder, which must be new, empty, or already hold such a manifest."""
    folder = manifest.parent
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; name a folder")
    if folder.is_dir():
        names = {entry.name for entry in folder.iterdir()} - {_LOCK, draft_of(manifest).name}
        if names and manifest.name not in names:
            raise InputError(f"{folder}: already exists and holds other files; name a new folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileNotFoundError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from None
    lock = FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder}: another process is writing to it") from None
    try:
        yield
    finally:
        lock.release()


def require_same(folder: Path, stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
    """Refuse to go on with work that was begun with other settings."""
    difference = _difference({key: stored[key] for key in wanted}, wanted, place="")
    if difference:
        raise InputError(
            f"{folder}: was written with a different scenario or settings "
            f"({difference}); repeat those, or name a new folder"
        )


def _difference(stored: Any, wanted: Any, place: str) -> str | None:
    """The first place where they differ, in words."""
    if stored == wanted:
        return None
    if isinstance(stored, list) and isinstance(wanted, list) and len(stored) == len(wanted):
        stored, wanted = dict(enumerate(stored, 1)), dict(enumerate(wanted, 1))
    if isinstance(stored, Mapping) and isinstance(wanted, Mapping):
        for key in {**stored, **wanted}:
            found = _difference(stored.get(key), wanted.get(key), f"{place} {key}")
            if found:
                return found
    return f"{place.strip()} was {stored!r:.60} and is now {wanted!r:.60}"


def installed_version(name: str) -> str | None:
    try:
        return version(name)
    except PackageNotFoundError:
        return None
