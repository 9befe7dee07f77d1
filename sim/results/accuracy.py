"""A solver against the exact one, on fixed beliefs.

Three tables have the shape (states, money levels): the optimal value V*, the value V̂ that the
solver claims, and the true value V of following its policy. The *value error* is |V̂ − V*|, and the
*loss* is V* − V. Each is taken at the opening state with the whole endowment, or over the table.
The *surplus* is V* there, less the utility of staying out.
"""

import math
import statistics
import threading
import time
import tracemalloc
from contextlib import suppress
from typing import Any

import numpy as np

from policies import Exact, InputError, Policy, Problem, Solver, certified_loss, evaluate
from policies.beliefs.base import Beliefs
from policies.solvers.certificate import above_noise, walk

_MEASURING = threading.Lock()  # a Dask worker's threads share one clock and one heap


def warm_seconds(solver: Solver, problem: Problem, beliefs: Beliefs) -> float:
    """The median time of a solve, with compilation and the state graph left out."""
    solver.solve(problem, beliefs)
    times: list[float] = []
    while len(times) < 9 and sum(times) < 0.5:
        start = time.perf_counter()
        solver.solve(problem, beliefs)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_bytes(solver: Solver, problem: Problem, beliefs: Beliefs) -> int:
    already_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        tracemalloc.reset_peak()
        before, _ = tracemalloc.get_traced_memory()
        solver.solve(problem, beliefs)
        return tracemalloc.get_traced_memory()[1] - before
    finally:
        if not already_tracing:
            tracemalloc.stop()


def surplus_of(best: Policy) -> float:
    return above_noise(best.value() - best.problem.purse.idle, best.problem)


def proven_loss(solver: Solver, policy: Policy, beliefs: Beliefs) -> float:
    """As `certified_loss`, but the exact solver needs no certificate for its own beliefs."""
    is_optimal = type(solver) is Exact and policy.bounds() is not None
    return 0.0 if is_optimal else certified_loss(policy, beliefs)


def opening_loss(policy: Policy, best: Policy, beliefs: Beliefs) -> float:
    """By a walk where that serves, since it is much quicker than a table of true values."""
    walked = None
    with suppress(InputError):
        walked = walk(policy, beliefs)
    true = walked.value if walked and walked.is_whole else evaluate(policy, beliefs).value()
    return above_noise(best.value() - true, best.problem)


def assess(solver: Solver, problem: Problem, beliefs: Beliefs) -> dict[str, Any]:
    best, policy = Exact().solve(problem, beliefs), solver.solve(problem, beliefs)
    true, bounds = evaluate(policy, beliefs), policy.bounds()
    optimal = best.value_table()
    # Anything smaller is rounding in the last digits, and would show as a loss of 1e-15.
    gap = optimal - true.value_table()
    losses = np.where(gap > 10 * problem.noise, gap, 0.0)
    proven = math.nan
    with suppress(InputError):
        proven = proven_loss(solver, policy, beliefs)
    with _MEASURING:
        seconds = warm_seconds(solver, problem, beliefs)
        size = peak_bytes(solver, problem, beliefs)
    return {
        "optimal_value": best.value(),
        "value_error": abs(policy.value() - best.value()),
        "max_value_error": float(np.abs(policy.value_table() - optimal).max(initial=0)),
        "value_bound": float(bounds.value[0]) if bounds else math.nan,
        "loss": float(losses[0, -1]) if losses.size else 0.0,
        "mean_loss": float(losses.mean()) if losses.size else 0.0,
        "loss_bound": float(bounds.policy[0]) if bounds else math.nan,
        "seconds": seconds,
        "bytes": size,
        "certified_loss": proven,
        "surplus": surplus_of(best),
        "levels": problem.levels,
    }
