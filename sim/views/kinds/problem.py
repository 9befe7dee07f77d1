"""A problem, in a line and as a card."""

from policies import Problem
from policies.problem.traits import DEFAULT_AUCTION
from sim.views.text.cards import MOST_ROWS, Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.numbers import computed, in_full


def problem_in_brief(problem: Problem) -> str:
    """From its fields alone: filling a cache would change the fingerprint of whatever holds it."""
    rule = "" if problem.auction == DEFAULT_AUCTION else f", {problem.auction}"
    quotas = f", {counted(len(problem.quotas), 'quota')}" if problem.quotas else ""
    return (
        f"{counted(len(problem.resources), 'resource')} and "
        f"{counted(len(problem.bundles), 'bundle')}, endowment {in_full(problem.endowment)}, "
        f"tick {in_full(problem.tick)}{rule}{quotas}"
    )


def line(problem: Problem) -> str:
    return f"<Problem of {problem_in_brief(problem)}>"


def card(problem: Problem) -> Card:
    rows = [
        (names(list(bundle.resources)) + _needs(list(bundle.needs)), computed(bundle.value))
        for bundle in problem.bundles[:MOST_ROWS]
    ]
    worth = "the sum of the bundles" if problem.additive else "the best bundle"
    bundles = Listing("", ("bundle", "value"), rows, note=f"Holdings are worth {worth} in them.")
    return Card(
        f"Problem of {problem_in_brief(problem)}",
        f"In auction order: {names(problem.resources, MOST_ROWS)}.",
        [bundles.shortened(MOST_ROWS, of=len(problem.bundles))],
    )


def _needs(events: list[str]) -> str:
    return f", if {names(events)}" if events else ""
