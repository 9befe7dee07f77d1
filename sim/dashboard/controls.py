"""The controls that choose a market and the bidder to inspect. Each shows the value in force."""

from collections.abc import Sequence
from pathlib import Path

from scenarios.loading import bundled
from sim.dashboard.choice import OPTIONS, OWN_SOLVER, SOLVERS
from sim.dashboard.in_force import in_force
from sim.dashboard.market_setup import Setup
from sim.dashboard.parts import Control, select, text_field
from sim.dashboard.served import Served
from sim.dashboard.view import STRIDES, View

_HELP = {
    "learner": "How bidders revise their beliefs after a round.",
    "solver": "How bidders plan their bids.",
    "auction": "First price is also Dutch, and second price English.",
    "disclosure": "What bidders see: the price, all bids, or all bids with names.",
    "resale": "Whether unused resources are auctioned again at the end of a round.",
    "reserve": "The least bid allowed.",
    "seed": "Fixes every random draw.",
    "rounds": "How many times every resource is sold.",
    "exploitability_samples": "In how many rounds exploitability is measured.",
}
_SHORT = ("disclosure", "resale", "seed", "rounds")


def stride_control(view: View) -> Control:
    return select("stride", "Rounds per step", str(view.stride), STRIDES)


def market_controls(served: Served, setup: Setup, view: View) -> list[Control]:
    names = [bidder.name for bidder in setup.spec.bidders]
    inspected = names[view.seat]
    controls = [
        _scenarios(served, setup),
        *(_listed(setup, key, key.capitalize(), options) for key, options in OPTIONS.items()),
        *(_typed(setup, key) for key in ("seed", "rounds", "reserve", "exploitability_samples")),
        select("bidder", "Bidder to inspect", inspected, names),
        _listed(setup, OWN_SOLVER + inspected, "Its solver", SOLVERS),
    ]
    for control in controls:
        control["help"] = _HELP.get(control["key"], "")
        control["short"] = control["key"] in _SHORT
    return controls


def _scenarios(served: Served, setup: Setup) -> Control:
    chosen = setup.choice.bundled_instead
    label = Path(served.source).name + (", with your flags" if served.changes else "")
    others = [name for name in bundled() if served.changes or name != served.source]
    if chosen not in others:
        chosen = ""
    return select("scenario", "Scenario", chosen, ["", *others], blank=label)


def _listed(setup: Setup, key: str, label: str, options: Sequence[str]) -> Control:
    """The scenario's own value is always on offer, so that the control can be set back."""
    now, own = in_force(setup.spec, key), in_force(setup.untouched, key)
    if key.startswith(OWN_SOLVER) and "solver" in setup.choice.settings:
        own = now  # the market's solver has replaced it
    unlisted = [value for value in dict.fromkeys([now.value, own.value]) if value not in options]
    control = select(key, label, now.value, [*unlisted, *options], blank="differs by bidder")
    control["note"] = now.differences
    return control


def _typed(setup: Setup, key: str) -> Control:
    now, label = in_force(setup.spec, key), key.capitalize().replace("_", " ")
    control = text_field(key, label, now.value, "differs by resource" if now.differences else "")
    control["note"] = now.differences
    return control
