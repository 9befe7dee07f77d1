"""How much memory a policy takes. Each function raises TooLargeError past the limit."""

from policies.errors import TooLargeError
from policies.problem.money import to_ticks
from policies.problem.problem import Problem

MAX_BYTES = 2 * 2**30

MAX_PRICE_STEPS = 10**11  # states × contexts × levels²: at worst, about a minute


def table_bytes(problem: Problem, listed_levels: int) -> int:
    """With this many values and bids for each state."""
    problem.purse.require_listable()
    return _within_limit(
        12 * len(problem.graph) * listed_levels + 48 * problem.levels,
        f"{len(problem.graph):,} states × {listed_levels:,} money levels need up to",
        "use a larger tick, or a grid solver such as uniform:16",
    )


def exact_bytes(problem: Problem) -> int:
    """Only levels at which the budget may bind are listed; no bid passes the best bundle."""
    if not problem.purse.linear:
        return table_bytes(problem, problem.levels)
    highest_bid = to_ticks(problem.willingness_to_pay(problem.graph.most), problem.tick)
    return table_bytes(problem, min(problem.levels, len(problem.useful) * (highest_bid + 1)))


def by_price_bytes(problem: Problem, contexts: int) -> int:
    """Under a second price or beliefs by price, where every level may try every bid."""
    levels, states = problem.levels, len(problem.graph)
    if states * contexts * levels * levels > MAX_PRICE_STEPS:
        raise TooLargeError(
            f"{states:,} states × {levels:,} money levels are too many to plan exactly under a "
            "second price or with beliefs by price; use a larger tick or a smaller endowment"
            + (", or a grid solver such as bends:16" if contexts == 1 else "")
        )
    return table_bytes(problem, contexts * levels)


def grid_bytes(problem: Problem, points: int) -> int:
    return _within_limit(
        16 * len(problem.graph) * points,
        f"{len(problem.graph):,} states × {points:,} points need",
        "use a solver with fewer points",
    )


def _within_limit(size: int, what: str, advice: str) -> int:
    if size > MAX_BYTES:
        raise TooLargeError(
            f"{what} {size / 2**30:.1f} GiB of memory (the limit is {MAX_BYTES / 2**30:g} GiB); "
            f"{advice}"
        )
    return size
