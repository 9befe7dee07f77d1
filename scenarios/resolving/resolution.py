"""Drawing and deriving all that a scenario leaves open."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from agents import SettlingLearner
from policies import Event, Problem
from policies.errors import at_place
from policies.problem.traits import DEFAULT_AUCTION
from scenarios.resolving.defaults import default_prior, default_tick
from scenarios.resolving.draws import typical
from scenarios.resolving.generator import draw_market
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.parts import BidderSpec, bundles_of
from scenarios.schema.rotation import Deal, dealt
from scenarios.schema.shorthand import each_bidder, each_lot, spelled_out, units_of
from scenarios.schema.validation import changed


class Terms(NamedTuple):
    """What all bidders' problems have in common."""

    resources: tuple[str, ...]
    auction: str
    reserves: Mapping[str, float]


def resolved_keys(scenario: Mapping[str, Any], *, heed_draws: bool = True) -> dict[str, Any]:
    """The top-level keys that resolving the scenario replaces.

    Without `heed_draws`, defaults ignore `redraw`, as they did for runs stored in format 1.
    """
    resources, bidders = list(scenario["resources"]), list(scenario["bidders"])
    if scenario["generator"] is not None:
        resources, bidders = draw_market(scenario["generator"], scenario["seed"])
    if scenario["order"] == "reversed":
        resources.reverse()
    elif scenario["order"] == "shuffled":
        shuffle = stream(scenario["seed"], Stream.ORDER).permutation(len(resources))
        resources = [resources[index] for index in shuffle]
    units, resources = units_of(resources), list(each_lot(resources))
    seated = enumerate(each_bidder(spelled_out(b, units) for b in bidders), scenario["rotation"])
    bidders = [_with_kind(bidder, place, heed_draws) for place, bidder in seated]

    terms = Terms(tuple(resource.name for resource in resources), DEFAULT_AUCTION, {})

    def problem(bidder: BidderSpec, tick: float) -> Problem:
        return typical(listed_problem(bidder, terms, tick), bidder.redraw if heed_draws else None)

    tick = scenario["tick"] or default_tick([problem(b, b.endowment or 1) for b in bidders])
    public = {resource.name for resource in resources if resource.prior is not None}
    bidders = [_with_priors(bidder, problem(bidder, tick), public) for bidder in bidders]
    settled = {"generator": None, "order": "listed", "rotation": 0, "tick": tick}
    return settled | {"resources": resources, "bidders": bidders}


def listed_problem(spec: BidderSpec, terms: Terms, tick: float) -> Problem:
    """At the listed values, before any draw."""
    with at_place(f"bidder {spec.name!r}"):
        return Problem(
            terms.resources,
            bundles_of(spec),
            spec.endowment,
            tick,
            spec.money_value,
            additive=spec.additive is not None,
            events=[Event(**dict(event)) for event in spec.events],
            auction=terms.auction,
            reserves=terms.reserves,
        )


def _with_kind(spec: BidderSpec, place: int, heed_draws: bool) -> BidderSpec:
    keys = {key: getattr(spec, key) for key in ("solver", "learner")}
    keys = {key: dealt(choice, place) for key, choice in keys.items() if isinstance(choice, Deal)}
    if not heed_draws and "learner" not in spec.model_fields_set:
        keys["learner"] = SettlingLearner()
    return changed(spec, **keys) if keys else spec


def _with_priors(spec: BidderSpec, problem: Problem, public: set[str]) -> BidderSpec:
    if spec.prior is not None:
        return spec
    missing = [name for name in problem.useful if name not in public and name not in spec.priors]
    if not missing:
        return spec
    if public.isdisjoint(problem.useful):
        return spec.model_copy(update={"prior": default_prior(problem)})
    priors = spec.priors | dict.fromkeys(missing, default_prior(problem))
    return spec.model_copy(update={"priors": priors})
