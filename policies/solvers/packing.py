"""A problem and its beliefs as the arrays that kernels take."""

from functools import lru_cache
from itertools import accumulate

import numpy as np

from policies.arrays import Floats, Ints
from policies.beliefs.conditional import ByHoldings
from policies.beliefs.distributions import Belief, Beliefs, Gaussian, Histogram, Mixture
from policies.errors import InputError
from policies.kernels.rows import gaussians_of, steps_of
from policies.problem.money import ON_TICK, ticks_to_meet
from policies.problem.problem import Problem

# A gain below this share of the utility at stake is rounding noise, and the bidder passes.
_NOISE = 1e-13


def noise(problem: Problem) -> float:
    return _NOISE * (problem.graph.most + problem.purse.at_stake)


# The links as (deciding states, 3) of belief, win and lose; (weight, mean, sd) rows in ticks; each
# belief's first row, and then the number of rows; and each belief's least allowed bid. The beliefs
# are the useful resources' and then the events', or else one for each state.
Packed = tuple[Ints, Floats, Ints, Ints]


def gaussians(problem: Problem, beliefs: Beliefs) -> tuple[Ints, Floats, Ints] | None:
    """Links, the beliefs' means and sds end to end, and floors; None unless all are Gaussian."""
    if type(beliefs) is ByHoldings:
        graph, floors = problem.graph, _zeros(len(problem.graph.win))
        if problem.reserves:
            floors = floors_of(problem)[graph.links[:, 0]]
        return graph.shape.own_links, beliefs.rows_for(problem).ravel(), floors
    if type(beliefs) is not dict or problem.events:
        return None
    flat = []
    for name in problem.useful:
        if type(belief := beliefs.get(name)) is not Gaussian:
            return None
        flat.append(belief.mean)
        flat.append(belief.sd)
    return problem.graph.links, np.array(flat, np.float64), floors_of(problem)


def pack(problem: Problem, beliefs: Beliefs) -> Packed:
    graph, tick, name = problem.graph, float(problem.tick), None
    # An event is won, with its chance, by a bid of 0. It never harms, so the plan always "bids".
    events = [np.array([(event.chance, 0.0, 0.0)]) for event in problem.events]
    if found := gaussians(problem, beliefs):
        links, moments, floors = found
        components = gaussians_of(moments, tick)
        for index, row in enumerate(events, start=len(problem.useful)):
            components[graph.links[:, 0] == index] = row
        return links, components, _upto(len(components)), floors
    try:
        parts = [_components(beliefs[(name := each)], tick) for each in problem.useful] + events
    except (KeyError, TypeError):
        raise InputError(
            f"beliefs must map {name!r} to a Gaussian, a Mixture or a Histogram"
        ) from None
    components = np.concatenate(parts) if parts else np.zeros((0, 3))
    return graph.links, components, _starts(*map(len, parts)), floors_of(problem)


def floors_of(problem: Problem) -> Ints:
    if not problem.reserves:
        return _zeros(len(problem.useful) + len(problem.events))
    floors = [ticks_to_meet(problem.reserves.get(name, 0), problem.tick) for name in problem.useful]
    return np.array(floors + [0] * len(problem.events), dtype=np.int64)


@lru_cache(maxsize=256)
def _upto(last: int) -> Ints:
    return np.arange(last + 1, dtype=np.int64)


@lru_cache(maxsize=256)
def _starts(*sizes: int) -> Ints:
    return np.array([0, *accumulate(sizes)], dtype=np.int64)


@lru_cache(maxsize=256)
def _zeros(size: int) -> Ints:
    return np.zeros(size, dtype=np.int64)


def _components(belief: Belief, tick: float) -> Floats:
    if isinstance(belief, Histogram):
        return steps_of(*belief.arrays, float(belief.tie_share), tick, ON_TICK)
    if isinstance(belief, Gaussian):
        return np.array([(1.0, belief.mean / tick, belief.sd / tick)])
    if not isinstance(belief, Mixture):
        raise TypeError
    pairs = zip(belief.weights, belief.parts, strict=True)
    return np.array([(weight, part.mean / tick, part.sd / tick) for weight, part in pairs])
