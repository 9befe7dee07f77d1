"""Drawing and deriving all that a scenario leaves open."""

from collections.abc import Mapping
from typing import Any

from policies import Problem
from policies.errors import at_place
from scenarios.defaults import default_prior, default_tick
from scenarios.generator import draw_market
from scenarios.parts import BidderSpec
from scenarios.streams import Stream, stream


def resolved_keys(scenario: Mapping[str, Any]) -> dict[str, Any]:
    """The top-level keys that resolving the scenario replaces."""
    resources, bidders = list(scenario["resources"]), list(scenario["bidders"])
    if scenario["generator"] is not None:
        resources, bidders = draw_market(scenario["generator"], scenario["seed"])
    if scenario["order"] == "reversed":
        resources.reverse()
    elif scenario["order"] == "shuffled":
        shuffle = stream(scenario["seed"], Stream.ORDER).permutation(len(resources))
        resources = [resources[index] for index in shuffle]
    names = tuple(resource.name for resource in resources)
    tick = scenario["tick"] or default_tick(
        [listed_problem(bidder, names, bidder.endowment or 1) for bidder in bidders]
    )
    public = {resource.name for resource in resources if resource.prior is not None}
    bidders = [_with_priors(b, listed_problem(b, names, tick), public) for b in bidders]
    settled = {"generator": None, "order": "listed", "tick": tick}
    return settled | {"resources": resources, "bidders": bidders}


def listed_problem(spec: BidderSpec, resources: tuple[str, ...], tick: float) -> Problem:
    with at_place(f"bidder {spec.name!r}"):
        return Problem(resources, spec.bundles, spec.endowment, tick, spec.money_value)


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
