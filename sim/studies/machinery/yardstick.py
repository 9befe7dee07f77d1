"""VCG as the yardstick of designs: which of them share one, and the job that measures it."""

import math
from collections.abc import Mapping
from typing import Any

from policies.errors import InputError
from scenarios import Scenario
from scenarios.scenario import final_window, has_draws, holders
from sim.engine.outcomes import efficiency
from sim.studies.machinery.jobs import Work
from sim.theory.optimum import optimum
from sim.theory.vcg import vcg

VCG = "VCG"  # the label of its rows, for the scenario as it was given

_MOST_ROUNDS = 200

# The keys of a scenario and of its parts that VCG ignores. Any other is taken to matter.
_IGNORED = {
    *("description", "auction", "resale", "order", "ties", "disclosure", "tick"),
    *("solver", "learner", "rotation", "prior", "priors", "endowment", "exploitability_samples"),
    *("solvers", "learners", "endowments", "efficiency_target"),
}
_LENGTHS = {"rounds", "final_rounds"}


def is_vcg(label: str) -> bool:
    return label == VCG or label.startswith(f"{VCG} (")


def vcg_labels(base: Scenario, designs: Mapping[str, Scenario]) -> dict[str, str]:
    """For each design, the label of its own VCG.

    That is "VCG" where the design changes nothing for VCG. Otherwise it is named after the first
    design with that market, as in "VCG (bidders=2)".
    """
    markets = {VCG: _as_vcg_sees(base)}
    labels = {}
    for design, scenario in designs.items():
        own = _as_vcg_sees(scenario)
        alike = [label for label, market in markets.items() if market == own]
        labels[design] = alike[0] if alike else f"{VCG} ({design})"
        markets[labels[design]] = own
    return labels


def _as_vcg_sees(scenario: Scenario) -> list[dict[str, Any]]:
    ignored = _IGNORED | {"generator", "resources", "bidders"}  # which are taken part by part
    if not _varies_by_round(scenario):
        ignored |= _LENGTHS
    market = [{key: value for key, value in scenario if key not in ignored}]
    for part in *holders(scenario), *scenario.resources:
        market.append({key: value for key, value in part if key not in _IGNORED})
    return market


def _varies_by_round(scenario: Scenario) -> bool:
    spec = scenario.resolve()
    return has_draws(spec) or any(bidder.joins > 1 or bidder.leaves for bidder in spec.bidders)


def vcg_work(scenario: Scenario) -> Work:
    # Release 0.2 ignored reserves, so what it stored for a market with any must not be reused.
    reserved = any(resource.reserve for resource in scenario.resolve().resources)
    return Work("vcg_with_reserves" if reserved else "_under_vcg", _under_vcg)


def _under_vcg(scenario: Scenario) -> dict[str, Any] | None:
    """Means over the final rounds, with truthful bids; None where VCG is not defined."""
    spec = scenario.resolve()
    first = spec.rounds - min(final_window(spec, spec.rounds), _MOST_ROUNDS) + 1
    turns = [turn for b in spec.bidders for turn in (b.joins, b.leaves or 0) if turn > first]
    rounds = range(first, spec.rounds + 1) if has_draws(spec) or turns else [spec.rounds]
    try:
        found = [(vcg(spec, round), optimum(spec, round)) for round in rounds]
    except InputError:
        return None
    shares = [efficiency(own.welfare, best.benchmark) for own, best in found]
    revenues = [own.revenue for own, _ in found if own.revenue is not None]
    measures = {
        "final_efficiency": math.fsum(shares) / len(found),
        "revenue": math.fsum(revenues) / len(found) if len(revenues) == len(found) else None,
        "stranded": 0.0,
        "optimum_proven": all(best.proven for _, best in found),
    }
    return {"measures": measures}
