"""From a scenario's bidders to agents, refusing a market that would not fit."""

import warnings

import mesa

from agents.bidders.bidder import Bidder, ScriptedBidder
from agents.bidders.by_history import HistoryBidder
from agents.bidders.planning import PlanningBidder
from policies import Gaussian, InputError, Solver, TooLargeError
from policies.errors import at_place
from policies.solvers.plans import check_solver
from scenarios import ResolvedScenario
from scenarios.resolving.draws import highest
from scenarios.resolving.progress import with_progress
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.fields import plans
from scenarios.schema.limits import MAX_MARKET_BYTES, MAX_MARKET_STATES
from sim.engine.by_history import check_history, history_learner


class SettlingWarning(UserWarning):
    """Of no use to one who goes on with, or looks into, a run that has already begun."""


def seat_bidders(
    model: mesa.Model, spec: ResolvedScenario
) -> tuple[list[Bidder], list[dict[str, Gaussian]], int]:
    """The agents in the scenario's order, their priors, and the most bytes that solves take."""
    bidders: list[Bidder] = []
    all_priors = []
    states = size = 0
    for seat, bidder in enumerate(with_progress(spec.bidders, "bidders seated")):
        problem, priors = spec.problem_at(seat)
        all_priors.append(priors)
        name, solver, learner = bidder.name, bidder.solver, bidder.learner
        rng = stream(spec.seed, Stream.BIDDER, seat)
        if isinstance(solver, type):
            bidders.append(solver(model, name, problem, rng))
            continue
        if not isinstance(solver, Solver):
            bidders.append(ScriptedBidder(model, name, problem, rng, script=solver))
            continue

        by_history = history_learner(bidder)
        with at_place(f"bidder {bidder.name!r}"):
            states += len(problem.graph)
            if by_history is not None:
                size += check_history(spec, bidder, problem, by_history.max_nodes)
            else:
                richest = highest(problem, bidder.redraw)
                size += check_solver(
                    solver, richest, learner.beliefs_depend_on, learner.price_contexts()
                )
            if spec.resale and not problem.purse.linear:
                raise InputError("resale is planned for only with a linear money_value")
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
        if by_history is not None:
            bidders.append(HistoryBidder(model, name, problem, rng, by_history, priors))
            continue
        bidders.append(
            PlanningBidder(model, name, problem, rng, solver, learner, priors, spec.resale)
        )
    _warn_of_settling(spec)
    return bidders, all_priors, size


def _warn_of_settling(spec: ResolvedScenario) -> None:
    for bidder in spec.bidders:
        if bidder.redraw and plans(bidder.solver) and bidder.learner.follows_schedule:
            warnings.warn(
                f"bidder {bidder.name!r} has redrawn values, which the learner 'settling' cannot "
                "follow: it leaves much unsold. Use 'by_price' or 'histogram'",
                SettlingWarning,
                stacklevel=2,
            )
            return
