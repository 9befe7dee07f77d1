import ast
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


def test_type_checkers_are_told_of_the_same_names():
    source = Path(seqauction.__file__)
    branch = next(node for node in ast.parse(source.read_text()).body if isinstance(node, ast.If))
    imports = [node for node in branch.body if isinstance(node, ast.ImportFrom)]
    told = {(alias.name, node.module) for node in imports for alias in node.names}
    assert told == {(name, home.__name__) for name, home in HOMES}
    assert source.with_name("py.typed").exists()


def test_importing_it_loads_nothing_heavy():
    code = "import sys, seqauction; sys.exit('numpy' in sys.modules)"
    subprocess.run(
        [sys.executable, "-c", code], cwd=Path(seqauction.__file__).parents[1], check=True
    )
