"""A scenario. Neither its line nor its card resolves it, which can take long."""

from policies.display import clipped
from policies.problem.traits import DEFAULT_AUCTION
from scenarios import ResolvedScenario, Scenario
from scenarios.scenario import holders, learners_in, money_values_in
from scenarios.schema.fields import learner_label, plans, rule_label, solver_label
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.items import BY_NAME
from scenarios.schema.parts import BidderSpec, Resource
from sim.views.text.cards import MOST_ROWS, Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.numbers import in_full, span, with_spread
from sim.views.text.phrases import size_of

_DISCLOSED = {
    "price": "only prices shown",
    "all": "all bids shown",
    "named": "all bids shown, with names",
}


def line(scenario: Scenario) -> str:
    """It leaves out the scenario's name, since a user's object may be stored under this text."""
    learners = learners_in(scenario)
    return (
        f"<{type(scenario).__name__} of {size_of(scenario)}: {counted(scenario.rounds, 'round')}, "
        f"seed {scenario.seed}, {clipped(rule_label(scenario.auction), 40)}, "
        f"{f'learner {clipped(names(learners, 3))}' if learners else 'no learner'}>"
    )


def card(scenario: Scenario) -> Card:
    order = scenario.order
    terms = [
        counted(scenario.rounds, "round"),
        f"seed {scenario.seed}",
        f"{clipped(rule_label(scenario.auction))} auctions in "
        + (f"{order} order" if isinstance(order, str) else f"the order {names(order)}"),
        *(["resale"] if scenario.resale else []),
        "tick from the values" if scenario.tick is None else f"tick {in_full(scenario.tick)}",
        _DISCLOSED[scenario.disclosure],
    ]
    resources = Listing(
        "Resources",
        ("resource", "units", "reserve", "prior"),
        [_resource_row(resource) for resource in scenario.resources[:MOST_ROWS]],
    )
    title = f"Scenario {scenario.name}" if scenario.name else "Scenario"
    drawn = "The seed draws the bundles and priors: .resolve() lists them."
    return Card(
        f"{title}: {size_of(scenario)}",
        f"{clipped(scenario.description, 500)} {', '.join(terms)}.".strip(),
        [bidders_listing(scenario), resources.shortened(MOST_ROWS, of=len(scenario.resources))],
        notes=([drawn] if scenario.generator else []) + _exceptions(scenario),
    )


def _exceptions(scenario: Scenario) -> list[str]:
    """The listings have one row for a generator, and one for all of a resource's lots."""
    parts = [scenario.generator, *scenario.resources]
    found = [
        f"the {key} of {name}"
        for part in parts
        for key, by_name in BY_NAME.items()
        for name in getattr(part, by_name, None) or ()
    ]
    return [f"Set apart, as .resolve() shows: {names(found)}."] if found else []


def as_resolved(spec: ResolvedScenario) -> str:
    """A resolved scenario's size, with all that may have been derived from its values."""
    priors = [p for seat in range(len(spec.bidders)) for p in spec.problem_at(seat)[1].values()]
    reserves = [resource.reserve for resource in spec.resources]
    rules = "" if spec.auction == DEFAULT_AUCTION else f"{rule_label(spec.auction)}, "
    if spec.resale:
        rules += "resale, "
    if any(reserves):
        rules += f"reserves {span(reserves)}, "
    money_values = money_values_in(spec)
    if money_values != [1]:
        linear = [value for value in money_values if value is not None]
        rules += f"money_value {span(linear) if linear == money_values else 'curved'}, "
    return (
        f"{counted(len(spec.bidders), 'bidder')}, {counted(len(spec.resources), 'resource')}, "
        f"{rules}seed {spec.seed}; tick {in_full(spec.tick)}, "
        f"endowments {span(bidder.endowment for bidder in spec.bidders)}, "
        f"prior means {span(p.mean for p in priors)} with sd {span(p.sd for p in priors)}."
    )


def bidders_listing(scenario: Scenario) -> Listing:
    everyone = holders(scenario)
    rows = [
        (*_who_and_wants(holder), kind_of(holder), in_full(holder.endowment))
        for holder in everyone[:MOST_ROWS]
    ]
    listing = Listing("Bidders", ("bidder", "wants", "plays", "endowment"), rows, left=3)
    return listing.shortened(MOST_ROWS, of=len(everyone))


def kind_of(holder: BidderSpec | PaperGenerator) -> str:
    learner = f", {learner_label(holder.learner)}" if plans(holder.solver) else ""
    return solver_label(holder.solver) + learner


def _who_and_wants(holder: BidderSpec | PaperGenerator) -> tuple[str, str]:
    redrawn = ", redrawn each round" if holder.redraw else ""
    if isinstance(holder, PaperGenerator):
        return f"each of {holder.bidders:,}", counted(holder.bundles, "bundle") + redrawn
    if holder.bundles:
        values = span(bundle.value for bundle in holder.bundles)
        wants = f"{counted(len(holder.bundles), 'bundle')} worth {values}"
    else:
        wanted = list(holder.additive or holder.unit_demand or ())
        wants = f"{'each' if holder.additive else 'one'} of {names(wanted, 3)}"
    who = f"{holder.name} × {holder.count:,}" if holder.count > 1 else holder.name
    return who, wants + redrawn


def _resource_row(resource: Resource) -> tuple[str, ...]:
    prior = with_spread(resource.prior.mean, resource.prior.sd) if resource.prior else "–"
    return resource.name, f"{resource.units:,}", in_full(resource.reserve), prior
