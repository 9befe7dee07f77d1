"""Bidding without a plan: what a script is, and the two yardstick scripts."""

from collections.abc import Callable

from agents.turn import Turn
from policies import Bundle
from policies.money import to_money, to_ticks
from policies.valuation import best_bundle

# Returns a bid, which is rounded to the nearest tick, or None to pass.
Script = Callable[[Turn], float | None]


def split(turn: Turn) -> float | None:
    """Spread what the best bundle is worth evenly over its resources; give up on losing one."""
    best = max(turn.problem.bundles, key=lambda bundle: bundle.value)
    if turn.resource not in best.resources or best.value == 0 or not _is_open(best, turn):
        return None
    tick, share = turn.problem.tick, turn.problem.willingness_to_pay(best.value)
    return to_money(to_ticks(share / len(best.resources), tick), tick)


def random(turn: Turn) -> float | None:
    """Bid at random, but never so much that the round's spending passes the bundle's worth."""
    problem = turn.problem
    completed = best_bundle(problem.bundles, turn.holdings)
    wanted = [
        b.value for b in problem.bundles if turn.resource in b.resources and _is_open(b, turn)
    ]
    if max(wanted, default=0) <= (completed.value if completed else 0):
        return None
    spent = problem.endowment - turn.money
    most = to_ticks(problem.willingness_to_pay(max(wanted)) - spent, problem.tick)
    return to_money(int(turn.rng.random() * (most + 1)), problem.tick) if most >= 0 else None


def _is_open(bundle: Bundle, turn: Turn) -> bool:
    lost = set(turn.problem.resources[: turn.stage]).difference(turn.holdings)
    return lost.isdisjoint(bundle.resources)


YARDSTICKS: dict[str, Script] = {"split": split, "random": random}
