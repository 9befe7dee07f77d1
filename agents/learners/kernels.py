"""The learners' updates that touch whole arrays. Each works in place."""

import math
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.jit import kernel

_PEAK, _ROOT_2 = math.sqrt(2 / math.pi), math.sqrt(2)

MEAN, SD = 0, 1  # columns of a belief
# Columns of an observation. AMOUNT is the best rival bid or, where that is HIDDEN, a ceiling on it.
AMOUNT, HIDDEN, SD_FLOOR = 0, 1, 2


class RefitSettings(NamedTuple):
    """Those of `ByHoldingsLearner`."""

    weight: float
    sd_weight: float
    overall_weight: float
    forgetting: float
    sd_share: float


class Sighting(NamedTuple):
    """A best rival bid, for a table of weights whose column 0 is for no rival bid."""

    row: float  # it is shared between the two rows around this
    column: int
    hidden: bool  # then the bid was at most `column`, and is shared as the rows expect it
    tie_share: float
    reserve_column: int
    reach: float  # it is spread as a triangle, this many columns to a side
    weight: float


def moments_below(mean: float, sd: float, limit: float) -> tuple[float, float]:
    """The mean and variance of a Gaussian's part below a limit."""
    x = (limit - mean) / sd
    if x < -30:  # Φ is about to underflow, and the tail is as good as exponential
        return limit + sd / x, (sd / x) ** 2
    hazard = _PEAK * math.exp(-0.5 * x * x) / math.erfc(-x / _ROOT_2)
    kept = 1 - hazard * (x + hazard)
    return mean - sd * hazard, sd * sd * kept if kept > 0 else 0.0


_moments_below = kernel(moments_below)


@kernel
def refit_states(
    moments: Floats,
    sightings: Floats,
    links: Ints,
    rows: Ints,
    observations: Floats,
    settings: RefitSettings,
) -> None:
    """For each useful resource, `rows` has the row of `moments` that it was bid on with."""
    by_state, overall = moments[: len(links)], moments[len(links) :]
    for resource in range(len(overall)):
        observed = observations[resource]
        state, hidden, floor = rows[resource], observed[HIDDEN] > 0, observed[SD_FLOOR]
        mean, sd = moments[state]
        rival, doubt = observed[AMOUNT], 0.0
        if hidden:
            rival, doubt = _moments_below(mean, sd, rival)
            rival = max(rival, 0.0)

        if state < len(by_state):  # or else it had no choice
            sightings[state] = (1 - settings.forgetting) * max(sightings[state], 0.0) + (not hidden)
            step = 1 / (1 + sightings[state]) if hidden else settings.weight
            error = (rival - mean) ** 2 + doubt
            variance = (1 - settings.sd_weight) * sd**2 + settings.sd_weight * error
            by_state[state, MEAN] = mean + step * (rival - mean)
            by_state[state, SD] = max(math.sqrt(variance), floor, settings.sd_share * mean)

        weight = settings.overall_weight
        shift = rival - overall[resource, MEAN]
        spread = overall[resource, SD] ** 2 + weight * shift**2
        overall[resource, MEAN] += weight * shift
        overall[resource, SD] = max(math.sqrt((1 - weight) * spread + weight * doubt), floor)

    for state in range(len(links)):
        if sightings[state] < 0 and links[state, 0] < len(overall):
            by_state[state, MEAN] = overall[links[state, 0], MEAN]
            by_state[state, SD] = overall[links[state, 0], SD]


@kernel
def add_sighting(weights: Floats, sighting: Sighting) -> tuple[float, float, float]:
    """Returns the weight added to prices, and its first two moments in columns.

    The part of the triangle that falls below the reserve is folded back.
    """
    row, column, first = sighting.row, sighting.column, sighting.reserve_column
    rows, columns = weights.shape
    lower, upper, part = int(row), min(int(row) + 1, rows - 1), row - int(row)
    evidence = np.zeros(column + 1)
    evidence[column] = 1.0
    if sighting.hidden:
        for k in range(column + 1):
            evidence[k] = (1 - part) * weights[lower, k] + part * weights[upper, k]
        evidence[column] *= sighting.tie_share

    # A triangle's slope changes in three places, so two running sums draw all of them at once.
    half = max(round(sighting.reach), 1)
    bends = np.zeros(column + 2 * half + 1)
    for k in range(first, column + 1):
        bends[k] += evidence[k]
        bends[k + half] -= 2 * evidence[k]
        bends[k + 2 * half] += evidence[k]
    shares = np.zeros(columns)
    shares[0] = evidence[:first].sum()
    slope = height = 0.0
    for k in range(first, len(bends) - 2):
        slope += bends[k]
        height += slope
        place = k - half + 1
        shares[min(max(place, 2 * first - 1 - place), columns - 1)] += max(height, 0.0) / half**2

    scale, total, moment, square = sighting.weight / shares.sum(), 0.0, 0.0, 0.0
    for k in range(columns):
        added = scale * shares[k]
        weights[lower, k] += (1 - part) * added
        weights[upper, k] += part * added
        if k > 0:
            total, moment, square = total + added, moment + added * k, square + added * k * k
    return total, moment, square
