"""The Python reference has all that is public, and nothing else. `make docs` checks its links."""

import dataclasses
import inspect
import re

import pytest

import seqauction
from docs.website import reference
from tests.helpers import ROOT


@pytest.fixture(scope="module")
def entries():
    return {name: reference.entry(name) for name in reference.listed()}


def test_every_public_name_is_listed():
    names = [name for name in seqauction.__all__ if name != "plots"]
    names += [f"plots.{name}" for name in seqauction.plots.__all__]
    assert set(reference.listed()) == {f"seqauction.{name}" for name in names} | {
        *reference.RESULTS
    }


def test_every_result_of_a_public_function_is_listed(entries):
    for function in filter(inspect.isfunction, map(reference.find, entries)):
        result = function.__annotations__["return"]
        if inspect.isclass(result) and result.__module__.startswith(reference.PACKAGES):
            assert {result.__name__, f"seqauction.{result.__name__}"} & set(entries)


def test_every_field_of_a_result_is_described(entries):
    for name in reference.RESULTS:
        if dataclasses.is_dataclass(result := reference.find(name)):
            fields = set(inspect.get_annotations(result)) - internal_names()
            assert [field for field in fields if f"\n`{field}` " not in entries[name]] == []


def internal_names():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.*\|(.*)\|$", page.partition("## What is public")[2], re.M)
    return set(re.findall(r"`(\w+)`", " ".join(rows)))


def test_no_internal_member_is_shown(entries):
    shown = {
        f"{name}.{member}"
        for name, entry in entries.items()
        if inspect.isclass(reference.find(name))
        for member in re.findall(r"^(?:### `\w+\.|`)(\w+)` (?:\{|.*\n:)", entry, re.M)
        if member in internal_names()
    }
    # These are public, and only share a name with an internal member of another class.
    assert shown == {"seqauction.Bidder.beliefs", "seqauction.Run.beliefs", "Sweep.kinds"}


def test_every_example_imports_seqauction(entries):
    for name, entry in entries.items():
        for example in re.findall(r"```pycon\n(.*?)```", entry, re.S):
            assert ">>> import seqauction\n" in example, name


def test_an_entry_has_the_signature_arguments_result_and_example(entries):
    entry = entries["seqauction.optimum"]
    assert "seqauction.optimum(scenario, round=1)" in entry
    assert "`round` `int`{ .type }\n:   Counts from 1." in entry
    assert "[`Optimum`](theory.md#Optimum)" in entry
    assert '>>> best = seqauction.optimum("transport")' in entry
