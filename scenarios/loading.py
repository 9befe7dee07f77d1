"""Finding a scenario by path or by name, and telling its format by content."""

import os
from importlib.resources import files
from pathlib import Path

from policies.errors import InputError, at_place, unknown
from scenarios.formats.cats import is_cats, read_cats
from scenarios.formats.spreadsheet import is_spreadsheet, read_spreadsheet
from scenarios.formats.text import read_text
from scenarios.formats.toml import read_toml
from scenarios.scenario import Scenario

# Wherever a scenario is needed, a path or a bundled scenario's name will do.
Source = Scenario | str | os.PathLike[str]


def bundled() -> dict[str, str]:
    """The TOML text of each bundled scenario, by name."""
    entries = sorted((files("scenarios") / "bundled").iterdir(), key=lambda entry: entry.name)
    return {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in entries
        if entry.name.endswith(".toml")
    }


def load(source: Source, *, encoding: str | None = None) -> Scenario:
    """Read a TOML, CATS or CSV file, or a bundled scenario. A file wins over a bundled name."""
    if isinstance(source, Scenario):
        return source
    name = os.fspath(source)
    path = Path(name)
    if not os.path.isfile(name) and name in bundled():  # noqa: PTH113 (never raises)
        return read_toml(bundled()[name])
    with at_place(name):
        if not os.path.exists(name):  # noqa: PTH110
            hint = "" if path.suffix else f", and {unknown('bundled scenario', name, bundled())}"
            raise InputError(f"no such file{hint}")
        text = read_text(path, encoding)
        if is_cats(text):
            return read_cats(text)
        suffix = path.suffix.lower()
        if suffix in (".csv", ".tsv") or (suffix != ".toml" and is_spreadsheet(text)):
            return read_spreadsheet(text)
        return read_toml(text)
