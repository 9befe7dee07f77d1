"""What `run.json` says of a run, and whether a resume would go on with that same run."""

import warnings
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NoReturn

from policies import InputError
from scenarios import ResolvedScenario, Scenario
from scenarios.scenario import resolved_as_formerly
from scenarios.schema.limits import MAX_ROUNDS
from scenarios.schema.validation import to_data
from sim.reuse.inputs import Inputs, Watch, merged
from sim.reuse.objects import Identifier, Identity, python_objects, without_names
from sim.storage import files
from sim.storage.provenance import this_code, unrecorded, warn_of_other_code

MANIFEST = "run.json"


class RunManifest:
    """Make it before the market, since the user's objects may change once they are called."""

    def __init__(self, folder: Path, spec: ResolvedScenario, logging: Mapping[str, int]) -> None:
        self.path = folder / MANIFEST
        data = to_data(spec)
        self._settings = {"seed": spec.seed, "logging": dict(logging), "scenario": data}
        objects = list(python_objects(spec, data))
        identifier = Identifier()
        self._identity = identifier.of(objects) if objects else None
        self._covers_internals = identifier.covers_internals(objects)
        dependencies = identifier.dependencies(objects)
        self._can_read = not dependencies.only_computes
        self._watch = Watch(dependencies)
        self._earlier_inputs = Inputs({})  # of the rounds before a resume
        self._stored_inputs: Inputs | None = None
        self._name = {"scenario_name": spec.name}
        self._changes: dict[str, Any] = {}

    def watching(self) -> AbstractContextManager[None]:
        """Build and play the market within this, so that the files that it reads are noticed."""
        return self._watch.watching()

    def write(self) -> None:
        files.write_manifest(self.path, self._origins([], 0) | self._name | self._settings)
        self.note_inputs()

    def check_resume(self, played: int) -> None:
        folder = self.path.parent
        stored, wanted = files.read_manifest(self.path, *self._settings), self._settings
        if "python_objects" in stored and self._identity is not None:
            files.require_same(folder, without_names(stored), without_names(wanted))
            self._require_same_objects(stored)
            if self._can_read:
                self._require_same_inputs(stored)
        else:
            files.require_same(folder, stored, wanted)
            if self._identity is not None:
                self._warn_unchecked("holds your Python objects by name only")
        makers = makers_of(stored, played)
        warn_of_other_code(folder, makers, "rounds of this run")
        origins = self._origins(makers, played)
        self._changes = {key: new for key, new in origins.items() if stored.get(key) != new}

    def note_resume(self) -> None:
        """Call before rounds are added: a resume that adds none leaves the folder as it was."""
        if self._changes:
            files.update_manifest(self.path, self._changes)
            self._changes = {}

    def note_inputs(self) -> None:
        """Call before rounds are added, with all that they read."""
        inputs = merged(self._earlier_inputs, self._watch.inputs())
        if self._can_read and inputs != self._stored_inputs:
            files.update_manifest(self.path, {"inputs": inputs.to_data()})
            self._stored_inputs = inputs

    def _origins(self, makers: list[Any], played: int) -> dict[str, Any]:
        if not makers or makers[-1]["source"] != this_code()["source"]:
            makers = [*makers, {"first_round": played + 1, **this_code()}]
        objects = {} if self._identity is None else {"python_objects": self._identity.to_data()}
        return {"made_by": makers} | objects

    def _require_same_objects(self, manifest: Mapping[str, Any]) -> None:
        assert self._identity is not None
        stored = Identity.from_data(manifest["python_objects"])
        cause = self._identity.why_unverifiable or stored.why_unverifiable
        if cause:
            self._refuse(f"cannot tell that your Python objects do what they did, since {cause}")
        if stored.digest == self._identity.digest:
            return
        last_maker = makers_of(manifest, MAX_ROUNDS)[-1]  # which took the stored fingerprint
        if self._covers_internals and last_maker["source"] != this_code()["source"]:
            self._warn_unchecked(
                "your Python objects hold one of ours, such as a Problem or a Policy, whose "
                "fingerprint differs between releases"
            )
            return
        self._refuse(
            "was written with different Python objects: the code of a function or class of "
            "yours, or a value that it uses or holds, is not what it was when the run began"
        )

    def _require_same_inputs(self, manifest: Mapping[str, Any]) -> None:
        if "inputs" in manifest:
            inputs = Inputs.from_data(manifest["inputs"])
        else:
            inputs = Inputs({}, "can read files, of which an earlier release kept no record")
        changed = inputs.changed_file()
        if changed is not None:
            self._refuse(f"your Python objects read {changed}, which has changed since")
        if inputs.why_unverifiable is not None:
            self._warn_unchecked(f"your Python objects {inputs.why_unverifiable}")
        self._earlier_inputs = inputs

    def _warn_unchecked(self, cause: str) -> None:
        warnings.warn(
            f"{self.path.parent}: {cause}, so nothing checks that they still do what they did "
            "when the run began",
            stacklevel=2,
        )

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(
            f"{self.path.parent}: {cause}; to start again, overwrite the run or name a new folder"
        )


def makers_of(manifest: Mapping[str, Any], played: int) -> list[Any]:
    """The code that played the rounds so far."""
    makers = manifest.get("made_by", [{"first_round": 1, **unrecorded(manifest)}])
    return [maker for maker in makers if maker["first_round"] <= played]


def as_begun(scenario: Scenario, folder: Path) -> ResolvedScenario:
    """Resolved for a resume, as the release that began the run resolved it."""
    spec = scenario.resolve()
    if (folder / MANIFEST).is_file():
        stored = without_names(files.read_manifest(folder / MANIFEST, "scenario")["scenario"])
        for former in resolved_as_formerly(scenario, spec):
            if stored == without_names(to_data(former)):
                return former.named(scenario.name)
    return spec
