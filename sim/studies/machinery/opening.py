"""Reading a study back from its folder."""

import pkgutil
from dataclasses import MISSING, fields
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from policies.errors import InputError, at_place
from scenarios import Scenario
from scenarios.scenario import reopen
from sim.results.origin import Maker, Origin, Recipe
from sim.storage import files
from sim.storage.provenance import unrecorded
from sim.storage.run_manifest import MANIFEST
from sim.storage.study_folder import ORIGIN
from sim.studies.machinery.study import Format1, Study, Tables, contents_of


def _kind_in(folder: Path) -> type[Study] | None:
    """The kind of study whose manifest the folder holds. A kind is known once it is imported."""
    for module in pkgutil.iter_modules(import_module("sim.studies").__path__):
        import_module(f"sim.studies.{module.name}")
    for kind in Study.__subclasses__():
        if contents_of(kind).manifest_in(folder).exists():
            return kind
    return None


def open_study(folder: files.Location) -> Study:
    """Open the folder of a `sweep`, `compare`, `designs`, `arrange` or `reproduce`.

    Nothing is played, and none of your own code is needed.

    Args:
        folder: What was given as `out`.

    Returns:
        What that study returned, with the tables of the last call.

    Example:
        >>> import tempfile
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=2)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = seqauction.sweep(short, 2, out=folder, workers=1)
        ...     seqauction.open_study(folder).runs["seed"].tolist()
        [1, 2]
    """
    folder = Path(folder)
    kind = _kind_in(folder)
    if kind is None:
        is_run = (folder / MANIFEST).exists()
        cause = "holds a single run; use open_run" if is_run else "holds no run or study"
        raise InputError(f"{folder}: {cause if folder.is_dir() else 'no such folder'}")
    path = contents_of(kind).manifest_in(folder)
    manifest = files.read_manifest(path, "scenario")
    tables = _read_tables(kind, folder)
    with at_place(str(path)):
        if manifest.get(ORIGIN):
            origin = _stored_origin(manifest["scenario"], manifest[ORIGIN])
        else:
            scenario = Scenario(**manifest["scenario"])
            maker = manifest.get("made_by") or unrecorded(manifest)
            origin = _unrecorded_origin(kind.stored.format_1, scenario, tables, maker)
    return kind(**tables, origin=origin._replace(folder=folder.absolute()), reused=0)


def _read_tables(kind: type[Study], folder: Path) -> Tables:
    optional = {each.name for each in fields(kind) if each.default_factory is not MISSING}
    tables = {}
    for name in contents_of(kind).tables:
        file = folder / f"{name}.parquet"
        if name in optional and not file.exists():
            continue
        try:
            tables[name] = pd.read_parquet(file)
        except (OSError, ValueError):
            raise InputError(f"{folder}: has no finished tables; run its command again") from None
    return tables


def _stored_origin(scenario: Any, data: Any) -> Origin:
    try:
        reopen(scenario, data)
        return Origin(
            scenario=Scenario(**scenario).named(data["scenario_name"]),
            seeds=data["seeds"],
            learners=data["learners"],
            makers=data["made_by"],
            recipe=Recipe(**data["recipe"]),
            markets=data.get("markets", ()),
            notes=data.get("notes", ()),
            headline=data.get("headline", ""),
            money_values=data.get("money_values", ()),
        )
    except (AttributeError, LookupError, TypeError):
        raise InputError(f"is damaged: its {ORIGIN} cannot be read") from None


def _unrecorded_origin(old: Format1, scenario: Scenario, tables: Tables, maker: Maker) -> Origin:
    seeds = [int(seed) for table in tables.values() for seed in table.get("seed", ())]
    return Origin(
        scenario=scenario,
        seeds=list(dict.fromkeys(seeds)),
        learners=list(dict.fromkeys(old.learners(scenario, tables))),
        makers=[maker],
        recipe=old.recipe,
    )
