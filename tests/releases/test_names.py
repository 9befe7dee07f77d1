"""Calls that worked in a release still fit. Names, parameters and flags may be added."""

import inspect

import pytest

import seqauction as sa
from tests.releases import names
from tests.releases.every import RELEASES
from tests.releases.v0_3.instances import instances


def released(part):
    """Each entry of this part of the names, in each release."""
    return [
        pytest.param(release, name, old, id=f"{release.version}-{name}")
        for release in RELEASES
        for name, old in release.read(f"names/{part}").items()
    ]


def misfits(old, function):
    """The ways in which a call that fitted the parameters `old` could now fail, or mean another."""
    new = names.parameters(function)
    now = {name: (place, kind, default) for place, (name, kind, *default) in enumerate(new)}
    for place, (name, kind, *default) in enumerate(old):
        if kind.startswith("var_"):
            if kind not in [each[1] for each in new]:
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        else:
            new_place, new_kind, new_default = now[name]
            if new_kind not in (kind, "positional_or_keyword"):
                yield f"{name} is now {new_kind}"
            if kind != "keyword_only" and new_place != place:
                yield f"{name} has moved"
            if default and new_default != default:
                yield f"{name} has the default {new_default}, not {default}"
    for name, kind, *default in new:
        if not default and not kind.startswith("var_") and name not in [each[0] for each in old]:
            yield f"{name} is new, and required"


@pytest.fixture(scope="module")
def holders():
    return names.public() | instances()


@pytest.mark.parametrize(("release", "module", "old"), released("exports"))
def test_a_package_exports_its_released_names(release, module, old):
    package = names.MODULES[module]
    assert set(old) <= set(package.__all__)
    gathered = sa.plots if module == "sim.plots" else sa
    assert [n for n in old if getattr(package, n) is not getattr(gathered, n)] == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)
def test_classes_and_functions_take_their_released_parameters(release):
    public, parameters = names.public(), release.read("names/parameters")
    found = [f"{n}: {fault}" for n, old in parameters.items() for fault in misfits(old, public[n])]
    assert found == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)
def test_classes_and_results_have_their_released_members(release, holders):
    found = []
    for holder, members in release.read("names/members").items():
        thing = holders[holder]
        kind = thing if inspect.isclass(thing) else type(thing)
        present = {*dir(thing), *names.members(thing)}
        for name, parameters in members.items():
            if name not in present:
                found.append(f"{holder}: {name} is gone")
            elif parameters is not None:
                faults = misfits(parameters, getattr(kind, name))
                found += [f"{holder}: {name}: {fault}" for fault in faults]
    assert found == []


@pytest.mark.parametrize(("release", "command", "old"), released("commands"))
def test_a_command_takes_its_released_flags(release, command, old):
    new = names.commands()[command]
    assert release.differences(old, new, f"names/commands/{command}") == []
    assert [flag for flag in new if new[flag]["required"] and flag not in old] == []


def test_what_learners_and_rules_are_given_unpacks_into_its_released_fields():
    assert sa.Seen._fields == ("bid", "won", "price", "rival", "hidden", "rival_bids")
    assert sa.Sale._fields == ("bids", "winner", "price", "runner_up", "runner_up_bid", "fees")
