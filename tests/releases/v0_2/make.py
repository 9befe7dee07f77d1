"""Writes tests/fixtures/release-0.2, with the released code. See docs/contributing.md."""

import json
import signal
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import seqauction as sa
import sim
from tests.releases.v0_2 import figures, folders, frozen, names
from tests.releases.v0_2.markets import MARKETS


def write_names():
    public = names.public()
    holders = {name: thing for name, thing in public.items() if isinstance(thing, type)}
    holders |= names.instances()
    frozen.write("names/exports", names.exports())
    frozen.write("names/parameters", {n: names.parameters(each) for n, each in public.items()})
    frozen.write("names/members", {n: names.members(each) for n, each in holders.items()})
    frozen.write("names/commands", names.commands())


def write_figures():
    for name, work in figures.FIGURES.items():
        frozen.write(name, frozen.plain(work()))


def interrupt_at(count):
    """A progress callback that presses Ctrl-C."""
    return lambda done, total: signal.raise_signal(signal.SIGINT) if done == count else None


def write_folders():
    home = frozen.RELEASE / "folders"
    for name in folders.STOPPED_RUNS:
        with suppress(KeyboardInterrupt):
            # Ctrl-C lets one more round end.
            sa.run(MARKETS[name], home / name, progress=interrupt_at(folders.STOPPED_AFTER - 1))
    for name in folders.STOPPED_SWEEPS:
        with suppress(KeyboardInterrupt):
            figures.STUDIES[name](out=home / name, progress=interrupt_at(folders.JOBS_DONE))
    for name in folders.FINISHED_STUDIES:
        figures.STUDIES[name](out=home / name)
    sa.run(folders.holding("text"), home / "holding")
    for lock in list(home.rglob("*.lock")):
        lock.unlink()


def write_fingerprints():
    found = {}
    for name, thing in folders.held().items():
        with TemporaryDirectory() as folder:
            sa.run(folders.holding(thing), folder)
            found[name] = json.loads(Path(folder, "run.json").read_text())["python_objects"]
    frozen.write("fingerprints", {"python": sys.version_info[:2], "held": found})


if __name__ == "__main__":
    for package in sa, sim:
        if Path(package.__file__).is_relative_to(Path(__file__).parents[3]):
            sys.exit(f"{package.__file__} is this checkout's; put the release first on PYTHONPATH")
    if frozen.RELEASE.exists():
        sys.exit(f"{frozen.RELEASE} exists, and a release's fixtures are written only once")
    write_names()
    write_figures()
    write_folders()
    write_fingerprints()
