"""One bidder's plan against its priors, as the command `solve` gives it."""

from typing import NamedTuple

from policies import InputError, Policy, Problem
from policies.errors import at_place
from policies.solvers.certificate import walk
from scenarios import ResolvedScenario
from scenarios.schema.fields import plans, solver_label
from scenarios.schema.parts import BidderSpec
from sim.results.accuracy import proven_loss, warm_seconds


class Solution(NamedTuple):
    bidder: BidderSpec
    problem: Problem
    policy: Policy
    error_bound: float | None  # on the opening value, in utility; None if the solver has none
    loss_bound: float | None  # on what the policy loses
    certified_loss: float | None  # a much closer one
    why_uncertified: str
    true_surplus: float | None  # what its bids gain over staying out, at least, if they may lose
    seconds: float
    first_useful_resource: str | None
    first_useful_bid: float | None


def solve_for(spec: ResolvedScenario, name: str | None) -> Solution:
    """With the bidder's own solver. The default bidder is the first."""
    bidder = spec.bidders[spec.seat_of(name)]
    solver = bidder.solver
    with at_place(f"bidder {bidder.name!r}"):
        if not plans(solver):
            raise InputError(f"{solver_label(solver)!r} makes no plan; choose a --solver that does")
        problem, priors = spec.problem(bidder.name)
        policy = solver.solve(problem, priors)
    bounds, stage = policy.bounds(), problem.graph.stage[0]
    proven, true_surplus, why_uncertified = None, None, ""
    try:
        proven = proven_loss(solver, policy, priors)
        true_surplus = walk(policy, priors).value - problem.purse.idle if proven else None
    except InputError as error:
        why_uncertified = str(error)
    return Solution(
        bidder=bidder,
        problem=problem,
        policy=policy,
        error_bound=float(bounds.value[0]) if bounds else None,
        loss_bound=float(bounds.policy[0]) if bounds else None,
        certified_loss=proven,
        why_uncertified=why_uncertified,
        true_surplus=true_surplus,
        seconds=warm_seconds(solver, problem, priors),
        first_useful_resource=problem.resources[stage] if stage < len(problem.resources) else None,
        first_useful_bid=policy.bid(stage),
    )
