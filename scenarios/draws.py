"""What is drawn afresh each round."""

import numpy as np

from policies import Problem
from scenarios.parts import Redraw


def redrawn(listed: Problem, redraw: Redraw, rng: np.random.Generator) -> Problem:
    """The problem with its listed values multiplied by a draw."""
    size = len(listed.bundles) if redraw.independent else 1
    if redraw.distribution == "uniform":
        factors = rng.uniform(redraw.low or 0, redraw.high or 0, size)
    else:
        factors = rng.normal(redraw.mean or 0, redraw.sd or 0, size).clip(min=0)
    values = np.multiply([bundle.value for bundle in listed.bundles], factors)
    return listed.revalued(values.tolist())
