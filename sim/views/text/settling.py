"""The line that follows any result in which the learner `settling` played."""

from collections.abc import Sequence

from scenarios import Scenario
from scenarios.scenario import holders

FORCED = "The learner 'settling' forces convergence by a schedule."
_IN_A_TITLE = "Forced by a schedule"
_IN_A_FINDING = "With convergence forced by the schedule of the learner 'settling'"


def settling_notice(scenario: Scenario, learners: Sequence[str], scheduled: bool = False) -> str:
    """Empty if it did not play. `scheduled` says that it did, perhaps under another label."""
    others = [label for label in learners if not _is_settling(label)]
    if not scheduled and len(others) == len(learners):
        return ""
    # One who has run another learner needs no advice, and redrawn values get theirs in a warning.
    if others or any(holder.redraw for holder in holders(scenario)):
        return FORCED
    return f"{FORCED} To run without it, use --learner by_holdings."


def settling_in_brief(learners: Sequence[str]) -> str:
    return "; convergence forced by a schedule" if any(map(_is_settling, learners)) else ""


def title_if_forced(title: str, forced: bool) -> str:
    return f"{_IN_A_TITLE}: {title[0].lower()}{title[1:]}" if forced else title


def finding_if_forced(finding: str, forced: bool) -> str:
    return f"{_IN_A_FINDING}: {finding[0].lower()}{finding[1:]}" if forced else finding


def _is_settling(label: str) -> bool:
    return label.partition(":")[0] == "settling"
