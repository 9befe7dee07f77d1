import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import agents
import policies
import scenarios
import seqauction
import sim

HOMES = [(name, p) for p in (agents, policies, scenarios, sim) for name in p.__all__]


def test_it_offers_exactly_the_public_names():
    assert sorted(seqauction.__all__) == sorted(name for name, _ in HOMES)
    assert all(getattr(seqauction, name) is getattr(home, name) for name, home in HOMES)
    assert seqauction.__version__ == version("seqauction")
    with pytest.raises(AttributeError, match="no attribute 'rum'"):
        _ = seqauction.rum


def test_a_star_import_and_dir_have_them_all():
    names = {}
    exec("from seqauction import *", names)
    assert set(names) - {"__builtins__"} == set(dir(seqauction)) - {"__version__"}
    assert names["plots"].efficiency is sim.plots.efficiency


def test_type_checkers_are_told_of_the_same_packages():
    stub = Path(seqauction.__file__).with_suffix(".pyi")
    told = re.findall(r"^from (\w+) import \*$", stub.read_text(), re.M)
    assert set(told) == {home.__name__ for _, home in HOMES}
    assert stub.with_name("py.typed").exists()


def test_importing_it_loads_nothing_heavy():
    code = (
        "import sys, seqauction, sim; hasattr(seqauction, '__wrapped__'); dir(sim); "
        "sys.exit('numpy' in sys.modules)"
    )
    subprocess.run(
        [sys.executable, "-c", code], cwd=Path(seqauction.__file__).parents[1], check=True
    )
