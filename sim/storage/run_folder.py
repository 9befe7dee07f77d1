"""A run's folder.

Each table is a folder of Parquet parts, named for the last round in them. A commit drafts a part
of every table and a checkpoint, then renames them with `rounds` last. That last rename is what
makes the rounds count: readers ignore later parts of other tables, and a resume deletes them.
"""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from policies.errors import InputError, at_place
from scenarios import ResolvedScenario, Scenario
from scenarios.validation import to_data
from sim.results import Run
from sim.storage import files
from sim.tables.schema import COLUMNS, CORE, Tables
from sim.theory.optimum import Optimum

MANIFEST = "run.json"
_CHECKPOINTS = "checkpoint"


def open_run(folder: files.Location) -> Run:
    """The whole rounds in a run's folder, whether the run finished or not."""
    folder = Path(folder)
    manifest = files.read_manifest(folder / MANIFEST, "scenario")
    with at_place(str(folder / MANIFEST)):
        scenario = Scenario(**manifest["scenario"])
    parts = {
        int(part.stem): {table: folder / table / part.name for table in _tables_beside(part)}
        for part in _parts(folder / "rounds")
    }
    if not parts:
        raise InputError(f"{folder}: holds no rounds yet; finish the run with --resume")
    rows = {path: _count_rows(path) for part in parts.values() for path in part.values()}
    if sum(rows[part["rounds"]] for part in parts.values()) != max(parts):
        raise InputError(f"{folder / 'rounds'}: is damaged: some of its parts are missing")
    stored = json.loads(pq.read_schema(parts[max(parts)]["rounds"]).metadata[b"optimum"])
    return Run(scenario, parts, stored and Optimum(**stored), folder)


class RunWriter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        (folder / _CHECKPOINTS).mkdir(exist_ok=True)
        self._discard_uncommitted()

    def snapshot(self) -> dict[str, Any] | None:
        """The market as it stood at the last commit, if there was one."""
        if (last := _last_round(self._folder)) < 0:
            return None
        open_run(self._folder)  # a damaged folder is refused before any work is added to it
        return dict(files.read_json(self._checkpoint(last)))

    def commit(self, tables: Tables, snapshot: Mapping[str, Any]) -> None:
        checkpoint = self._checkpoint(snapshot["round"])
        notes = {"optimum": json.dumps(snapshot["optimum"]), "tables": json.dumps(list(tables))}
        tables = tables | {"rounds": tables["rounds"].replace_schema_metadata(notes)}
        order = sorted(tables, key=lambda name: name == "rounds")
        parts = {name: self._folder / name / f"{checkpoint.stem}.parquet" for name in order}
        try:
            files.write_text(checkpoint, _as_json(snapshot))
            for name, part in parts.items():
                part.parent.mkdir(exist_ok=True)
                with files.drafting(part) as file:
                    pq.write_table(tables[name], file)
            for part in parts.values():
                files.draft_of(part).replace(part)
        except BaseException:
            self._discard_uncommitted()
            raise
        for older in checkpoint.parent.glob("*.json"):
            if older != checkpoint:
                older.unlink()

    def _checkpoint(self, round: int) -> Path:
        return self._folder / _CHECKPOINTS / f"{round:09d}.json"

    def _discard_uncommitted(self) -> None:
        last = _last_round(self._folder)
        for name in (*COLUMNS, _CHECKPOINTS):
            for path in (self._folder / name).glob("*"):
                if path.suffix == ".draft" or (path.stem.isdigit() and int(path.stem) > last):
                    path.unlink()


@contextmanager
def run_writer(
    folder: Path, spec: ResolvedScenario, logging: Mapping[str, int], resume: bool, overwrite: bool
) -> Iterator[RunWriter]:
    manifest = folder / MANIFEST
    contents = {"seed": spec.seed, "logging": dict(logging), "scenario": to_data(spec)}
    with files.sole_writer(manifest):
        if not manifest.exists():
            files.write_manifest(manifest, contents)
        elif resume:
            files.require_same(manifest, contents)
        elif overwrite:
            files.read_manifest(manifest, "scenario")  # only ever a run of ours
            for name in (*COLUMNS, _CHECKPOINTS):
                shutil.rmtree(folder / name, ignore_errors=True)
            (folder / "report.html").unlink(missing_ok=True)  # it would show the old run
            files.write_manifest(manifest, contents)
        else:
            raise InputError(
                f"{folder}: already exists and holds a run; name a new folder, "
                "or use --resume to finish it or --overwrite to replace it"
            )
        yield RunWriter(folder)


def _parts(table: Path) -> list[Path]:
    return sorted(path for path in table.glob("*.parquet") if path.stem.isdigit())


def _last_round(folder: Path) -> int:
    return max((int(part.stem) for part in _parts(folder / "rounds")), default=-1)


def _tables_beside(rounds_part: Path) -> list[str]:
    """The tables that were committed with it. Format 1 does not list them."""
    _count_rows(rounds_part)  # names the part if it is damaged
    listed = json.loads((pq.read_schema(rounds_part).metadata or {}).get(b"tables", "[]"))
    return [name for name in COLUMNS if name in CORE or name in listed]


def _count_rows(part: Path) -> int:
    try:
        return int(pq.read_metadata(part).num_rows)
    except (OSError, pa.ArrowInvalid):
        raise InputError(f"{part}: is missing or damaged") from None


def _as_json(snapshot: Mapping[str, Any]) -> str:
    """Refuses what would not read back the same, since a resumed run would then differ."""
    try:
        text = json.dumps(snapshot)
    except (TypeError, ValueError) as error:
        raise InputError(f"a bidder's memory must be plain data to be stored: {error}") from None
    for bidder in snapshot["bidders"]:
        if json.loads(json.dumps(bidder["memory"])) != bidder["memory"]:
            raise InputError(
                "a bidder's memory needs lists, not tuples, and text keys to be stored"
            )
    return text
