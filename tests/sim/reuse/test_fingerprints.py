import os
import subprocess
import sys
from types import ModuleType

import pytest

from sim.reuse.fingerprints import OpaqueError, fingerprint
from tests.helpers import ROOT

HEAD = """
import collections, enum, functools, math, os, random, re, threading
from dataclasses import dataclass, field
import numba, numpy as np, pandas as pd
from agents import Bidder, Learner
from policies import Exact, Gaussian
"""

# Each makes `it`, which does something else when N is another number.
PROGRAMS = [
    "it = lambda turn: N",
    "def it(turn, shade=N): return shade",
    "def it(turn, *, shade=N): return shade",
    "it = (lambda shade: lambda turn: shade)(N)",
    "SHADE = N\ndef it(turn): return [SHADE for _ in 'a'][0]",
    "def helper(): return N if it else helper()\ndef it(turn): return helper()",
    "def it(turn): return turn.resource in {'a', 'b', 'c', 'dN'}",
    "WANTED = {'a', 'b', ('c', N), frozenset('xyz')}\nit = lambda turn: turn.resource in WANTED",
    "def it(turn): return it.shade\nit.shade = N",
    "it = functools.partial(max, N)",
    "it = {'a': N}.get",
    "@functools.cache\ndef helper(): return N\nit = lambda turn: helper()",
    "@functools.wraps(math.sqrt)\ndef it(money): return N",
    "@functools.singledispatch\ndef it(money): return N",
    "helper = numba.njit(lambda: N)\nit = lambda turn: helper()",
    "it = np.vectorize(lambda money: N)",
    "table = np.zeros(5000); table[2500] = N\nit = lambda turn: np.sqrt(table).sum()",
    "table = pd.DataFrame({'a': [N], 'b': ['x']})\nit = lambda turn: table.a[0]",
    "rng = np.random.default_rng(N)\nit = lambda turn: rng.random()",
    "from numpy import exp\nfrom math import log\nit = lambda turn: exp(log(N))",
    "seen = collections.defaultdict(list, a=[N])\nit = lambda turn: seen",
    "pattern = re.compile('N')\nit = lambda turn: pattern",
    "Pair = collections.namedtuple('Pair', 'a b')\nit = lambda turn, pair=Pair(1, N): pair",
    "class Mode(enum.Enum):\n A = N\nit = lambda turn: Mode.A",
    "class S:\n __slots__ = ['a']\n def __call__(self, turn): return self.a\nit = S(); it.a = N",
    "class S:\n def bid(self, turn): return self.a\ns = S(); s.a = N; it = s.bid",
    "class S:\n def __getstate__(self): return {}\nit = S(); it.a = N",
    "class Base(Bidder):\n shade = N\nclass it(Base):\n def bid(self, t): return super().shade",
    "class it(Bidder):\n @property\n def shade(self): return N",
    "it = type('Made', (Bidder,), {'shade': N})",
    "@dataclass(frozen=True)\nclass L(Learner):\n a: list = field(default_factory=list, repr=False)"
    "\n def refit(self, *_): return Gaussian(1, 1)\nit = L([N])",
    "class S(Exact):\n def solve(self, *given): return N\nit = S()",
]


def digest(thing):
    return fingerprint(thing).digest


def made(program, number=1, file="a.py", **names):
    names["__name__"] = file.removesuffix(".py")
    exec(compile(HEAD + program.replace("N", str(number)), file, "exec"), names)
    return names["it"]


@pytest.mark.parametrize("program", PROGRAMS)
def test_objects_are_told_apart_by_what_they_do(program):
    moved = made("\n\n# elsewhere\n" + program, file="other.py")
    assert digest(made(program)) == digest(moved) != digest(made(program, 5))


def test_another_process_finds_the_same_fingerprints():
    program = (
        "from tests.sim.reuse.test_fingerprints import *\n"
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
