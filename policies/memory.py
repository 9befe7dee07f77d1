"""How much memory a policy takes. Each function raises TooLargeError past the limit."""

from policies.errors import TooLargeError
from policies.money import to_ticks
from policies.problem import Problem

MAX_BYTES = 2 * 2**30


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
