import pytest

import sim
from sim.reuse.objects import Identifier
from tests.sim.reuse.programs import PROGRAMS, made

IMPORTS = """
import json, sqlite3, subprocess, socket, shelve, sys, time
from pathlib import Path
import pyarrow.parquet as pq, scipy.io, seqauction as sa
"""


def dependencies(program):
    thing, identifier = made(IMPORTS + program), Identifier()
    assert identifier.of([thing]).why_unverifiable is None
    return identifier.dependencies([thing])


@pytest.mark.parametrize(
    ("program", "unwatched"),
    [
        ("it = lambda t: pq.ParquetFile('x').read()", "pyarrow"),
        ("from pyarrow import memory_map as m\nit = lambda t: m('x')", "pyarrow"),
        ("def it(t):\n import pyarrow.csv", "pyarrow"),
        ("it = lambda t: pd.read_parquet('x')", "read_parquet of pandas"),
        ("from pandas import read_orc as r\nit = lambda t: r('x')", "read_orc of pandas"),
        ("it = lambda t: scipy.io.mmread('x')", "io of scipy"),
        ("it = lambda t: sqlite3.connect('x')", "sqlite3"),
        ("it = lambda t: subprocess.run('x')", "subprocess"),
        ("it = lambda t: socket.gethostname()", "socket"),
        ("it = lambda t: shelve.open('x')", "shelve"),
        ("it = lambda t: os.path.expandvars('$X')", "expandvars of os"),
        ("from os.path import getsize as size\nit = lambda t: size('x')", "getsize of os"),
        ("flag = Path('x')\nit = lambda t: flag.exists()", "exists of pathlib"),
        ("it = lambda t: sys.stdin.read()", "stdin of sys"),
    ],
)
def test_what_reads_unseen_is_named(program, unwatched):
    found = dependencies(program)
    assert (found.unwatched, found.only_computes) == (unwatched, False)


@pytest.mark.parametrize(
    "program",
    [
        "it = lambda t: json.load(open(os.path.join('a', 'b')))",
        "it = lambda t: open('x').read()",
        "it = lambda t: Path('x').open().read()",
        "it = lambda t: np.memmap('x')",
        "it = lambda t: pd.read_csv('x')",
        "it = lambda t: sa.load('x')",
    ],
)
def test_what_reads_through_python_is_watched(program):
    found = dependencies(program)
    assert (found.unwatched, found.only_computes) == (None, False)


def test_ordinary_code_is_never_taken_to_read_unseen():
    holding = "p, b = sa.load('tight').problem()\nheld = Exact().solve(p, b)\nit = lambda t: held"
    found = {program: dependencies(program).unwatched for program in [*PROGRAMS, holding]}
    assert {program: name for program, name in found.items() if name} == {}
    assert dependencies(
        "it = lambda t: math.sqrt(sa.Gaussian(1, 2).sd) + time.sleep(0)"
    ).only_computes


def test_whatever_of_ours_can_take_a_file_is_watched():
    computing = {"AuctionRule", "FirstPrice", "Sale", "SecondPrice", "Simultaneous"}
    computing |= {"exploitability", "plots"}
    for name in [*sim.__all__, "load"]:
        for program in f"it = lambda t: sa.{name}", f"held = sa.{name}\nit = lambda t: held":
            assert dependencies(program).only_computes == (name in computing), program
