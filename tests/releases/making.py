"""What each release's `make.py` writes its fixtures with. See docs/contributing.md."""

import json
import signal
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import seqauction as sa
import sim
from tests.releases import frozen, names
from tests.releases.v0_2.folders import holding


def require_released_code():
    for package in sa, sim:
        if Path(package.__file__).is_relative_to(Path(__file__).parents[2]):
            sys.exit(f"{package.__file__} is this checkout's; put the release first on PYTHONPATH")


def require_unwritten(path):
    if path.exists():
        sys.exit(f"{path} exists, and a release's fixtures are written only once")


def write_names(release, instances, internal):
    public = names.public()
    holders = {name: thing for name, thing in public.items() if isinstance(thing, type)}
    holders |= instances
    release.write("names/exports", names.exports())
    release.write("names/parameters", {n: names.parameters(each) for n, each in public.items()})
    release.write("names/members", {n: names.members(h, internal) for n, h in holders.items()})
    release.write("names/commands", names.commands())


def write_figures(release, figures):
    for name, work in figures.items():
        release.write(name, frozen.plain(work()))


def write_fingerprints(release, held):
    found = {name: fingerprint_stored_for(thing) for name, thing in held.items()}
    release.write("fingerprints", {"python": sys.version_info[:2], "held": found})


def fingerprint_stored_for(thing):
    """What a run's folder holds of a script that holds `thing`."""
    with TemporaryDirectory() as folder:
        sa.run(holding(thing), folder)
        return json.loads(Path(folder, "run.json").read_text())["python_objects"]


def interrupt_at(count):
    """A progress callback that presses Ctrl-C."""
    return lambda done, total: signal.raise_signal(signal.SIGINT) if done == count else None


def remove_locks(folder):
    for lock in list(folder.rglob("*.lock")):
        lock.unlink()
