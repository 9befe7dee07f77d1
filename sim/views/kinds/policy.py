"""A policy, in a line and as a card."""

from policies import Policy, Problem
from sim.views.kinds.problem import problem_in_brief
from sim.views.text.cards import MOST_ROWS, Card
from sim.views.text.listings import Listing
from sim.views.text.numbers import computed, in_full, rounded_up, told_apart


def line(policy: Policy) -> str:
    # It calls nothing of a subclass's, whose own __init__ may not even have kept the problem.
    problem = getattr(policy, "problem", None)
    size = f" for {problem_in_brief(problem)}" if isinstance(problem, Problem) else ""
    return f"<{type(policy).__name__}{size}>"


def card(policy: Policy) -> Card:
    problem, bounds = policy.problem, policy.bounds()
    expected, idle = told_apart(policy.value(), problem.money_utility(problem.endowment))
    finding = f"It expects a utility of {expected}, against {idle} for staying out."
    if bounds is not None and bounds.value[0]:
        finding += f" That value is off by at most {rounded_up(bounds.value[0])}."
    rows = []
    for resource in problem.useful[:MOST_ROWS]:
        stage = problem.resources.index(resource)
        bid, value = policy.bid(stage), policy.value(stage)
        rows.append(
            (resource, str(stage), "pass" if bid is None else in_full(bid), computed(value))
        )
    no_event = ", and no event" if problem.events else ""
    bids = Listing(
        f"With nothing won yet, and all its money{no_event}",
        ("resource", "stage", "bid", "expected utility"),
        rows,
        note="For other states, use .bid(stage, holdings, money) or .to_frame().",
    )
    return Card(
        f"{type(policy).__name__} for {problem_in_brief(problem)}",
        finding,
        [bids.shortened(MOST_ROWS, of=len(problem.useful))],
    )
