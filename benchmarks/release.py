"""The latest release, taken from git, to be run beside today's code."""

import io
import os
import subprocess
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from tests.helpers import ROOT

COMMIT = "89d699e"
SKIPPED = f"skipped: commit {COMMIT} is not in this checkout"


@cache
def _unpacked():
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        return None
    folder = tempfile.TemporaryDirectory()
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def release_folder():
    """None where git does not have it."""
    folder = _unpacked()
    return folder and Path(folder.name)


def running_in(folder):
    """Options for `subprocess` under which Python imports the packages from this folder."""
    return {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}
