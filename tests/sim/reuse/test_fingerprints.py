import os
import subprocess
import sys
from types import ModuleType

import pytest

from sim.reuse.fingerprints import OpaqueError
from tests.helpers import ROOT
from tests.sim.reuse.programs import PROGRAMS, digest, made


@pytest.mark.parametrize("program", PROGRAMS)
def test_objects_are_told_apart_by_what_they_do(program):
    moved = made("\n\n# elsewhere\n" + program, file="other.py")
    assert digest(made(program)) == digest(moved) != digest(made(program, 5))


def test_another_process_finds_the_same_fingerprints():
    program = (
        "from tests.sim.reuse.programs import *\n"
        "print(*[digest(made(program)) for program in PROGRAMS])"
    )
    other = os.environ | {"PYTHONHASHSEED": "12345"}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, env=other)
    assert printed.decode().split() == [digest(made(program)) for program in PROGRAMS]


def test_of_a_users_module_what_is_used_counts():
    def with_module(program, **names):
        vars(helpers := ModuleType("helpers")).update(names)
        return digest(made(program, helpers=helpers))

    named, any_of = "it = lambda t: helpers.a", "it = lambda t: getattr(helpers, t.resource)"
    assert with_module(named, a=1, b=1) == with_module(named, a=1, b=2) != with_module(named, a=2)
    assert with_module(any_of, a=1, b=1) != with_module(any_of, a=1, b=2)


@pytest.mark.parametrize(
    ("program", "why"),
    [
        ("lock = threading.Lock()\nit = lambda turn: lock", "holds a lock"),
        ("bids = (n for n in range(9))\nit = lambda turn: next(bids)", "holds a generator"),
        ("it = lambda turn: float(input())", "with input"),
        ("it = lambda turn: float(os.environ['shade'])", "with environ"),
        ("def it(turn):\n import helpers", "imports helpers"),
    ],
)
def test_what_cannot_be_established_is_named(program, why):
    with pytest.raises(OpaqueError, match=why):
        digest(made(program))
