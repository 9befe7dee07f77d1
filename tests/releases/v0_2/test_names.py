"""Calls that worked in release 0.2 still fit. Names, parameters and flags may be added."""

import inspect

import pytest

import seqauction as sa
from tests.releases.v0_2 import frozen, names

EXPORTS, PARAMETERS, MEMBERS, COMMANDS = (
    frozen.read(f"names/{part}") for part in ("exports", "parameters", "members", "commands")
)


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
    return names.public() | names.instances()


@pytest.mark.parametrize("module", EXPORTS)
def test_a_package_exports_its_released_names(module):
    package = names.MODULES[module]
    assert set(EXPORTS[module]) <= set(package.__all__)
    gathered = sa.plots if module == "sim.plots" else sa
    assert [n for n in EXPORTS[module] if getattr(package, n) is not getattr(gathered, n)] == []


def test_classes_and_functions_take_their_released_parameters():
    public = names.public()
    found = [f"{n}: {fault}" for n, old in PARAMETERS.items() for fault in misfits(old, public[n])]
    assert found == []


@pytest.mark.parametrize("holder", MEMBERS)
def test_a_class_or_result_has_its_released_members(holder, holders):
    thing, found = holders[holder], []
    kind = thing if inspect.isclass(thing) else type(thing)
    present = {*dir(thing), *names.members(thing)}
    for name, parameters in MEMBERS[holder].items():
        if name not in present:
            found.append(f"{name} is gone")
        elif parameters is not None:
            found += [f"{name}: {fault}" for fault in misfits(parameters, getattr(kind, name))]
    assert found == []


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_takes_its_released_flags(command):
    old, new = COMMANDS[command], names.commands()[command]
    assert list(frozen.differences(old, new, f"names/commands/{command}")) == []
    assert [flag for flag in new if new[flag]["required"] and flag not in old] == []


def test_what_learners_and_rules_are_given_unpacks_into_its_released_fields():
    assert sa.Seen._fields == ("bid", "won", "price", "rival", "hidden", "rival_bids")
    assert sa.Sale._fields == ("bids", "winner", "price", "runner_up", "runner_up_bid", "fees")
