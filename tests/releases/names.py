"""What the public names and the commands offer, as plain data."""

import inspect
from contextlib import suppress
from dataclasses import is_dataclass
from enum import Enum

from typer.main import get_command

import agents
import policies
import scenarios
import seqauction as sa
import sim
from sim.cli import app

PACKAGES = {"agents": agents, "policies": policies, "scenarios": scenarios, "sim": sim}
MODULES = PACKAGES | {"seqauction": sa, "sim.plots": sim.plots}

INTERNAL_PARAMETERS = {"logging", "makers", "origin"}


def exports():
    return {name: sorted(module.__all__) for name, module in MODULES.items()}


def parameters(function):
    """Each as its name, its kind, and its default if it has one."""
    found = []
    with suppress(ValueError):  # an exception's are not known
        for each in inspect.signature(function).parameters.values():
            if each.name not in {"self", *INTERNAL_PARAMETERS}:
                default = [] if each.default is each.empty else [_default(each.default)]
                found.append([each.name, each.kind.name.lower(), *default])
    return found


def _default(value):
    if isinstance(value, tuple | list):
        return [_default(each) for each in value]
    if isinstance(value, Enum):
        return value.value
    return value if isinstance(value, str | int | float | None) else "an object"


def members(thing, internal=()):
    """Of a class or an instance: each method's parameters, and None for each other attribute."""
    kind = thing if inspect.isclass(thing) else type(thing)
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    names = {name for base in ours for name in vars(base)}
    names |= set(kind.__dataclass_fields__ if is_dataclass(kind) else ())
    names |= set(getattr(kind, "model_fields", ()))
    names |= set(() if thing is kind else getattr(thing, "__dict__", ()))
    return {
        name: parameters(getattr(kind, name)) if _is_method(getattr(kind, name, None)) else None
        for name in sorted(names.difference(internal))
        if not name.startswith(("_", "model_"))
    }


def _is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def public():
    """The classes and functions, by name."""
    named = {name: getattr(sa, name) for name in sa.__all__}
    named |= {f"plots.{name}": getattr(sim.plots, name) for name in sim.plots.__all__}
    return {name: thing for name, thing in named.items() if callable(thing)}


def commands():
    """Each command's flags, and its arguments by their place."""
    main = get_command(app)
    return {name: _flags(each) for name, each in {"seqauction": main, **main.commands}.items()}


def _flags(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    named = {f"argument {place}": each for place, each in enumerate(arguments, 1)}
    for each in command.params:
        if each.param_type_name == "option":
            named |= dict.fromkeys([*each.opts, *each.secondary_opts], each)
    return {
        name: {
            "required": each.required,
            "default": _default(each.default),
            "switch": getattr(each, "is_flag", False),
            "repeats": each.multiple,
        }
        for name, each in named.items()
    }
