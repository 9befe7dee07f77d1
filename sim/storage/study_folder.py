"""A study's folder: a file for each job that is done, and the tables of the last command."""

import json
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa

from scenarios import Scenario
from scenarios.schema.validation import to_data
from sim.results.origin import Maker, Origin
from sim.reuse.inputs import Inputs
from sim.reuse.objects import Identifier, python_objects, without_names
from sim.storage import files
from sim.storage.derived import DerivedFiles
from sim.storage.export import as_csv
from sim.storage.provenance import this_code, unrecorded
from sim.storage.written import in_the_way, is_taken, set_aside

ORIGIN = "tables_from"  # the manifest's key for how the present tables were made
_ANY_SCENARIO = "any_scenario"


class FolderContents(NamedTuple):
    """What a kind of study writes, so that a user's file in the way is found before the work."""

    name: str  # of its manifest
    tables: Sequence[str]
    files: Sequence[str] = ()  # others that its command writes, such as plots
    format_1_plot_size: tuple[int, int] | None = None  # in pixels

    def manifest_in(self, folder: Path) -> Path:
        return folder / f"{self.name}.json"


class StoredJob(NamedTuple):
    result: Any
    maker: Maker
    inputs: Inputs | None  # None if nobody watched what it read


class StudyFolder:
    def __init__(self, path: Path, contents: FolderContents) -> None:
        self.path, self._contents = path, contents
        manifest = contents.manifest_in(path)
        self._manifest = manifest
        self._derived = DerivedFiles(self.path)
        stored = files.read_manifest(manifest)
        self._first_maker = unrecorded(stored)
        if stored["format_version"] == 1:
            self._derived.adopt(p for p in self._format_1_tables() if not self._derived.lists(p))
        tables = [name for table in contents.tables for name in _files_of(table)]
        self._require_free(tables)
        if stored["format_version"] == 1:
            self._set_aside_format_1_plots()
        self._require_free(contents.files)
        if stored["format_version"] < files.FORMAT_VERSION:
            files.update_manifest(manifest, {})  # its release could not read the jobs that we add
        (self.path / "jobs").mkdir(exist_ok=True)

    def holds(self, job: str) -> bool:
        return (self.path / "jobs" / job).exists()

    def read(self, job: str) -> StoredJob:
        stored = files.read_json(self.path / "jobs" / job)
        if not isinstance(stored, dict) or stored.keys() - {"inputs"} != {"made_by", "result"}:
            return StoredJob(result=stored, maker=self._first_maker, inputs=None)  # format 1
        inputs = Inputs(stored["inputs"]) if "inputs" in stored else None
        return StoredJob(result=stored["result"], maker=stored["made_by"], inputs=inputs)

    def write(self, job: str, result: Any, inputs: Inputs | None = None) -> None:
        stored = {"made_by": this_code(), "result": result}
        if inputs is not None:
            stored["inputs"] = inputs.files
        files.write_text(self.path / "jobs" / job, json.dumps(stored))

    def save(self, tables: Mapping[str, pd.DataFrame], origin: Origin) -> None:
        """Replace the tables and, unless they are the same, remove all that showed the old ones."""
        contents: dict[str, bytes] = {}
        for name, table in tables.items():
            parquet, csv = _files_of(name)
            contents |= {parquet: table.to_parquet(index=False), csv: b"".join(as_csv([table]))}
        self._require_free(contents)
        paths = {self.path / name: content for name, content in contents.items()}
        same = all(path.exists() and path.read_bytes() == new for path, new in paths.items())
        if not same:
            self._derived.discard()
        # Noted while there are no tables, so that it never describes those of another command.
        stored = files.read_manifest(self._manifest)
        if stored.get(ORIGIN) != origin.to_data() or stored.get(_ANY_SCENARIO):
            own = {"scenario": to_data(origin.scenario)} if stored.get(_ANY_SCENARIO) else {}
            files.update_manifest(self._manifest, {ORIGIN: origin.to_data()} | own)
        if not same:
            for path, content in paths.items():
                with self._derived.writing(path) as file:
                    file.write(content)

    def _require_free(self, names: Iterable[str]) -> None:
        paths = [self.path / name for name in names]
        taken = [p.name for p in paths if is_taken(p) and not self._derived.owns(p)]
        if taken:
            raise in_the_way(self.path, taken, "name a new folder")

    def _format_1_tables(self) -> Iterator[Path]:
        """Format 1 lists nothing, but wrote each table twice."""
        for table in self._contents.tables:
            parquet, csv = (self.path / name for name in _files_of(table))
            if _agree(parquet, csv):
                yield from (parquet, csv)

    def _set_aside_format_1_plots(self) -> None:
        """They are known only by their size, which a user's own plot may share."""
        size = self._contents.format_1_plot_size
        for path in (self.path / name for name in self._contents.files):
            if size is not None and path.is_file() and _is_plot(path.read_bytes(), size):
                set_aside(path)


@contextmanager
def study_folder(
    folder: Path,
    contents: FolderContents,
    scenario: Scenario,
    identifier: Identifier,
    *,
    any_scenario: bool = False,
) -> Iterator[StudyFolder]:
    """A folder serves one kind of study, of one scenario unless it was begun for `any_scenario`.

    That is safe, since a job's file goes by the whole of its own scenario.
    """
    manifest, data = contents.manifest_in(folder), to_data(scenario)
    objects = list(python_objects(scenario, data))
    digest = identifier.of(objects).digest if objects else None
    with files.sole_writer(manifest):
        if not manifest.exists():
            made = {"made_by": this_code(), "python_objects": digest, "scenario": data}
            files.write_manifest(manifest, made | ({_ANY_SCENARIO: True} if any_scenario else {}))
        stored = files.read_manifest(manifest, "scenario")
        # Objects that changed under their names are let in: their jobs have other file names.
        if digest is not None and stored.get("python_objects") == digest:
            stored, data = without_names(stored), without_names(data)
        for bidder in *stored["scenario"].get("bidders", ()), *data["bidders"]:
            bidder.pop("bundle_numbers", None)  # labels, which resolving did not always add
        if not (any_scenario and stored.get(_ANY_SCENARIO)):
            files.require_same(folder, stored, {"scenario": data})
        yield StudyFolder(folder, contents)


def holds_tables(folder: Path, tables: Mapping[str, pd.DataFrame]) -> bool:
    paths = {name: folder / _files_of(name)[0] for name in tables}
    return all(
        path.is_file() and path.read_bytes() == tables[name].to_parquet(index=False)
        for name, path in paths.items()
    )


def _files_of(table: str) -> tuple[str, str]:
    return f"{table}.parquet", f"{table}.csv"


def _agree(parquet: Path, csv: Path) -> bool:
    try:
        return csv.read_bytes() == b"".join(as_csv([pd.read_parquet(parquet)]))
    except (OSError, ValueError, pa.ArrowException):
        return False


def _is_plot(png: bytes, size: tuple[int, int]) -> bool:
    return png[16:24] == struct.pack(">II", *size) and b"Software\0Matplotlib" in png[:100]
