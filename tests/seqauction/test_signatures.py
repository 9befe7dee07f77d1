"""What `help` and `inspect.signature` show of the public names."""

import inspect
import pydoc
import re

import pytest

import seqauction as sa
from tests.releases.names import public

NOISE = re.compile(r"Annotated|Validator|FieldInfo| at 0x|<class |<function |_typing|ndarray\[")
TABLES = [
    sa.BidderSpec,
    sa.PaperGenerator,
    sa.Redraw,
    sa.ResolvedScenario,
    sa.Resource,
    sa.Scenario,
]


def signatures():
    """Of each public function and class, and of the methods that we wrote."""
    for name, thing in public().items():
        if inspect.isclass(thing) and issubclass(thing, Exception):
            continue
        yield name, inspect.signature(thing)
        for method, function in inspect.getmembers(thing, inspect.isfunction):
            if not method.startswith("_") and not function.__module__.startswith("mesa"):
                yield f"{name}.{method}", inspect.signature(function)


def test_no_signature_shows_a_librarys_insides():
    assert [name for name, signature in signatures() if NOISE.search(str(signature))] == []


def test_a_signature_says_what_may_be_given():
    assert str(inspect.signature(sa.Resource)) == (
        "(name: str, *, prior: Gaussian | dict | None = None, reserve: float = 0.0, "
        "units: int = 1, reserves: Mapping[str, float] | None = None)"
    )


@pytest.mark.parametrize("table", TABLES)
def test_a_tables_help_has_its_keys_and_nothing_of_pydantics(table):
    signature, text = inspect.signature(table), pydoc.plaintext.document(table)
    others = ["learner"] if issubclass(table, sa.Scenario) else []
    assert list(signature.parameters) == [*table.model_fields, *others]
    assert len(str(signature)) < 55 * len(table.model_fields)
    assert not NOISE.search(text)
    assert "model_" not in text
    assert ("vary(self" in text) == issubclass(table, sa.Scenario)
