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
        "certified_loss": found.certified_loss,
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
        said.insert(1, _guarantee(found))
        said.append(
            f"The paper's bounds are much looser: {rounded_up(found.error_bound)} on the error in "
            f"that utility, and {rounded_up(found.loss_bound)} on the loss."
            if found.certified_loss is not None
            else "For the true loss: seqauction compare."
        )
    return said


def _guarantee(found: Solution) -> str:
    loss, surplus = found.certified_loss, found.true_surplus
    if loss is None:
        return (
            f"That value is off by at most {rounded_up(found.error_bound)}, and the policy loses "
            f"at most {rounded_up(found.loss_bound)}. Those are the paper's loose bounds: "
            f"{found.why_uncertified}."
        )
    if surplus is None:
        return "Its bids are proven to lose nothing against the exact plan."
    proven = f"Its bids are proven to lose at most {rounded_up(loss, 2)} against the exact plan"
    if surplus <= 0:
        return f"{proven}, and are not shown to gain over staying out."
    # The exact plan's surplus is this one's and the true loss, whose share grows with that loss.
    share = rounded_up(100 * loss / (surplus + loss), 2)
    return f"{proven}: at most {share}% of that plan's gain over staying out."


def cost(found: Solution) -> str:
    problem = found.problem
    return (
        f"{found.bidder.solver} took {number(1000 * found.seconds, 2)} ms for "
        f"{len(problem.graph):,} states and {problem.levels:,} money levels "
        f"(tick {in_full(problem.tick)})."
    )
