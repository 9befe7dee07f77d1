"""Reading a study back from its folder."""

from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from policies import InputError
from sim.storage import files

_Study = TypeVar("_Study")


def open_study(kind: type[_Study], folder: Path) -> _Study:
    """`kind` is a dataclass of tables. One that has a default may be absent, as in format 1."""
    files.read_manifest(folder / f"{kind.__name__.lower()}.json")
    tables: dict[str, Any] = {}
    for field in fields(kind):  # type: ignore[arg-type]
        path = folder / f"{field.name}.parquet"
        if field.type is pd.DataFrame and (field.default_factory is MISSING or path.exists()):
            try:
                tables[field.name] = pd.read_parquet(path)
            except (OSError, ValueError):
                raise InputError(
                    f"{folder}: has no finished tables; run its command again"
                ) from None
    return kind(**tables)
