"""The learners' updates that touch whole arrays. Each works in place."""

import math

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.jit import kernel

_PEAK, _ROOT_2 = math.sqrt(2 / math.pi), math.sqrt(2)

MEAN, SD = 0, 1
WON, AMOUNT, HIDDEN, SD_FLOOR = 0, 1, 2, 3  # of what `refit_states` is told of an auction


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
    moments: Floats, sightings: Floats, links: Ints, told: Floats, in_turn: bool
) -> None:
    """`told` has four numbers for each auction and event, and then the learner's five settings.

    An auction's AMOUNT is the best rival bid or, where that is HIDDEN, a ceiling on it.
    """
    by_state, overall = moments[: len(links)], moments[len(links) :]
    auctions = told[:-5].reshape(-1, 4)
    weight, sd_weight, overall_weight, forgetting, sd_share = told[-5:]
    met_in, state = np.full(len(auctions), -1), 0
    while in_turn and state < len(links):
        met_in[links[state, 0]] = state
        state = links[state, 1 if auctions[links[state, 0], WON] else 2]
    for resource in range(len(overall)):
        state, floor = met_in[resource], auctions[resource, SD_FLOOR]
        mean, sd = by_state[state] if state >= 0 else overall[resource]
        rival, doubt, hidden = auctions[resource, AMOUNT], 0.0, auctions[resource, HIDDEN] > 0
        if hidden:
            rival, doubt = _moments_below(mean, sd, rival)
            rival = max(rival, 0.0)
        if state >= 0:
            sightings[state] = (1 - forgetting) * max(sightings[state], 0.0) + (not hidden)
            step = 1 / (1 + sightings[state]) if hidden else weight
            variance = (1 - sd_weight) * sd**2 + sd_weight * ((rival - mean) ** 2 + doubt)
            by_state[state, MEAN] = mean + step * (rival - mean)
            by_state[state, SD] = max(math.sqrt(variance), floor, sd_share * mean)
        shift = rival - overall[resource, MEAN]
        spread = overall[resource, SD] ** 2 + overall_weight * shift**2
        variance = (1 - overall_weight) * spread + overall_weight * doubt
        overall[resource, MEAN] += overall_weight * shift
        overall[resource, SD] = max(math.sqrt(variance), floor)
    for state in range(len(links)):
        if sightings[state] < 0 and links[state, 0] < len(overall):
            by_state[state, MEAN] = overall[links[state, 0], MEAN]
            by_state[state, SD] = overall[links[state, 0], SD]


@kernel
def add_sighting(
    weights: Floats,
    row: float,
    column: int,
    hidden_tie: float,
    first: int,
    reach: float,
    weight: float,
) -> tuple[float, float, float]:
    """Add a best rival bid to the two rows around `row`, as a triangle `reach` columns to a side.

    Column 0 is for no rival bid. The triangle is folded back at column `first`, the reserve. With
    `hidden_tie` from 0 up, the bid was at most `column`, and is shared as the rows expect it.
    Returns the weight added to prices, and its first two moments in columns.
    """
    rows, columns = weights.shape
    lower, upper, part = int(row), min(int(row) + 1, rows - 1), row - int(row)
    evidence = np.zeros(column + 1)
    evidence[column] = 1.0
    if hidden_tie >= 0:
        for k in range(column + 1):
            evidence[k] = (1 - part) * weights[lower, k] + part * weights[upper, k]
        evidence[column] *= hidden_tie

    # A triangle's slope changes in three places, so two running sums draw all of them at once.
    half = max(round(reach), 1)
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

    scale, total, moment, square = weight / shares.sum(), 0.0, 0.0, 0.0
    for k in range(columns):
        added = scale * shares[k]
        weights[lower, k] += (1 - part) * added
        weights[upper, k] += part * added
        if k > 0:
            total, moment, square = total + added, moment + added * k, square + added * k * k
    return total, moment, square


@kernel
def row_moments(weights: Floats, row: int, prices: Floats) -> tuple[float, float]:
    """The mean and sd of a row, with no rival bid counting as 0."""
    total = moment = square = 0.0
    for k in range(len(prices)):
        price, weight = max(prices[k], 0.0), weights[row, k]
        total, moment, square = total + weight, moment + weight * price, square + weight * price**2
    return moment / total, math.sqrt(max(square / total - (moment / total) ** 2, 0.0))
