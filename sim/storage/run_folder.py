"""A run's folder.

Each table is a folder of Parquet parts, named for the last round in them. A commit drafts a part
of every table and a checkpoint, then renames them with `rounds` last. That last rename is what
makes the rounds count: readers ignore later parts of other tables, and a resume deletes them.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from policies.errors import InputError, at_place
from scenarios import Scenario
from scenarios.schema.limits import MAX_ROUNDS
from sim.results.run import Run
from sim.results.tables.schema import COLUMNS, CORE, Tables
from sim.results.tables.stored import StoredPart, write_part
from sim.storage import files
from sim.storage.derived import DerivedFiles
from sim.storage.export import is_export
from sim.storage.run_manifest import MANIFEST, RunManifest, makers_of
from sim.storage.written import LOG
from sim.theory.optimum import Optimum

_CHECKPOINTS = "checkpoint"


def open_run(folder: files.Location) -> Run:
    """The whole rounds in a run's folder, whether the run finished or not.

    Args:
        folder: Where `run` wrote it. The tables are read from there when they are first used.

    Raises:
        InputError: If the folder holds no run, or a damaged one.

    Example:
        >>> import tempfile
        >>> import seqauction
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = seqauction.run(seqauction.load("tight").vary(rounds=3), folder)
        ...     seqauction.open_run(folder).played
        3
    """
    folder = Path(folder)
    manifest = files.read_manifest(folder / MANIFEST, "scenario")
    with at_place(str(folder / MANIFEST)):
        scenario = Scenario(**manifest["scenario"]).named(manifest.get("scenario_name", ""))
    parts = _committed_parts(folder)
    played = max(parts)
    notes = pq.read_schema(parts[played]["rounds"].path).metadata
    optimum = json.loads(notes[b"optimum"])
    if files.read_manifest(folder / MANIFEST, "scenario")["scenario"] != manifest["scenario"]:
        raise InputError(f"{folder}: was replaced while it was being opened; try again")
    return Run(
        scenario,
        parts,
        Optimum(**optimum) if optimum else None,
        folder,
        logging=manifest.get("logging"),
        makers=makers_of(manifest, played),
    )


def _committed_parts(folder: Path) -> dict[int, dict[str, StoredPart]]:
    """By their last round, and then by table. All are checked to be there, and whole."""
    parts = {}
    rounds = 0
    for rounds_part in _parts(folder / "rounds"):
        paths = {name: folder / name / rounds_part.name for name in _tables_beside(rounds_part)}
        parts[int(rounds_part.stem)] = {name: StoredPart.at(path) for name, path in paths.items()}
        rows = {name: _count_rows(path) for name, path in paths.items()}
        rounds += rows["rounds"]
    if not parts:
        raise InputError(f"{folder}: holds no rounds yet; finish the run with --resume")
    if rounds != max(parts):
        raise InputError(f"{folder / 'rounds'}: is damaged: some of its parts are missing")
    return parts


class RunWriter:
    """Adds rounds to a folder. `run_writer` makes one, and holds the folder's lock for it."""

    def __init__(self, manifest: RunManifest) -> None:
        self._manifest = manifest
        self._folder = manifest.path.parent
        self._derived = DerivedFiles(self._folder)
        self._has_committed = False
        (self._folder / _CHECKPOINTS).mkdir(exist_ok=True)
        self._discard_uncommitted()

    def snapshot(self) -> dict[str, Any] | None:
        """The market as it stood at the last commit, if there was one."""
        last = _last_round(self._folder)
        if last < 0:
            return None
        open_run(self._folder)  # a damaged folder is refused before any work is added to it
        return dict(files.read_json(self._checkpoint(last)))

    def commit(self, tables: Tables, snapshot: Mapping[str, Any]) -> int:
        """Add the tables' new rows, with the market as it stands after them: all, or nothing.

        Returns the size of the checkpoint, in bytes.
        """
        checkpoint = self._checkpoint(snapshot["round"])
        notes = {"optimum": json.dumps(snapshot["optimum"]), "tables": json.dumps(list(tables))}
        order = sorted(tables, key=lambda name: name == "rounds")
        parts = {name: self._folder / name / f"{checkpoint.stem}.parquet" for name in order}
        if not self._has_committed:
            _adopt_unlisted_export(self._folder)
            self._manifest.note_resume()
        self._manifest.note_inputs()
        try:
            files.write_text(checkpoint, _as_json(snapshot))
            for name, part in parts.items():
                part.parent.mkdir(exist_ok=True)
                with files.drafting(part) as file:
                    write_part(file, tables[name], notes if name == "rounds" else {})
            self._derived.discard()
            for part in parts.values():
                files.draft_of(part).replace(part)
        except BaseException:
            self._discard_uncommitted()
            raise
        self._has_committed = True
        for older in _parts(checkpoint.parent):
            if older != checkpoint:
                older.unlink()
        return checkpoint.stat().st_size

    def _checkpoint(self, round: int) -> Path:
        return self._folder / _CHECKPOINTS / f"{round:09d}.json"

    def _discard_uncommitted(self) -> None:
        _discard_after(self._folder, _last_round(self._folder))


@contextmanager
def run_writer(manifest: RunManifest, *, resume: bool, overwrite: bool) -> Iterator[RunWriter]:
    folder = manifest.path.parent
    with files.sole_writer(manifest.path):
        if not manifest.path.exists():
            manifest.write()
        elif resume:
            manifest.check_resume(max(_last_round(folder), 0))
        else:
            files.read_manifest(manifest.path, "scenario")  # only ever a run of ours
            if not overwrite:
                raise InputError(
                    f"{folder}: already exists and holds a run; name a new folder, "
                    "or use --resume to finish it or --overwrite to replace it"
                )
            _remove_run(folder)
            manifest.write()
        yield RunWriter(manifest)


def _remove_run(folder: Path) -> None:
    played = _last_round(folder)
    _adopt_unlisted_export(folder)
    DerivedFiles(folder).discard()
    _discard_after(folder, -1)
    if played > 0:
        rounds = "1 round" if played == 1 else f"{played:,} rounds"
        LOG.warning(f"Removed the earlier run in {folder}, of {rounds}.")


def _adopt_unlisted_export(folder: Path) -> None:
    """The first release kept no list, so its export is known by being what the tables give."""
    derived = DerivedFiles(folder)
    paths = {name: folder / "csv" / f"{name}.csv" for name in COLUMNS}
    unlisted = {name: p for name, p in paths.items() if p.is_file() and not derived.lists(p)}
    if unlisted:
        with suppress(InputError):  # a damaged run vouches for nothing
            run = open_run(folder)
            derived.adopt(path for name, path in unlisted.items() if is_export(path, run, name))


def _discard_after(folder: Path, last: int) -> None:
    """Remove our drafts, and our parts and checkpoints of later rounds. `rounds` goes first."""
    for name in sorted((*COLUMNS, _CHECKPOINTS), key=lambda name: name != "rounds"):
        place = folder / name
        drafts = [path for path in place.glob(".*.draft") if _is_ours(place, path.stem[1:])]
        ours = drafts + [path for path in reversed(_parts(place)) if int(path.stem) > last]
        for path in ours:
            path.unlink()
        if ours and name in COLUMNS:
            with suppress(OSError):  # not empty
                place.rmdir()


def _is_ours(place: Path, name: str) -> bool:
    """Ours have nine digits, which a user's `2024.parquet` or `20240131.parquet` has not."""
    suffix = "json" if place.name == _CHECKPOINTS else "parquet"
    return re.fullmatch(rf"[0-9]{{9}}\.{suffix}", name) is not None and int(name[:9]) <= MAX_ROUNDS


def _parts(place: Path) -> list[Path]:
    return sorted(path for path in place.glob("*") if _is_ours(place, path.name))


def _last_round(folder: Path) -> int:
    """-1 before the first commit, which is of round 0."""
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
