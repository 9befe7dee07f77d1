"""Which markets the learner `by_history` can play."""

from typing import cast

from agents import ByHistoryLearner
from policies import Exact, InputError, Problem, TooLargeError
from policies.beliefs.base import Dependence
from policies.beliefs.winners_tree import require_enough_nodes, tree_bytes
from policies.problem.traits import Trait
from policies.solvers.memory import MAX_BYTES
from scenarios import BidderSpec, ResolvedScenario
from scenarios.schema.fields import plans, traits_of

_KNOWN_TRAITS = (Trait.SEQUENTIAL, Trait.PAYS_OWN_BID)
_NAME = "the learner 'by_history'"


def history_learner(bidder: BidderSpec) -> ByHistoryLearner | None:
    """The bidder's learner, if its beliefs go by the winners."""
    learner = bidder.learner
    if plans(bidder.solver) and Dependence.WINNERS in learner.beliefs_depend_on:
        return cast(ByHistoryLearner, learner)
    return None


def check_history(
    spec: ResolvedScenario, bidder: BidderSpec, problem: Problem, max_nodes: int
) -> int:
    """Refuse what it cannot play, and return the most bytes that its tree will take."""
    traits_of(spec.auction).require_among(_KNOWN_TRAITS, _NAME)
    if spec.resale:
        raise InputError(f"{_NAME} does not plan for resale; use 'by_holdings'")
    if bidder.redraw is not None:
        raise InputError(f"{_NAME} needs values that stay fixed; with redraw, use 'by_price'")
    if problem.events:
        raise InputError(f"{_NAME} does not plan for events; use 'by_holdings'")
    if type(bidder.solver) is not Exact:
        raise InputError(f'{_NAME} makes its own exact plan; use the solver "exact"')
    if spec.disclosure != "named":
        raise InputError(
            f"{_NAME} must be told {Dependence.WINNERS.value}; "
            f'set the disclosure to "named", not "{spec.disclosure}"'
        )
    require_enough_nodes(problem, max_nodes)
    size = tree_bytes(problem, max_nodes, len(spec.bidders))
    if size > MAX_BYTES:
        raise TooLargeError(
            f"{_NAME} needs up to {size / 2**30:.1f} GiB of memory for {problem.levels:,} "
            f"money levels at each node (the limit is {MAX_BYTES / 2**30:g} GiB); "
            "use a larger tick, or a smaller max_nodes"
        )
    return size
