"""Drawing and deriving all that a scenario leaves open."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from agents import SettlingLearner
from policies import Event, Problem
from policies.errors import at_place
from policies.problem.traits import DEFAULT_AUCTION
from scenarios.resolving.defaults import default_prior, default_tick
from scenarios.resolving.draws import typical
from scenarios.resolving.generator import draw_market
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.order import Order, lots_in_order
from scenarios.schema.parts import BidderSpec, Resource, bundles_of
from scenarios.schema.rotation import InTurn, assigned
from scenarios.schema.shorthand import (
    each_bidder,
    each_lot,
    lots_by_resource,
    spelled_out,
    units_of,
)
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
    resources, bidders = scenario["resources"], scenario["bidders"]
    if scenario["generator"] is not None:
        resources, bidders = draw_market(scenario["generator"], scenario["seed"])
    lots = _lots_as_sold(resources, scenario["order"], scenario["seed"])
    places = {lot.name: place for place, lot in enumerate(lots)}
    units = {name: sorted(own, key=places.__getitem__) for name, own in units_of(resources).items()}
    seated = each_bidder(_with_endowment_set(spelled_out(bidder, units)) for bidder in bidders)
    bidders = [
        _with_kind(bidder, seat + scenario["rotation"], heed_draws)
        for seat, bidder in enumerate(seated)
    ]

    # Defaults depend on values alone, and not on the rule or the reserves.
    terms = Terms(resources=tuple(lot.name for lot in lots), auction=DEFAULT_AUCTION, reserves={})

    def typical_problem(bidder: BidderSpec, tick: float) -> Problem:
        return typical(listed_problem(bidder, terms, tick), bidder.redraw if heed_draws else None)

    tick = scenario["tick"]
    if tick is None:
        # A problem needs some tick, and any will do here. This one is never too fine.
        tick = default_tick([typical_problem(bidder, bidder.endowment or 1) for bidder in bidders])
    public = {lot.name for lot in lots if lot.prior is not None}
    bidders = [_with_priors(bidder, typical_problem(bidder, tick), public) for bidder in bidders]
    return {
        "generator": None,
        "order": "listed",
        "rotation": 0,
        "tick": tick,
        "resources": lots,
        "bidders": bidders,
    }


def _lots_as_sold(resources: Sequence[Resource], order: Order, seed: int) -> list[Resource]:
    lots = list(each_lot(resources))
    if order == "listed":
        return lots
    if order == "reversed":
        return lots[::-1]
    if order == "shuffled":
        return [lots[place] for place in stream(seed, Stream.ORDER).permutation(len(lots))]
    by_name = {lot.name: lot for lot in lots}
    return [by_name[name] for name in lots_in_order(order, lots_by_resource(resources))]


def listed_problem(spec: BidderSpec, terms: Terms, tick: float) -> Problem:
    """At the listed values, before any draw."""
    with at_place(f"bidder {spec.name!r}"):
        return Problem(
            resources=terms.resources,
            bundles=bundles_of(spec),
            endowment=spec.endowment,
            tick=tick,
            money_value=spec.money_value,
            additive=spec.additive is not None,
            events=[Event(**dict(event)) for event in spec.events],
            auction=terms.auction,
            reserves=terms.reserves,
        )


def _with_endowment_set(spec: BidderSpec) -> BidderSpec:
    """One that was derived then stays as it is, like the tick and the priors."""
    return spec.model_copy(update={"endowment": spec.endowment})


def _with_kind(spec: BidderSpec, place: int, heed_draws: bool) -> BidderSpec:
    """With the solver and the learner that fall to this place."""
    keys = {}
    if isinstance(spec.solver, InTurn):
        keys["solver"] = assigned(spec.solver, place)
    if isinstance(spec.learner, InTurn):
        keys["learner"] = assigned(spec.learner, place)
    if not heed_draws and "learner" not in spec.model_fields_set:
        keys["learner"] = SettlingLearner()
    return changed(spec, **keys) if keys else spec


def _with_priors(spec: BidderSpec, problem: Problem, public: set[str]) -> BidderSpec:
    """With a prior for each useful resource that is not among those with a `public` one."""
    if spec.prior is not None:
        return spec
    missing = [name for name in problem.useful if name not in public and name not in spec.priors]
    if not missing:
        return spec
    if public.isdisjoint(problem.useful):
        return spec.model_copy(update={"prior": default_prior(problem)})
    priors = spec.priors | dict.fromkeys(missing, default_prior(problem))
    return spec.model_copy(update={"priors": priors})
