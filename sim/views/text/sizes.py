"""The size of a scenario in words."""

from scenarios import Scenario
from sim.views.text.listings import counted


def size_of(scenario: Scenario) -> str:
    if scenario.generator is not None:
        bidders, resources = scenario.generator.bidders, scenario.generator.resources
    else:
        bidders = sum(bidder.count for bidder in scenario.bidders)
        resources = sum(resource.units for resource in scenario.resources)
    return f"{counted(bidders, 'bidder')} and {counted(resources, 'resource')}"
