"""Tables as CSV files that are safe to open in a spreadsheet."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from policies import InputError
from sim.results import Run
from sim.storage.files import Location, writing


def export_csv(run: Run, folder: Location, *, overwrite: bool = False) -> list[Path]:
    """Write each table to `folder` as TABLE.csv, and return the paths."""
    paths = {name: Path(folder) / f"{name}.csv" for name in run.record.names}
    for path in paths.values():
        if path.exists() and not overwrite:
            raise InputError(f"{path}: already exists; name another folder, or use --overwrite")
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, path in paths.items():
        write_csv(path, (piece.to_pandas() for piece in run.record.pieces(name)))
    return list(paths.values())


def write_csv(path: Path, pieces: Iterable[pd.DataFrame]) -> None:
    with writing(path) as file:
        for index, piece in enumerate(pieces):
            texts = [c for c in piece if not pd.api.types.is_numeric_dtype(piece[c])]
            safe = piece.assign(**{str(column): piece[column].map(_inert) for column in texts})
            text = safe.to_csv(index=False, header=index == 0, lineterminator="\n")
            # The byte-order mark tells Excel that this is UTF-8.
            file.write(text.encode("utf-8" if index else "utf-8-sig"))


def _inert(cell: object) -> object:
    """An apostrophe in front keeps a spreadsheet from reading text as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@＝＋－＠"))  # noqa: RUF001
    return f"'{cell}" if risky else cell
