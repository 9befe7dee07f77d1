"""Writes tests/fixtures/release-0.2, with the released code. See docs/contributing.md."""

import sys
from pathlib import Path

import seqauction as sa
import sim
from tests.releases.v0_2 import figures, frozen, names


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


if __name__ == "__main__":
    for package in sa, sim:
        if Path(package.__file__).is_relative_to(Path(__file__).parents[3]):
            sys.exit(f"{package.__file__} is this checkout's; put the release first on PYTHONPATH")
    write_names()
    write_figures()
