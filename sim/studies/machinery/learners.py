"""The learner of a study of market rules, in which a schedule must not decide the outcome."""

from typing import Any

from scenarios import Scenario
from scenarios.schema.validation import changed


def with_fitting_learners(scenario: Scenario) -> Scenario:
    """`by_holdings` for bidders with fixed values that name no learner."""

    def fitted(holder: Any) -> Any:
        named = "learner" in holder.model_fields_set or holder.redraw is not None
        return holder if named else changed(holder, learner="by_holdings")

    if scenario.generator is not None:
        return changed(scenario, generator=fitted(scenario.generator))
    return changed(scenario, bidders=[fitted(bidder) for bidder in scenario.bidders])
