"""Rules of the code base that no linter checks."""

import ast
import re
from collections import Counter

from policies.attributes import PACKAGES
from tests.helpers import ROOT


def sources(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    return [path.read_text(encoding="utf-8") for path in paths]


def test_no_two_classes_share_a_name():
    nodes = [node for text in sources(*PACKAGES) for node in ast.walk(ast.parse(text))]
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_test_module_is_imported():
    texts = sources("tests", "benchmarks")
    assert [name for text in texts for name in re.findall(r"from tests\S*\.test_\w+", text)] == []


def test_every_test_that_the_source_names_exists():
    named = {name for text in sources(*PACKAGES) for name in re.findall(r"`(test_\w+)`", text)}
    written = {name for text in sources("tests") for name in re.findall(r"def (test_\w+)", text)}
    assert named
    assert named <= written
