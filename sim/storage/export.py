"""Tables as CSV files that are safe to open in a spreadsheet."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from policies import InputError
from sim.results.run import Run
from sim.storage.derived import DerivedFiles, is_ours
from sim.storage.files import Location, writing
from sim.storage.written import (
    BESIDE_EXPORTS,
    LOG,
    WrittenList,
    digest_of,
    in_the_way,
    is_plain_file,
    is_taken,
)


def export_csv(run: Run, folder: Location, *, overwrite: bool = False) -> list[Path]:
    """Write each of a run's tables as TABLE.csv, in UTF-8.

    Args:
        run: A run in memory, or one that was opened from its folder.
        folder: Where the files go. It is made if need be.
        overwrite: Whether to replace an earlier export. A file of yours, or one that you edited, is
            never replaced.

    Returns:
        The paths of the files.

    Example:
        >>> import tempfile
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("tight").vary(rounds=3))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     "sales.csv" in [path.name for path in seqauction.export_csv(run, folder)]
        True
    """
    folder = Path(folder)
    if is_taken(folder) and not folder.is_dir():
        raise InputError(f"{folder}: is a file; name a folder")
    paths = {name: folder / f"{name}.csv" for name in run.record.names}
    earlier = {name: path for name, path in paths.items() if is_taken(path)}
    theirs = [path.name for name, path in earlier.items() if not _may_replace(path, run, name)]
    if theirs:
        raise in_the_way(folder, theirs, "name another folder")
    if earlier and not overwrite:
        first = next(iter(earlier.values()))
        raise InputError(
            f"{first}: already exists, from an earlier export; name another folder, "
            "or use --overwrite"
        )
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in paths.items():
        _write(path, run, name)
    if earlier:
        names = ", ".join(path.name for path in earlier.values())
        LOG.warning(f"Replaced the earlier export in {folder}: {names}.")
    return list(paths.values())


def _may_replace(path: Path, run: Run, name: str) -> bool:
    """Earlier releases listed no export outside a run's folder, so those go by their contents."""
    return is_ours(path) or (is_plain_file(path) and is_export(path, run, name))


def _write(path: Path, run: Run, name: str) -> None:
    with writing(path) as file:
        file.writelines(_exported(run, name))
    home = run.record.folder
    if home is not None and DerivedFiles(home).covers(path):
        DerivedFiles(home).adopt([path])
    else:
        WrittenList(path.with_name(BESIDE_EXPORTS)).add({path: digest_of(path)})


def is_export(path: Path, run: Run, name: str) -> bool:
    """Whether the file is just what exporting this table wrote, now or some parts ago."""
    with path.open("rb") as file:
        for expected in _exported(run, name):
            if file.read(len(expected)) != expected:
                return False
            if not file.peek(1):
                return True
    return False


def _exported(run: Run, name: str) -> Iterator[bytes]:
    return as_csv(piece.to_pandas() for piece in run.record.pieces(name))


def as_csv(pieces: Iterable[pd.DataFrame]) -> Iterator[bytes]:
    for index, piece in enumerate(pieces):
        texts = [c for c in piece if not pd.api.types.is_numeric_dtype(piece[c])]
        safe = piece.assign(**{str(column): piece[column].map(_inert) for column in texts})
        text = safe.to_csv(index=False, header=index == 0, lineterminator="\n")
        # The byte-order mark tells Excel that this is UTF-8.
        yield text.encode("utf-8" if index else "utf-8-sig")


def _inert(cell: object) -> object:
    """An apostrophe in front keeps a spreadsheet from reading text as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@＝＋－＠"))  # noqa: RUF001
    return f"'{cell}" if risky else cell
