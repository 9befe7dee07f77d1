"""A problem and a policy, in a line and as a card."""

from typing import TYPE_CHECKING

from policies.cards import MOST_ROWS, Card
from policies.listings import Listing, counted, names

if TYPE_CHECKING:
    from policies.problem.problem import Problem
    from policies.solvers.policy import Policy


def problem_in_brief(problem: "Problem") -> str:
    """From its fields alone: filling a cache would change the fingerprint of whatever holds it."""
    rule = f", {problem.auction}" * (problem.auction != "first-price")
    return (
        f"{counted(len(problem.resources), 'resource')} and "
        f"{counted(len(problem.bundles), 'bundle')}, endowment {problem.endowment:.10g}, "
        f"tick {problem.tick:g}{rule}"
    )


def problem_card(problem: "Problem") -> Card:
    rows = [
        (names(list(bundle.resources)) + _needs(list(bundle.needs)), f"{bundle.value:.6g}")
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


def policy_card(policy: "Policy") -> Card:
    problem, bounds = policy.problem, policy.bounds()
    finding = (
        f"It expects a utility of {policy.value():.6g}, against "
        f"{problem.money_utility(problem.endowment):.6g} for staying out."
    )
    if bounds is not None and bounds.value[0]:
        finding += f" That value is off by at most {bounds.value[0]:.4g}."
    rows = []
    for resource in problem.useful[:MOST_ROWS]:
        stage = problem.resources.index(resource)
        bid, value = policy.bid(stage), policy.value(stage)
        rows.append(
            (resource, str(stage), "pass" if bid is None else f"{bid:.10g}", f"{value:.6g}")
        )
    bids = Listing(
        "With nothing won yet, and all its money" + ", and no event" * bool(problem.events),
        ("resource", "stage", "bid", "expected utility"),
        rows,
        note="For other states, use .bid(stage, holdings, money) or .to_frame().",
    )
    return Card(
        f"{type(policy).__name__} for {problem_in_brief(problem)}",
        finding,
        [bids.shortened(MOST_ROWS, of=len(problem.useful))],
    )
