"""Finding a scenario by path or by name, and telling its format by content."""

import os
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from policies.errors import InputError, at_place, unknown
from scenarios.formats.bid_tables.headings import NO_HEADER, ROLES
from scenarios.formats.bid_tables.reading import Values, read_bids
from scenarios.formats.pasting import blaming_fence
from scenarios.formats.report_page import is_report, read_report
from scenarios.formats.suites.cats import is_cats, read_cats
from scenarios.formats.suites.sats import is_json, read_sats
from scenarios.formats.tables.roles import ColumnRoles, NamedColumns
from scenarios.formats.tables.table import Table, table_in_sheets, table_in_text
from scenarios.formats.tables.workbooks.kinds import is_workbook, workbook_sheets
from scenarios.formats.text import decode, is_file, read_bytes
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


def load(
    source: Source,
    *,
    encoding: str | None = None,
    columns: NamedColumns | None = None,
    values: Values | None = None,
    explain: Callable[[str], object] | None = None,
) -> Scenario:
    """Read a scenario from a file or, failing that, take the bundled one of that name.

    Args:
        source: A file (TOML, CSV, a workbook, CATS, SATS or a report), whose format is told from
            its content; or the name of a bundled scenario. A `Scenario` is returned as it is.
        encoding: Of a file that is not Unicode, such as `"cp1250"`.
        columns: Which column of a table is which, as in `{"value": "Max price"}`. The roles are
            `bidder`, `bundle`, `value`, `endowment` and `money_value`. Give a heading, a column's
            number from 1, or `""` for none. Other roles are told by their headings. `resource`
            in place of `bundle` says that each cell is one name, whatever it holds.
        values: How a bidder's rows in a table combine: as `"alternatives"` (the default), of
            which only the best that it wins counts, or `"additive"`.
        explain: Called with two lines that say how a table was read. Try `print`.

    Returns:
        The scenario, named after its file.

    Raises:
        InputError: If the file cannot be read, or could be read in two ways.

    Example:
        >>> import seqauction
        >>> seqauction.load("transport").name
        'transport'
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "bids.csv")
        ...     _ = path.write_text("Who,item,value\\nann,van,5\\nann,fuel,4\\n")
        ...     scenario = seqauction.load(path, columns={"bidder": "Who"}, values="additive")
        >>> scenario.bidders[0].additive
        {'van': 5.0, 'fuel': 4.0}
    """
    layout = ColumnRoles("bids", ROLES, columns)
    asks_for_table = bool(layout.named) or values is not None
    if isinstance(source, Scenario):
        return _not_a_table(source, asks_for_table)
    name = os.fspath(source)
    path = Path(name)
    with at_place(name):
        if not is_file(path):
            if name in bundled():
                return _not_a_table(read_toml(bundled()[name]).named(name), asks_for_table)
            if not os.path.exists(name):  # noqa: PTH110 (never raises)
                hint = (
                    "" if path.suffix else f", and {unknown('bundled scenario', name, bundled())}"
                )
                raise InputError(f"no such file{hint}")
        data = read_bytes(path)
        if is_workbook(data):
            scenario, account = _read_workbook(data, layout, values)
        else:
            text = decode(data, path, encoding)
            if is_report(text):
                return _not_a_table(read_report(text), asks_for_table)
            with blaming_fence(text):
                found = _read_text(text, path.suffix.lower(), layout)
                if isinstance(found, Scenario):
                    return _not_a_table(found.named(path.name), asks_for_table)
                scenario, account = read_bids(found, layout, values)
    if explain is not None:
        explain(f"{path.name}: {account}")
    return scenario.named(path.name)


def _not_a_table(scenario: Scenario, asks_for_table: bool) -> Scenario:
    if asks_for_table:
        raise InputError("--columns and --values are for a table of bids, in CSV or a workbook")
    return scenario


def _read_workbook(data: bytes, layout: ColumnRoles, values: Values | None) -> tuple[Scenario, str]:
    table = table_in_sheets(workbook_sheets(data), layout)
    if table is None:
        raise InputError(f"{NO_HEADER} on any visible sheet")
    with at_place(f"sheet {table.sheet.title!r}"):
        return read_bids(table, layout, values)


def _read_text(text: str, suffix: str, layout: ColumnRoles) -> Scenario | Table:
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
    table = table_in_text(text, layout)
    if table and table.is_recognised:
        return table
    if suffix == ".json" and text.strip():
        return read_sats(text)
    if table and (named_csv or table.roles or layout.named):
        return table
    if named_csv:
        raise InputError(f"{NO_HEADER}; {_FORMATS}")
    raise InputError(
        f"this file is {'of no known format' if text.strip() else 'empty'}; {_FORMATS}"
    )
