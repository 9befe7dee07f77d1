"""A model as a JSON file, with a version, and a digest that shows any damage."""

import hashlib
import json
from pathlib import Path
from typing import Any

from policies.errors import InputError, at_place
from sim.storage.written import Output, is_plain_file

FORMAT = "seqauction price model"
VERSION = 1

_MAX_BYTES = 128 * 2**20
_MAKE_ONE = "make one with: seqauction fit RESULTS --out MODEL"


def write_model(path: Path, contents: dict[str, Any]) -> None:
    stored = {"format": FORMAT, "format_version": VERSION, "digest": _digest(contents)}
    text = json.dumps(stored | {"model": contents}, allow_nan=False)
    MODEL_OUTPUT.write(path, f"{text}\n".encode())


def read_model(path: Path) -> dict[str, Any]:
    with at_place(str(path)):
        stored = _json_in(path)
        if not isinstance(stored, dict) or stored.get("format") != FORMAT:
            raise InputError(f"is not a model of prices; {_MAKE_ONE}")
        version = stored.get("format_version")
        if isinstance(version, int) and version > VERSION:
            raise InputError(
                f"format version {version} is newer than this release reads ({VERSION}); "
                "upgrade seqauction, or fit the model again"
            )
        contents = stored.get("model")
        is_whole = version == VERSION and isinstance(contents, dict)
        if not is_whole or stored.get("digest") != _digest(contents):
            raise InputError("is damaged, or was edited; fit the model again")
        return dict(stored["model"])


def _holds_model(path: Path) -> bool:
    try:
        read_model(path)
    except InputError:
        return False
    return True


def _json_in(path: Path) -> Any:
    """None if it is some other kind of file."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    try:
        return json.loads(data)
    except (ValueError, RecursionError) as error:
        if FORMAT.encode() in data[:200]:
            raise InputError(f"is damaged or cut short ({error}); fit the model again") from None
        return None


def _digest(contents: object) -> str:
    """Of the data, however a tool has laid them out."""
    return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()


MODEL_OUTPUT = Output("model", is_ours=lambda path: is_plain_file(path) and _holds_model(path))
