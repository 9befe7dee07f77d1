"""A report or a bid sheet holds its own digest, so that an edit shows wherever the page lies."""

import hashlib
import re
from pathlib import Path

from scenarios.formats.report_page import SIGNATURE
from sim.storage.written import Output, is_plain_file

_SEAL = re.compile(rb'\n<meta name="seqauction-digest" content="([0-9a-f]{64})">')
_SHEET_MARK = b'<meta name="seqauction-page" content="bid sheet">'
_HEAD_BYTES = 600  # the signature and the seal lie within these


def sealed(page: bytes) -> bytes:
    seal = f'\n<meta name="seqauction-digest" content="{hashlib.sha256(page).hexdigest()}">'
    return page.replace(SIGNATURE.encode(), (SIGNATURE + seal).encode(), 1)


def has_intact_seal(path: Path) -> bool:
    seal = _SEAL.search(_head(path))
    if seal is None:
        return False
    page = path.read_bytes().replace(seal[0], b"", 1)
    return hashlib.sha256(page).hexdigest().encode() == seal[1]


def is_unsealed_report(path: Path) -> bool:
    """As earlier releases wrote them. The page itself cannot tell whether it was edited."""
    head = _head(path)
    return SIGNATURE.encode() in head and _SEAL.search(head) is None


def _head(path: Path) -> bytes:
    if not is_plain_file(path):
        return b""
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def _is_our_sheet(path: Path) -> bool:
    return has_intact_seal(path) and _SHEET_MARK in path.read_bytes()


SHEET_OUTPUT = Output("bid sheet", _is_our_sheet)
