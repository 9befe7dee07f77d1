"""Tables as CSV files that are safe to open in a spreadsheet."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from policies import InputError
from sim.results.run import Run
from sim.storage.derived import DerivedFiles
from sim.storage.files import Location, writing


def export_csv(run: Run, folder: Location, *, overwrite: bool = False) -> list[Path]:
    """Write each of a run's tables as TABLE.csv, in UTF-8.

    Args:
        run: A run in memory, or one that was opened from its folder.
        folder: Where the files go. It is made if need be.
        overwrite: Whether to replace an earlier export.

    Returns:
        The paths of the files.

    Example:
        >>> import tempfile, seqauction as sa
        >>> run = sa.run(sa.load("tight").vary(rounds=3))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     "sales.csv" in [path.name for path in sa.export_csv(run, folder)]
        True
    """
    paths = {name: Path(folder) / f"{name}.csv" for name in run.record.names}
    for path in paths.values():
        if path.exists() and not overwrite:
            raise InputError(f"{path}: already exists; name another folder, or use --overwrite")
    Path(folder).mkdir(parents=True, exist_ok=True)
    home = run.record.folder
    write = writing if home is None else DerivedFiles(home).writing
    for name, path in paths.items():
        with write(path) as file:
            file.writelines(_exported(run, name))
    return list(paths.values())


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
