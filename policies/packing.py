"""A problem and its beliefs as the arrays that kernels take."""

from functools import cache

import numpy as np

from policies.arrays import Floats, Ints
from policies.errors import InputError
from policies.money import ON_TICK
from policies.prices import Belief, Beliefs, Gaussian, Histogram, Mixture
from policies.problem import Problem

# A gain below this share of the utility at stake is rounding noise, and the bidder passes.
_NOISE = 1e-13


def noise(problem: Problem) -> float:
    return _NOISE * (problem.graph.most + (abs(problem.purse.broke) + abs(problem.purse.idle)))


def pack(problem: Problem, beliefs: Beliefs) -> tuple[Floats, Ints]:
    """(weight, mean, sd) rows in ticks, and where each useful resource's rows start."""
    flat: list[float] = []
    tick, name = problem.tick, None
    try:
        for name in problem.useful:
            belief = beliefs[name]
            if type(belief) is not Gaussian:
                break
            flat += 1.0, belief.mean / tick, belief.sd / tick
        else:  # the common case, kept quick
            return np.fromiter(flat, np.float64, len(flat)).reshape(-1, 3), _upto(len(flat) // 3)
        parts = [_components(beliefs[(name := each)], tick) for each in problem.useful]
    except (KeyError, TypeError):
        raise InputError(
            f"beliefs must map {name!r} to a Gaussian, a Mixture or a Histogram"
        ) from None
    return np.concatenate(parts), np.cumsum([0, *map(len, parts)], dtype=np.int64)


@cache
def _upto(last: int) -> Ints:
    return np.arange(last + 1, dtype=np.int64)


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
