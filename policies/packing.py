"""A problem and its beliefs as the arrays that kernels take."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from policies.conditional import ByHoldings
from policies.errors import InputError
from policies.money import ON_TICK, ticks_to_meet
from policies.prices import Belief, Beliefs, Gaussian, Histogram, Mixture
from policies.problem import Problem

# A gain below this share of the utility at stake is rounding noise, and the bidder passes.
_NOISE = 1e-13


def noise(problem: Problem) -> float:
    return _NOISE * (problem.graph.most + (abs(problem.purse.broke) + abs(problem.purse.idle)))


class Packed(NamedTuple):
    """The beliefs are the useful resources' and then the events', or else one for each state."""

    links: Ints  # (deciding states, 3) belief, win, lose
    components: Floats  # (weight, mean, sd) rows, in ticks
    starts: Ints  # each belief's first row, and then the number of rows
    floors: Ints  # each belief's least allowed bid


def pack(problem: Problem, beliefs: Beliefs) -> Packed:
    graph = problem.graph
    if type(beliefs) is ByHoldings:
        return _by_state(problem, beliefs)
    flat: list[float] = []
    tick, name = problem.tick, None
    try:
        for name in problem.useful:
            belief = beliefs[name]
            if type(belief) is not Gaussian or problem.events:
                break
            flat += 1.0, belief.mean / tick, belief.sd / tick
        else:  # the common case, kept quick
            components = np.fromiter(flat, np.float64, len(flat)).reshape(-1, 3)
            return Packed(graph.links, components, _upto(len(flat) // 3), floors_of(problem))
        parts = [_components(beliefs[(name := each)], tick) for each in problem.useful]
    except (KeyError, TypeError):
        raise InputError(
            f"beliefs must map {name!r} to a Gaussian, a Mixture or a Histogram"
        ) from None
    # An event is won, with its chance, by a bid of 0. It never harms, so the plan always "bids".
    parts += [np.array([(event.chance, 0.0, 0.0)]) for event in problem.events]
    starts = np.array([0, *accumulate(map(len, parts))], dtype=np.int64)
    return Packed(graph.links, np.concatenate(parts), starts, floors_of(problem))


def floors_of(problem: Problem) -> Ints:
    if not problem.reserves:
        return _zeros(len(problem.useful) + len(problem.events))
    floors = [ticks_to_meet(problem.reserves.get(name, 0), problem.tick) for name in problem.useful]
    return np.array(floors + [0] * len(problem.events), dtype=np.int64)


def _by_state(problem: Problem, beliefs: ByHoldings) -> Packed:
    graph = problem.graph
    components = np.ones((len(graph.win), 3))
    np.divide(beliefs.rows_for(problem), problem.tick, out=components[:, 1:])
    for index, event in enumerate(problem.events, start=len(problem.useful)):
        components[graph.links[:, 0] == index] = event.chance, 0.0, 0.0
    floors = floors_of(problem)[graph.links[:, 0]] if problem.reserves else _zeros(len(components))
    return Packed(graph.shape.own_links, components, _upto(len(components)), floors)


@lru_cache(maxsize=256)
def _upto(last: int) -> Ints:
    return np.arange(last + 1, dtype=np.int64)


@lru_cache(maxsize=256)
def _zeros(size: int) -> Ints:
    return np.zeros(size, dtype=np.int64)


def _components(belief: Belief, tick: float) -> Floats:
    if isinstance(belief, Gaussian):
        return np.array([(1.0, belief.mean / tick, belief.sd / tick)])
    if isinstance(belief, Mixture):
        pairs = zip(belief.weights, belief.parts, strict=True)
        return np.array([(weight, part.mean / tick, part.sd / tick) for weight, part in pairs])
    if not isinstance(belief, Histogram):
        raise TypeError
    # Each price becomes two steps (sd 0): the lowest bid to tie it, and the lowest to beat it.
    ticks, weights = np.divide(belief.prices, tick), np.asarray(belief.weights)
    steps = np.zeros((len(ticks), 2, 3))
    steps[:, 0, 0] = weights * belief.tie_share
    steps[:, 1, 0] = weights * (1 - belief.tie_share)
    steps[:, 0, 1] = np.ceil(ticks - ON_TICK)
    steps[:, 1, 1] = np.floor(ticks + ON_TICK) + 1
    return steps.clip(min=0).reshape(-1, 3)
