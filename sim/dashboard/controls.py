"""The controls that choose a market and the bidder to inspect."""

from pathlib import Path

from scenarios import ResolvedScenario
from scenarios.loading import bundled
from sim.dashboard.choice import OPTIONS, OWN_SOLVER, SOLVERS, Query, last
from sim.dashboard.parts import Control, select, text_field
from sim.dashboard.view import STRIDES, View

_AS_WRITTEN = "as in the scenario"


def stride_control(view: View) -> Control:
    return select("stride", "Rounds per step", str(view.stride), STRIDES)


def market_controls(served: str, spec: ResolvedScenario, query: Query, view: View) -> list[Control]:
    def listed(key: str) -> Control:
        return select(key, key.capitalize(), last(query, key).strip(), OPTIONS[key], _AS_WRITTEN)

    def typed(key: str, hint: object) -> Control:
        return text_field(key, key.capitalize().replace("_", " "), last(query, key), str(hint))

    scenario = last(query, "scenario").strip()
    others = [name for name in bundled() if name != served or name == scenario]
    names = [bidder.name for bidder in spec.bidders]
    own = OWN_SOLVER + names[view.seat]
    return [
        select("scenario", "Scenario", scenario, others, Path(served).name),
        typed("seed", spec.seed),
        typed("rounds", spec.rounds),
        *map(listed, OPTIONS),
        typed("reserve", _AS_WRITTEN),
        typed("exploitability_samples", _AS_WRITTEN),
        select("bidder", "Bidder to inspect", names[view.seat], names),
        select(own, "Its solver", last(query, own).strip(), SOLVERS, "like the rest"),
    ]
