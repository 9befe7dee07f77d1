"""One bidder's plan against its priors."""

from typing import Any

from sim.solution import Solution
from sim.views.text.numbers import in_full, number, rounded_up, told_apart


def data(found: Solution) -> dict[str, Any]:
    problem, policy = found.problem, found.policy
    return {
        "bidder": found.bidder.name,
        "solver": str(found.bidder.solver),
        "value": policy.value(),
        "bid": policy.bid(),
        "error_bound": found.error_bound,
        "loss_bound": found.loss_bound,
        "seconds": found.seconds,
        "first_useful_resource": found.first_useful_resource,
        "first_useful_bid": found.first_useful_bid,
        "states": len(problem.graph),
        "levels": problem.levels,
        "tick": problem.tick,
    }


def sentences(found: Solution) -> list[str]:
    problem, policy = found.problem, found.policy
    expected, idle = told_apart(policy.value(), problem.money_utility(problem.endowment))
    said = [f"{found.bidder.name} expects a utility of {expected}, against {idle} for staying out."]
    if found.bidder.redraw:
        said.append("Its values are redrawn each round; this is at their mean.")
    resource, first_bid = found.first_useful_resource, found.first_useful_bid
    if resource is not None:
        offer = "passes" if first_bid is None else f"bids {in_full(first_bid)}"
        said.append(f"It {offer} on {resource}, the first resource that it can use.")
    if found.error_bound is None:
        offers = {each: policy.bid(stage) for stage, each in enumerate(problem.resources)}
        made = [f"{each} {in_full(bid)}" for each, bid in offers.items() if bid is not None]
        said.append(f"Its bids, from a search that can miss the best: {'; '.join(made) or 'none'}.")
    elif found.error_bound:
        said.append(
            f"That value is off by at most {rounded_up(found.error_bound)}, and the policy loses "
            f"at most {rounded_up(found.loss_bound)}. For the true loss: seqauction compare."
        )
    return said


def cost(found: Solution) -> str:
    problem = found.problem
    return (
        f"{found.bidder.solver} took {number(1000 * found.seconds, 2)} ms for "
        f"{len(problem.graph):,} states and {problem.levels:,} money levels "
        f"(tick {in_full(problem.tick)})."
    )
