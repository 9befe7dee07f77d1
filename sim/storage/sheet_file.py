"""Writing a bid sheet. It is sealed as a report is, so that an edited one is never replaced."""

from pathlib import Path

from policies import InputError
from sim.storage import files
from sim.storage.report_seal import has_intact_seal, sealed
from sim.storage.written import LOG, is_taken

_MARK = b'<meta name="seqauction-page" content="bid sheet">'


def require_room_for_sheet(path: Path) -> None:
    if is_taken(path) and not (has_intact_seal(path) and _MARK in path.read_bytes()):
        raise InputError(
            f"{path}: already exists and is not a bid sheet as we wrote it; name another file"
        )


def write_sheet(path: Path, page: bytes) -> None:
    require_room_for_sheet(path)
    replaces = is_taken(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with files.writing(path) as file:
        file.write(sealed(page))
    if replaces:
        LOG.warning(f"Replaced the earlier bid sheet {path}.")
