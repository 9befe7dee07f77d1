"""Which code made a result. The version alone cannot say, as it stays the same between commits."""

import warnings
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from sim.results.origin import Maker
from sim.reuse.source import SOURCE_DIGEST
from sim.storage.files import installed_version


@cache
def this_code() -> Maker:
    return {"version": installed_version("seqauction"), "source": SOURCE_DIGEST}


def unrecorded(manifest: Mapping[str, Any]) -> Maker:
    """The maker of results in format 1, which says only who began the folder."""
    return {"version": manifest.get("versions", {}).get("seqauction"), "source": None}


def warn_of_other_code(folder: Path, makers: Iterable[Maker], what: str) -> None:
    others = {in_words(maker) for maker in makers if maker["source"] != SOURCE_DIGEST}
    if others:
        warnings.warn(
            f"{folder}: {what} came from another release of seqauction "
            f"({'; '.join(sorted(others))}), and this one ({in_words(this_code())}) may give "
            "other numbers; to have them all from one, name a new folder",
            stacklevel=2,
        )


def in_words(maker: Maker) -> str:
    return f"{maker['version'] or 'no version'}, source {maker['source'] or 'not recorded'}"
