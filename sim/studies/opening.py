"""Reading a study back from its folder."""

from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from policies.errors import InputError, at_place
from scenarios import Scenario
from sim.results.origin import Origin, Recipe
from sim.storage import files
from sim.storage.provenance import unrecorded
from sim.storage.study_folder import ORIGIN
from sim.studies.inferring import inferred_origin

_Study = TypeVar("_Study")


def open_study(kind: type[_Study], folder: Path) -> _Study:
    """`kind` is a dataclass of tables. One that has a default may be absent, as in format 1."""
    path = folder / f"{kind.__name__.lower()}.json"
    manifest = files.read_manifest(path, "scenario")
    tables: dict[str, Any] = {}
    for field in fields(kind):  # type: ignore[arg-type]
        file = folder / f"{field.name}.parquet"
        if field.type is pd.DataFrame and (field.default_factory is MISSING or file.exists()):
            try:
                tables[field.name] = pd.read_parquet(file)
            except (OSError, ValueError):
                raise InputError(
                    f"{folder}: has no finished tables; run its command again"
                ) from None
    with at_place(str(path)):
        scenario = Scenario(**manifest["scenario"])
        if manifest.get(ORIGIN):
            origin = _stored_origin(scenario, manifest[ORIGIN])
        else:
            maker = manifest.get("made_by") or unrecorded(manifest)
            origin = inferred_origin(path.stem, scenario, tables, maker)
    return kind(**tables | {"origin": origin._replace(folder=folder.absolute())})


def _stored_origin(scenario: Scenario, data: Any) -> Origin:
    try:
        named, recipe = scenario.named(data["scenario_name"]), Recipe(**data["recipe"])
        return Origin(named, data["seeds"], data["learners"], data["made_by"], recipe)
    except (KeyError, TypeError):
        raise InputError(f"is damaged: its {ORIGIN} cannot be read") from None
