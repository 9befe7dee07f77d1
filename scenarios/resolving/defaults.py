"""What is derived from the values where a scenario is silent. None of it uses the optimum."""

import math
from collections.abc import Sequence
from statistics import median

from policies import Gaussian, Problem


def default_tick(problems: Sequence[Problem]) -> float:
    """A round number near 1/25 of what a typical bidder would pay for a resource.

    It is raised, if need be, so that no bundle is worth more than about 10,000 ticks.
    """
    payments = []
    scales = []
    for problem in problems:
        payment = problem.willingness_to_pay(max(bundle.value for bundle in problem.bundles))
        payments.append(payment)
        if payment > 0:
            scales.append(problem.price_scale)
    if not scales:
        return 1.0
    aim = max(median(scales) / 25, max(payments) / 5000)
    aim *= 1 + 1e-9  # so that rounding cannot put it just below a round number
    power = math.floor(math.log10(aim))
    steps = [float(f"{step}e{power}") for step in (1, 2, 2.5, 5)]
    return max((step for step in steps if step <= aim), default=steps[0])


def default_prior(problem: Problem) -> Gaussian:
    """From the bidder's own values alone, since it may not see anyone else's."""
    return Gaussian(0.55 * problem.price_scale, 0.1 * problem.price_scale)
