"""What the public names and the commands offer, as plain data."""

import inspect
from contextlib import suppress
from dataclasses import is_dataclass

from typer.main import get_command

import agents
import policies
import scenarios
import seqauction as sa
import sim
from sim.cli import app

PACKAGES = {"agents": agents, "policies": policies, "scenarios": scenarios, "sim": sim}
MODULES = PACKAGES | {"seqauction": sa, "sim.plots": sim.plots}

# As docs/architecture.md listed them at the release.
_OF_PLANNING = {"purse", "shape", "arrays", "moments", "sightings", "rows_for", "copy"}
_OF_BIDDERS = {"answer", "forecasts", "account", "current_plan", "switch_to"}
INTERNAL_MEMBERS = {*_OF_PLANNING, *_OF_BIDDERS, "take_tables", "record", "origin"}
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
    return value if isinstance(value, str | int | float | None) else "an object"


def members(thing):
    """Of a class or an instance: each method's parameters, and None for each other attribute."""
    kind = thing if inspect.isclass(thing) else type(thing)
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    names = {name for base in ours for name in vars(base)}
    names |= set(kind.__dataclass_fields__ if is_dataclass(kind) else ())
    names |= set(getattr(kind, "model_fields", ()))
    names |= set(() if thing is kind else getattr(thing, "__dict__", ()))
    return {
        name: parameters(getattr(kind, name)) if _is_method(getattr(kind, name, None)) else None
        for name in sorted(names - INTERNAL_MEMBERS)
        if not name.startswith(("_", "model_"))
    }


def _is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def public():
    """The classes and functions, by name."""
    named = {name: getattr(sa, name) for name in sa.__all__}
    named |= {f"plots.{name}": getattr(sim.plots, name) for name in sim.plots.__all__}
    return {name: thing for name, thing in named.items() if callable(thing)}


def instances():
    """What the public names return, and instances, which have more attributes than classes do."""
    short = sa.load("transport").vary(rounds=2, tick=1, learner="by_holdings")
    scripted = sa.Market(short.vary(solver="split"))
    market = sa.Market(short)
    market.step()
    run = sa.run(short)
    problem, priors = short.problem()
    policy = sa.Exact().solve(problem, priors)
    by_price = sa.ByPrice([3], prices=[1, 4], weights=[[1, 1], [9, 1], [1, 9]])
    once = {"seeds": 1, "workers": 1}
    return {
        "market": market,
        "market.metrics": market.metrics,
        "planning bidder": market.bidders[0],
        "scripted bidder": scripted.bidders[0],
        "beliefs by holdings": market.bidders[0].beliefs,
        "beliefs by price": by_price,
        "histogram": sa.Histogram([1, 2], [1, 1]),
        "mixture": sa.Mixture([1], [sa.Gaussian(1, 1)]),
        "problem": problem,
        "problem.graph": problem.graph,
        "exact policy": policy,
        "grid policy": sa.Bends(6).solve(problem, priors),
        "policy by price": sa.Exact().solve(problem, priors | {"fuel": by_price}),
        "simultaneous policy": sa.Exact().solve(*short.vary(auction="simultaneous").problem()),
        "evaluate()": sa.evaluate(policy, priors),
        "run()": run,
        "run().summary": run.summary,
        "run().summary.bidders[0]": run.summary.bidders[0],
        "explain()": sa.explain(run, 1),
        "optimum()": sa.optimum(short),
        "vcg()": sa.vcg(short),
        "equilibrium()": sa.equilibrium(short),
        "sweep()": sa.sweep(short, **once),
        "compare()": sa.compare(short, ["uniform:3"], ticks=[1], seats=1, live=False, **once),
        "designs()": sa.designs(short, ["first-price"], **once),
        "reproduce()": sa.reproduce(1, workers=1),
    }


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
