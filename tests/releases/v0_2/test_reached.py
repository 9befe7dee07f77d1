"""Runs of release 0.2 resume, whatever of ours the user's objects hold."""

import json
import shutil
import sys
import warnings

import pytest

import seqauction as sa
from tests.releases.making import fingerprint_stored_for
from tests.releases.v0_2 import folders, reached
from tests.releases.v0_2.release import RELEASE

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*came from another release"),
    pytest.mark.skipif(
        list(sys.version_info[:2]) != RELEASE.read("fingerprints")["python"],
        reason="fingerprints cover bytecode, which differs between versions of Python",
    ),
]

STORED = RELEASE.read("reached")


def released_run(name, folder):
    """The release's folders for these differ only in the fingerprint."""
    shutil.copytree(RELEASE.folder / "folders" / "holding", folder)
    manifest = json.loads((folder / "run.json").read_text())
    manifest["python_objects"] = STORED[name]
    (folder / "run.json").write_text(json.dumps(manifest))
    return folder


def test_what_lasts_has_its_released_fingerprint():
    found = {name: fingerprint_stored_for(thing) for name, thing in reached.lasting().items()}
    assert found == {name: STORED[name] for name in found}


def test_a_run_that_holds_our_internals_resumes(tmp_path):
    for name, thing in reached.internal().items():
        folder = released_run(name, tmp_path / name)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fingerprint differs between releases")
            assert sa.run(folders.holding(thing), folder, resume=True).played == 1


def test_another_scenario_is_still_refused(tmp_path):
    folder = released_run("lists in turn", tmp_path / "run")
    other = reached.market().vary(solver="exact,split")
    with pytest.raises(sa.InputError, match="different Python objects"):
        sa.run(folders.holding(other), folder, resume=True)
