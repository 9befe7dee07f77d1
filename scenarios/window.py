"""Which rounds of a run count as final."""

from scenarios.scenario import Scenario

_FINAL_ROUNDS = 50


def final_window(scenario: Scenario, played: int) -> int:
    """The scenario's `final_rounds`; by default the last 50, or the last half if that is fewer."""
    return max(min(scenario.final_rounds or min(_FINAL_ROUNDS, played // 2), played), 1)
