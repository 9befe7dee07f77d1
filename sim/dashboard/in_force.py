"""The value that each setting has in a market, as its control shows it."""

from collections.abc import Mapping
from typing import NamedTuple

from scenarios import ResolvedScenario
from scenarios.schema.fields import learner_label, plans, rule_label, solver_label
from sim.dashboard.choice import OWN_SOLVER
from sim.theory.exploitability.schedule import sampled_rounds
from sim.views.text.listings import names

_MOST_NAMED = 3


class InForce(NamedTuple):
    value: str  # blank where bidders or resources differ
    differences: str = ""  # and then, who has what


def in_force(spec: ResolvedScenario, key: str) -> InForce:
    """`key` is the setting's name in the page's address."""
    match key:
        case "learner":
            learning = [bidder for bidder in spec.bidders if plans(bidder.solver)]
            return _shared({b.name: learner_label(b.learner) for b in learning or spec.bidders})
        case "solver":
            return _shared({bidder.name: solver_label(bidder.solver) for bidder in spec.bidders})
        case "reserve":
            return _shared({each.name: f"{each.reserve:.15g}" for each in spec.resources})
        case "auction":
            return InForce(rule_label(spec.auction))
        case "resale":
            return InForce("yes" if spec.resale else "no")
        case "exploitability_samples":
            asked = spec.exploitability_samples
            return InForce(str(len(sampled_rounds(spec)) if asked is None else asked))
        case "seed" | "rounds" | "disclosure":
            return InForce(str(getattr(spec, key)))
    bidder = spec.bidders[spec.seat_of(key.removeprefix(OWN_SOLVER))]
    return InForce(solver_label(bidder.solver))


def _shared(values: Mapping[str, str]) -> InForce:
    """From the value of each bidder or resource, by its name."""
    holders: dict[str, list[str]] = {}
    for name, value in values.items():
        holders.setdefault(value, []).append(name)
    if len(holders) == 1:
        return InForce(*holders)
    groups = [f"{value} for {names(who, _MOST_NAMED)}" for value, who in holders.items()]
    rest = "; and others" if len(groups) > _MOST_NAMED else ""
    return InForce("", "; ".join(groups[:_MOST_NAMED]) + rest)
