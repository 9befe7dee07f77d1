"""The step in which a plan counts money: as fine as is of use, and as coarse as it must be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from policies import Problem
from policies.problem.money import to_money
from policies.solvers.memory import MAX_PRICE_STEPS

MOST_LEVELS = 20_001
_MOST_CELLS = 25_000_000  # states × levels: under 1 GB
_MOST_STEPS = 10**9  # bids to try, in all cells: a few seconds

_LEVELS_WANTED = 400
_TICKS_IN_A_PRICE = 20  # of a cheap lot; an auctioneer's steps are seldom smaller
_WHOLE_UNITS_FROM = 200


def wanted_tick(money: float, prices: Sequence[float]) -> float:
    """A round amount, for the most that the buyer may spend and the lots' likely prices."""
    cheap = float(np.quantile(prices, 0.25))
    money = money or cheap
    fine = max(min(money / _LEVELS_WANTED, cheap / _TICKS_IN_A_PRICE), money / MOST_LEVELS)
    if money >= _WHOLE_UNITS_FROM and cheap >= 1:  # as in a draft, where nobody bids cents
        fine = max(fine, 1.0)
    power = math.floor(math.log10(fine))
    candidates = [float(f"{digit}e{power}") for digit in (5, 2)]
    return next((tick for tick in candidates if tick <= fine), float(f"1e{power}"))


def small_enough(problem: Problem) -> Problem:
    """The problem at the least round multiple of its tick at which it plans in a few seconds.

    The graph refuses so many states that fewer than about 30 levels would be left.
    """
    graph = problem.graph
    stakes = graph.rewards if problem.additive else np.full(len(graph.win), graph.most)
    distinct, states = np.unique(stakes, return_counts=True)
    highest_bids = np.array([problem.willingness_to_pay(stake) for stake in distinct.tolist()])

    def fits(tick: float) -> bool:
        levels = problem.endowment / tick + 1
        cells = len(graph) * levels
        steps = levels * float(states @ (highest_bids / tick))
        return (
            levels <= MOST_LEVELS
            and cells <= _MOST_CELLS
            and steps <= _MOST_STEPS
            and cells * levels <= MAX_PRICE_STEPS  # the solver's own limit, for the worst case
        )

    ticks = (to_money(multiple, problem.tick) for multiple in _round_multiples())
    tick = next(filter(fits, ticks))
    return problem if tick == problem.tick else replace(problem, tick=tick)


def _round_multiples() -> Iterator[int]:
    for power in count():
        for digit in 1, 2, 4, 5:
            yield digit * 10**power
