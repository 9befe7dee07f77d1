"""What is drawn afresh each round: values and events."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from policies import Problem
from scenarios.resolving.streams import RoundStream
from scenarios.schema.parts import Redraw


def redrawn(listed: Problem, redraw: Redraw, rng: np.random.Generator | RoundStream) -> Problem:
    """The problem with its listed values multiplied by a draw."""
    count = len(listed.bundles)
    groups: Sequence[int]  # for each bundle, the number of its draw
    if redraw.groups:
        groups = redraw.groups
    elif redraw.independent:
        groups = range(1, count + 1)
    else:
        groups = [1] * count
    if redraw.distribution == "uniform":
        low, high = redraw.low or 0, redraw.high or 0
        factors = [low + (high - low) * draw for draw in rng.random(max(groups)).tolist()]
    else:
        factors = rng.normal(redraw.mean or 0, redraw.sd or 0, max(groups)).clip(min=0).tolist()
    pairs = zip(listed.bundles, groups, strict=True)
    return listed.revalued([bundle.value * factors[group - 1] for bundle, group in pairs])


def typical(listed: Problem, redraw: Redraw | None) -> Problem:
    """The problem at its mean values."""
    if redraw is None:
        return listed
    if redraw.distribution == "uniform":
        factor = ((redraw.low or 0) + (redraw.high or 0)) / 2
    elif not redraw.sd:
        factor = redraw.mean or 0
    else:  # draws below 0 count as 0
        mean = redraw.mean or 0
        normal = NormalDist()
        factor = mean * normal.cdf(mean / redraw.sd) + redraw.sd * normal.pdf(mean / redraw.sd)
    return listed.revalued([bundle.value * factor for bundle in listed.bundles])


def highest(listed: Problem, redraw: Redraw | None) -> Problem:
    """The problem at its highest values; under a normal draw, three sd above the mean."""
    if redraw is None:
        return listed
    factor = redraw.high or (redraw.mean or 0) + 3 * (redraw.sd or 0)
    return listed.revalued([bundle.value * factor for bundle in listed.bundles])


def most_to_pay(listed: Problem, redraw: Redraw | None) -> float:
    """The most money that the bidder would give for its best bundle, at its highest values."""
    values = [bundle.value for bundle in highest(listed, redraw).bundles]
    return listed.willingness_to_pay(max(values, default=0.0))


def happening(problem: Problem, rng: np.random.Generator | RoundStream) -> list[tuple[int, str]]:
    """The events that happen, each with the stage after which the bidder learns of it."""
    draws = rng.random(len(problem.events)).tolist()
    return [
        (problem.resources.index(event.after), event.name)
        for event, draw in zip(problem.events, draws, strict=True)
        if draw < event.chance
    ]
