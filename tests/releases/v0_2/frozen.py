"""Results as plain data: writing them, reading them, and finding where they differ."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd

from tests.releases.v0_2 import corrections

RELEASE = Path(__file__).parents[2] / "fixtures" / "release-0.2"

# Figures that the release had wrong, each with the reason. A key is a path as a failing test prints
# it, in which * stands for anything: "markets/resale/summary/revenue", "markets/*/beliefs/sd/*".
CORRECTED: dict[str, str] = {}

# Sampled gains. Their intervals were cut at 0, and too narrow for a gain that comes in few draws.
_SAMPLED = ["by-price", "resale*", "events", "redrawn", "scripts", "own-bidder", "own-rule*"]
for _market in [*_SAMPLED, "own-everything"]:
    for _figure in "exploitability/low", "exploitability/high", "summary/intervals/exploitability":
        CORRECTED[f"markets/{_market}/{_figure}"] = "the interval of a sampled gain"
for _method in "rehearsal-*", "one-bundle-at-a-time":
    for _figure in "low", "high":
        CORRECTED[f"exploitability/{_method}/{_figure}"] = "the interval of a sampled gain"
for _figure in "gain", "best_response":
    CORRECTED |= {
        f"markets/resale/exploitability/{_figure}/5": "an estimate below 0 was raised to 0",
        f"exploitability/rehearsal-redrawn/{_figure}/2": "an estimate below 0 was raised to 0",
        f"exploitability/rehearsal-script-draws/{_figure}/2": "an estimate below 0 was raised to 0",
        f"markets/events/exploitability/{_figure}": "events are enumerated",
        f"exploitability/rehearsal-events/{_figure}/0": "events are enumerated",
    }
for _figure in "utility", "best_response", "gain", "low", "high":
    CORRECTED[f"exploitability/staying-out/{_figure}"] = "only staying out was tried"
CORRECTED |= {
    "markets/resale/summary/bidders/2/gain": "an estimate below 0 was raised to 0",
    "markets/resale/summary/exploitability": "an estimate below 0 was raised to 0",
    "exploitability/one-bundle-at-a-time/bids/0": "the bids of a deviation that loses",
    "markets/events/exploitability/utility": "events are enumerated",
    "markets/events/summary/bidders/*/gain": "events are enumerated",
    "markets/events/summary/exploitability": "events are enumerated",
}
for _market in "by-price", "events", "redrawn":
    for _figure in "final_efficiency", "revenue", "stranded":
        CORRECTED[f"markets/{_market}/summary/intervals/{_figure}"] = "too few rounds for one"
    CORRECTED[f"markets/{_market}/summary/price_intervals"] = "too few rounds for one"
CORRECTED["names/commands/serve/argument 1/default"] = "the dashboard opens on a market with names"
CORRECTED["names/commands/sweep/--out/required"] = "a sweep finds a folder of its own"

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


def differences(old, new, path):
    """A line for each released figure that `new` lacks or has changed. It may have more keys."""
    if _is_corrected(path):
        return
    if isinstance(old, dict) and old and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "is missing"), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}/{index}")
    elif not _is_same(old, new):
        yield f"{path}: released {old!r:.200}, now {new!r:.200}"


def _is_corrected(path):
    return any(fnmatchcase(path, pattern) for pattern in CORRECTED)


def _is_same(old, new):
    if type(old) is float and type(new) in (float, int):
        # Libraries for erfc and dot products may differ in the last digits between machines.
        return math.isclose(old, new, rel_tol=1e-10, abs_tol=1e-11)
    return type(old) is type(new) and old == new


def assert_as_released(name, result, part=None):
    """With `part`, against only that entry of the released figures."""
    old, path = (read(name)[part], f"{name}/{part}") if part else (read(name), name)
    new = plain(result)
    if name.startswith(("studies/", "commands/")):
        new = corrections.undone(old, new)
    found = list(differences(old, new, path))
    assert not found, "\n".join([f"{len(found)} figures differ:", *found[:20]])


def read(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


def write(name, data):
    path = RELEASE / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_as_json(data) + "\n", encoding="utf-8")


def _as_json(data, indent=""):
    """With a line for each column."""
    flat = json.dumps(data, separators=(",", ":"))
    if not isinstance(data, dict) or len(flat) < 80:
        return flat
    inner = indent + " "
    lines = [f"{inner}{json.dumps(key)}: {_as_json(value, inner)}" for key, value in data.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
