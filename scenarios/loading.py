"""Finding a scenario by path or by name, and telling its format by content."""

import os
from importlib.resources import files
from pathlib import Path

from policies.errors import InputError, at_place, unknown
from scenarios.formats.bid_tables.headings import NO_HEADER
from scenarios.formats.pasting import blaming_fence
from scenarios.formats.report_page import is_report, read_report
from scenarios.formats.suites.cats import is_cats, read_cats
from scenarios.formats.suites.sats import is_json, read_sats
from scenarios.formats.tables.delimited import is_delimited, read_delimited
from scenarios.formats.tables.workbook import is_workbook, read_workbook
from scenarios.formats.text import decode, read_bytes
from scenarios.formats.toml_reader import is_toml_scenario, read_toml, resembles_toml
from scenarios.scenario import Scenario

# Wherever a scenario is needed, a path or a bundled scenario's name will do.
Source = Scenario | str | os.PathLike[str]

_FORMATS = (
    "the formats that are read are a TOML scenario, a table of bids in CSV or .xlsx (with the "
    "columns bidder, bundle and value), a CATS file, and the CATS and XOR JSON exports of SATS"
)


def bundled() -> dict[str, str]:
    """The TOML text of each bundled scenario, by name."""
    entries = sorted((files("scenarios") / "bundled").iterdir(), key=lambda entry: entry.name)
    return {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in entries
        if entry.name.endswith(".toml")
    }


def load(source: Source, *, encoding: str | None = None) -> Scenario:
    """Read a TOML, CSV, .xlsx, CATS, SATS or report file or, failing that, a bundled scenario."""
    if isinstance(source, Scenario):
        return source
    name = os.fspath(source)
    path = Path(name)
    if not os.path.isfile(name) and name in bundled():  # noqa: PTH113 (never raises)
        return read_toml(bundled()[name]).named(name)
    with at_place(name):
        if not os.path.exists(name):  # noqa: PTH110
            hint = "" if path.suffix else f", and {unknown('bundled scenario', name, bundled())}"
            raise InputError(f"no such file{hint}")
        data = read_bytes(path)
        if is_workbook(data):
            return read_workbook(data).named(path.name)
        text = decode(data, path, encoding)
        if is_report(text):
            return read_report(text)
        with blaming_fence(text):
            return _read_text(text, path.suffix.lower()).named(path.name)


def _read_text(text: str, suffix: str) -> Scenario:
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a zero byte, so this is not a text file; {_FORMATS}")
    if is_cats(text):
        return read_cats(text)
    if is_json(text):
        return read_sats(text)
    if suffix == ".toml" and resembles_toml(text):
        return read_toml(text)
    named_csv = suffix in (".csv", ".tsv")
    if is_toml_scenario(text) and not named_csv:
        return read_toml(text)
    if is_delimited(text):
        return read_delimited(text)
    if named_csv:
        raise InputError(f"{NO_HEADER}; {_FORMATS}")
    if suffix == ".json" and text.strip():
        return read_sats(text)
    raise InputError(
        f"this file is {'of no known format' if text.strip() else 'empty'}; {_FORMATS}"
    )
