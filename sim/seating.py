"""From a scenario's bidders to agents, refusing a market that would not fit."""

import mesa

from agents.bidder import Bidder, PlanningBidder, ScriptedBidder
from policies import Solver, TooLargeError
from policies.errors import at_place
from policies.plans import bytes_needed
from scenarios import ResolvedScenario
from scenarios.limits import MAX_MARKET_BYTES, MAX_MARKET_STATES
from scenarios.streams import Stream, stream


def seat_bidders(model: mesa.Model, spec: ResolvedScenario) -> tuple[list[Bidder], int]:
    """The agents in the scenario's order, and the most bytes that all their solves take."""
    bidders: list[Bidder] = []
    states = size = 0
    for seat, bidder in enumerate(spec.bidders):
        problem, priors = spec.problem_at(seat)
        common = (model, bidder.name, problem, stream(spec.seed, Stream.BIDDER, seat))
        if not isinstance(bidder.solver, Solver):
            bidders.append(ScriptedBidder(*common, bidder.solver))
            continue
        with at_place(f"bidder {bidder.name!r}"):
            states += len(problem.graph)
            size += bytes_needed(bidder.solver, problem)
        if states > MAX_MARKET_STATES:
            raise TooLargeError(
                f"the bidders need more than {MAX_MARKET_STATES:,} states together, the limit; "
                "use fewer bidders or bundles"
            )
        if size > MAX_MARKET_BYTES:
            raise TooLargeError(
                f"the bidders' policies may need more than {MAX_MARKET_BYTES // 2**30} GiB of "
                "memory together, the limit; use a larger tick, or a solver such as uniform:16"
            )
        bidders.append(PlanningBidder(*common, bidder.solver, bidder.learner, priors))
    # Mesa 3.3 numbers agents in a table on the class, which would keep every model alive.
    getattr(mesa.Agent, "_ids", {}).pop(model, None)
    return bidders, size


def tie_shares(seats: list[int], ties: str) -> dict[int, float]:
    """The share of ties with one rival, taken at random, that each of these seats wins."""
    if ties == "random" or len(seats) == 1:
        return dict.fromkeys(seats, 0.5)
    return {seat: 1 - place / (len(seats) - 1) for place, seat in enumerate(seats)}
