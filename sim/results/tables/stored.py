"""A part of a table in a file, which is read only while it is still the same part."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple, Self

import pyarrow as pa
import pyarrow.parquet as pq

from policies import InputError


class StoredPart(NamedTuple):
    path: Path
    footer: bytes  # a digest of the file's footer, which holds one of its rows

    @classmethod
    def at(cls, path: Path) -> Self:
        try:
            with path.open("rb") as file:
                return cls(path.absolute(), _footer(file))
        except OSError:
            raise InputError(f"{path}: is missing or damaged") from None

    def read(self) -> pa.Table:
        try:
            with self.path.open("rb") as file:
                if _footer(file) == self.footer:
                    return pq.ParquetFile(file, pre_buffer=False).read(use_threads=False)
        except FileNotFoundError:
            pass
        raise InputError(
            f"{self.path.parents[1]}: no longer holds this run, which was replaced or removed; "
            "give each run a folder of its own, or read its tables before it is replaced"
        )


def write_part(file: BinaryIO, table: pa.Table, notes: Mapping[str, str]) -> None:
    rows = hashlib.sha256()
    for batch in table.to_batches():
        rows.update(batch.serialize())
    pq.write_table(table.replace_schema_metadata({**notes, "rows": rows.hexdigest()}), file)


def _footer(file: BinaryIO) -> bytes:
    """A Parquet file ends with its footer, the footer's length, and four letters."""
    end = file.seek(0, os.SEEK_END)
    file.seek(max(end - 8, 0))
    length = int.from_bytes(file.read(4), "little")
    file.seek(max(end - 8 - length, 0))
    return hashlib.sha256(file.read()).digest()
