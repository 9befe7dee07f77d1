"""The names under which our own classes, functions and modules enter a fingerprint.

Fingerprints are stored, so these must outlast any move of the code. They look like module paths
because folders in format 2 hold them so. Never change one. A new public name goes under
"seqauction", and a class that is renamed needs an entry in `_FORMER_NAMES`.
"""

from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

from scenarios.schema.validation import Section, unused_later_keys
from sim.reuse.libraries import OUR_PACKAGES, is_our_class, module_of, package_of

# An instance of one of these holds only what it was given, so its fingerprint lasts too.
_VALUES = {
    "agents.learners.base": ["FixedLearner"],
    "agents.learners.by_holdings": ["ByHoldingsLearner"],
    "agents.learners.by_price": ["ByPriceLearner"],
    "agents.learners.gaussian": ["GaussianLearner", "AnnouncedLearner"],
    "agents.learners.histogram": ["HistogramLearner"],
    "agents.learners.mixture": ["MixtureLearner"],
    "agents.learners.settling": ["SettlingLearner"],
    "policies.exact": ["Exact"],
    "policies.grid": ["Uniform", "VG1", "VG2", "Bends"],
    "policies.prices": ["Gaussian", "Histogram", "Mixture"],
    "policies.utility": ["ExponentialUtility", "PowerUtility"],
    "policies.valuation": ["Bundle", "Event"],
    "scenarios.dealing": ["Deal"],
    "scenarios.generator": ["PaperGenerator"],
    "scenarios.parts": ["BidderSpec", "EventSpec", "Redraw", "Resource"],
    "scenarios.scenario": ["ResolvedScenario", "Scenario"],
    "scenarios.stand_ins": ["PythonObject"],
    "seqauction": ["ByCommitmentLearner", "ByHistoryLearner", "Quota"],
    "sim.rounds.rules": ["FirstPrice", "SecondPrice", "Simultaneous"],
}
_OTHERS = {
    "agents.bidder": ["Bidder"],
    "agents.learners.base": ["Learner"],
    "agents.observation": ["Observation", "Resold", "Seen"],
    "agents.scripts": ["split", "random"],
    "agents.turn": ["Turn"],
    "policies.bounds": ["Bounds"],
    "policies.conditional": ["ByHoldings", "ByPrice"],
    "policies.errors": ["InputError", "TooLargeError"],
    "policies.evaluation": ["evaluate"],
    "policies.grid": ["GridSolver", "VariableGrid"],
    "policies.policy": ["Policy", "Solver"],
    "policies.problem": ["Problem"],
    "scenarios.loading": ["load"],
    "seqauction": [
        *("PriceModel", "advise", "arrange", "bid_sheet", "fit_prices", "gym_env", "parallel_env"),
        *("certified_loss", "open_study", "private_equilibrium", "replay"),
    ],
    "sim.analysis.summary": ["BidderSummary", "Summary"],
    "sim.experiments.comparison": ["Comparison", "compare"],
    "sim.experiments.explanation": ["Explanation", "explain"],
    "sim.experiments.market_designs": ["Designs", "designs"],
    "sim.experiments.reproduction": ["Reproduction", "reproduce"],
    "sim.experiments.sweeps": ["Sweep", "sweep"],
    "sim.market": ["Market", "exploitability"],
    "sim.reports.writing": ["report"],
    "sim.results": ["Run"],
    "sim.rounds.rules": ["AuctionRule", "Sale"],
    "sim.running": ["run"],
    "sim.storage.export": ["export_csv"],
    "sim.storage.run_folder": ["open_run"],
    "sim.theory.equilibrium": ["Equilibrium", "equilibrium"],
    "sim.theory.optimum": ["Optimum", "optimum"],
    "sim.theory.vcg": ["VCG", "vcg"],
}
# Apart from the others, since `designs` is both a plot and a study.
_PLOTS = {
    "seqauction": ["effects", "learning_curves"],
    "sim.reports.plots.bidding": ["bids"],
    "sim.reports.plots.markets": ["allocation", "prices", "utilities"],
    "sim.reports.plots.of_designs": ["designs"],
    "sim.reports.plots.over_rounds": ["convergence", "efficiency"],
    "sim.reports.plots.solvers": [
        "differences",
        "errors_by_stage",
        "loss_against_time",
        "policies",
    ],
}
_PLOTS_PACKAGE = "sim.views.plots"

_FORMER_NAMES: dict[str, str] = {"InTurn": "Deal"}

# A scenario's later keys count only where they are used, but for these, which always have.
_KEYS_ALWAYS_COUNTED = {"auction", "count", "events", "resale", "reserve", "rotation", "units"}
_KEYS_NEVER_COUNTED = {"bundle_numbers"}  # labels, which resolving did not always add


def _by_name(homes: dict[str, list[str]]) -> dict[str, str]:
    return {name: home for home, names in homes.items() for name in names}


_VALUE_HOMES = _by_name(_VALUES)
_HOMES = _VALUE_HOMES | _by_name(_OTHERS)
_PLOT_HOMES = _by_name(_PLOTS)


def stored_name(module: str, qualname: str) -> list[str]:
    """What stands for a library's class or function: its home, and its name there."""
    if package_of(module) not in OUR_PACKAGES:
        return [module, qualname]
    first, dot, rest = qualname.partition(".")
    first = _FORMER_NAMES.get(first, first)
    return [_home(module, first) or "seqauction", first + dot + rest]


def stored_class_name(kind: type) -> str:
    """The name under which the class's instances go."""
    if kind.__name__ in _FORMER_NAMES and is_our_class(kind):
        return _FORMER_NAMES[kind.__name__]
    return kind.__name__


def stored_module(name: str) -> list[Any]:
    """What stands for a library's module."""
    if name == "seqauction":  # format 2 took it for a module of the user's, which held just these
        return [("TYPE_CHECKING", False), ("import_module", import_module)]
    return ["sim.reports.plots" if name == _PLOTS_PACKAGE else name]


def stored_keys(table: Section) -> dict[str, Any]:
    """What stands for a scenario, or a part of one."""
    left_out = set(unused_later_keys(table)) - _KEYS_ALWAYS_COUNTED | _KEYS_NEVER_COUNTED
    return {key: value for key, value in table if key not in left_out}


def is_internal(thing: object) -> bool:
    """Whether this is something of ours whose fingerprint another release may not share."""
    if isinstance(thing, ModuleType):
        is_public = thing.__name__ in {*OUR_PACKAGES, _PLOTS_PACKAGE}
        return package_of(thing.__name__) in OUR_PACKAGES and not is_public
    if isinstance(thing, FunctionType):  # a method too, since it may move to another class
        module = module_of(thing)
        return package_of(module) in OUR_PACKAGES and not _home(module, thing.__qualname__)
    if isinstance(thing, type):
        return is_our_class(thing) and stored_class_name(thing) not in _HOMES
    return is_our_class(type(thing)) and stored_class_name(type(thing)) not in _VALUE_HOMES


def _home(module: str, name: str) -> str | None:
    is_plot = module.startswith("sim.views.") and name in _PLOT_HOMES
    return (_PLOT_HOMES if is_plot else _HOMES).get(name)
