"""Which solvers and learners a scenario uses, found without resolving it."""

from collections.abc import Iterable, Sequence
from typing import Any

from policies import Solver
from scenarios.scenario import Scenario
from scenarios.schema.fields import learner_label
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.parts import BidderSpec
from scenarios.schema.rotation import Deal


def holders(scenario: Scenario) -> Sequence[BidderSpec | PaperGenerator]:
    """The parts that say how bidders play."""
    return [scenario.generator] if scenario.generator else scenario.bidders


def learners_in(scenario: Scenario) -> list[str]:
    """The labels of the learners that are used. A scripted bidder uses none."""
    used = (
        holder.learner
        for holder in holders(scenario)
        if any(isinstance(kind, Solver) for kind in _kinds([holder.solver]))
    )
    return list(dict.fromkeys(map(learner_label, _kinds(used))))


def _kinds(choices: Iterable[Any]) -> list[Any]:
    """With lists opened, and without the repeats that are quick to find."""
    found: list[Any] = []
    for choice in choices:
        for kind in choice.kinds if isinstance(choice, Deal) else [choice]:
            if not any(kind is seen or _is_same_built_in(kind, seen) for seen in found[-16:]):
                found.append(kind)
    return found


def _is_same_built_in(one: Any, other: Any) -> bool:
    return type(one).__module__.startswith("agents.learners.") and one == other
