"""Other things that could be true of the bidders, under which a winning arrangement is tried again.

A search fits its winner to one way of learning. Bidders who see more, or learn otherwise, settle on
other prices, and the gain can turn into a loss.
"""

from collections.abc import Iterator
from itertools import islice

from policies import InputError
from scenarios import ResolvedScenario
from scenarios.scenario import has_draws, learners_in

_MOST_ASSUMPTIONS = 2


def other_assumptions(spec: ResolvedScenario) -> dict[str, ResolvedScenario]:
    """By a clause that states each. There are none where every bidder follows a script."""
    playable = ((clause, other) for clause, other in _proposed(spec) if _can_be_played(other))
    return dict(islice(playable, _MOST_ASSUMPTIONS))


def _proposed(spec: ResolvedScenario) -> Iterator[tuple[str, ResolvedScenario]]:
    learners = learners_in(spec)
    if not learners:
        return
    if spec.disclosure == "price":
        yield "all bids are shown", spec.vary(disclosure="all").resolve()
    else:
        yield "only prices are shown", spec.vary(disclosure="price").resolve()
    others = ("histogram", "gaussian") if has_draws(spec) else ("gaussian", "by_holdings")
    for learner in others:
        if learners != [learner]:
            yield f"bidders learn by {learner!r}", spec.vary(learner=learner).resolve()


def _can_be_played(spec: ResolvedScenario) -> bool:
    from sim.market import Market  # a parent that only hands out jobs starts sooner without Mesa

    try:
        Market(spec)
    except InputError:
        return False
    return True
