"""Bidding without a plan: what a script is, and the two yardstick scripts."""

from collections.abc import Callable, Sequence

from agents.turn import Turn
from policies import Bundle
from policies.problem.bundles import best_bundle
from policies.problem.money import to_money, to_ticks

# Returns a bid, which is rounded to the nearest tick, or None to pass.
Script = Callable[[Turn], float | None]


def split(turn: Turn) -> float | None:
    """Spread what the best bundle is worth evenly over its resources; give up on losing one."""
    best = max(_alternatives(turn), key=lambda bundle: bundle.value, default=None)
    if (
        best is None
        or turn.resource not in best.resources
        or best.value == 0
        or not _is_open(best, turn)
    ):
        return None
    tick, share = turn.problem.tick, turn.problem.willingness_to_pay(best.value)
    return to_money(to_ticks(min(share / len(best.resources), turn.money), tick), tick)


def random(turn: Turn) -> float | None:
    """Bid at random, but never so much that the round's spending passes the bundle's worth."""
    problem = turn.problem
    completed = best_bundle(_alternatives(turn), (*turn.holdings, *turn.events))
    wanted = [
        b.value for b in _alternatives(turn) if turn.resource in b.resources and _is_open(b, turn)
    ]
    if max(wanted, default=0) <= (completed.value if completed else 0):
        return None
    spent = 0.0 if problem.additive else problem.endowment - turn.money
    most = to_ticks(min(problem.willingness_to_pay(max(wanted)) - spent, turn.money), problem.tick)
    return to_money(int(turn.rng.random() * (most + 1)), problem.tick) if most >= 0 else None


def _alternatives(turn: Turn) -> Sequence[Bundle]:
    """The bundles to choose among. With additive values each resource stands alone."""
    if turn.resale:
        return ()
    bundles = turn.problem.bundles
    return (
        [b for b in bundles if turn.resource in b.resources] if turn.problem.additive else bundles
    )


def _is_open(bundle: Bundle, turn: Turn) -> bool:
    over = set(turn.problem.resources[: len(turn.prices)])  # none, in a simultaneous sale
    over.update([event.name for event in turn.problem.events if event.after in over])
    return over.difference(turn.holdings, turn.events).isdisjoint(
        (*bundle.resources, *bundle.needs)
    )


YARDSTICKS: dict[str, Script] = {"split": split, "random": random}
