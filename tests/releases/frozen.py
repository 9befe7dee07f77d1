"""Results as plain data: writing them, reading them, and finding where they differ."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd

FIXTURES = Path(__file__).parents[1] / "fixtures"

# These must be there, but depend on the clock, the machine or the folder.
_VARYING = {"seconds", "bytes", "folder", "finding"}


def plain(value):
    """A table becomes its columns by name, and whatever is missing becomes None."""
    if isinstance(value, pd.DataFrame):
        value = {name: column.tolist() for name, column in value.items()}
    elif is_dataclass(value):
        names = [field.name for field in fields(value)]
        value = {n: getattr(value, n) for n in names if n != "origin" and not n.startswith("_")}
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(k): "varies" if k in _VARYING else plain(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if pd.isna(value):
        return None
    return float(f"{value:.14g}") if isinstance(value, float) else value


def differences(old, new, path, corrected=()):
    """A line for each released figure that `new` lacks or has changed. It may have more keys."""
    if any(fnmatchcase(path, pattern) for pattern in corrected):
        return
    if isinstance(old, dict) and old and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "is missing"), f"{path}/{key}", corrected)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}/{index}", corrected)
    elif not _is_same(old, new):
        yield f"{path}: released {old!r:.200}, now {new!r:.200}"


def _is_same(old, new):
    if type(old) is float and type(new) in (float, int):
        # Libraries for erfc and dot products may differ in the last digits between machines.
        return math.isclose(old, new, rel_tol=1e-10, abs_tol=1e-11)
    return type(old) is type(new) and old == new


@dataclass(frozen=True)
class Release:
    """The fixtures that one release wrote.

    Attributes:
        corrected: Figures that it had wrong, each with the reason. A key is a path as a failing
            test prints it, in which * stands for anything: "markets/*/beliefs/sd/*".
        undone: For a correction that runs through many studies and commands. From their old and
            new figures, it gives the new ones with that correction taken back.
    """

    version: str
    corrected: Mapping[str, str]
    undone: Callable = lambda old, new: new

    @property
    def folder(self):
        return FIXTURES / f"release-{self.version}"

    def has(self, name):
        return (self.folder / f"{name}.json").exists()

    def read(self, name):
        return json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))

    def write(self, name, data):
        path = self.folder / f"{name}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_as_json(data) + "\n", encoding="utf-8")

    def differences(self, old, new, path):
        return list(differences(old, new, path, self.corrected))

    def assert_kept(self, name, result, part=None):
        """With `part`, against only that entry of the released figures."""
        old, path = (self.read(name)[part], f"{name}/{part}") if part else (self.read(name), name)
        new = plain(result)
        if name.startswith(("studies/", "commands/")):
            new = self.undone(old, new)
        found = self.differences(old, new, path)
        heading = f"{len(found)} figures differ from those of {self.version}:"
        assert not found, "\n".join([heading, *found[:20]])


def _as_json(data, indent=""):
    """With a line for each column."""
    flat = json.dumps(data, separators=(",", ":"))
    if not isinstance(data, dict) or len(flat) < 80:
        return flat
    inner = indent + " "
    lines = [f"{inner}{json.dumps(key)}: {_as_json(value, inner)}" for key, value in data.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
