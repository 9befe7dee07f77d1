"""Small programs of a user's, each of which makes an object to be told from others."""

from sim.reuse.fingerprints import fingerprint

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
