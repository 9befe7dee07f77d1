"""The learners' updates that touch whole arrays. Each works in place.

`refit_states` is the update of `by_holdings`. Let x be the best rival bid, and v its variance: 0 if
it was seen. If the bidder's own win hid it, x and v are the moments of the belief below the price.
The Gaussian of the state in which the bidder met that auction becomes

    mean ← mean + step · (x − mean)
    sd²  ← (1 − sd_weight) · sd² + sd_weight · ((x − mean)² + v).

For a bid that was seen, the step is `weight`. For a hidden one it is 1 / (1 + n), where n counts
the bids seen in that state, faded by `forgetting` at each visit. The resource's overall Gaussian
takes the moments of a blend of itself and x, and the states never visited copy it.
`refit_by_commitment` makes the same update, to fits that many states share.

`add_observed_bid` is the update of `by_price`. It adds one bid to a table of weights
(ranges of the price before, 1 + prices), spread as a triangle over the prices near it.
"""

import math
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.inputs import BELIEF, NEVER_VISITED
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


class ObservedBid(NamedTuple):
    """A best rival bid, for a table of weights whose column 0 is for no rival bid."""

    row: float  # it is shared between the two rows around this
    column: int
    hidden: bool  # then the bid was at most `column`, and is shared as the rows expect it
    tie_share: float
    reserve_column: int
    half_width: float  # it is spread as a triangle, this many columns to a side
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
def _evidence(belief: Floats, observed: Floats) -> tuple[float, float]:
    """x and v."""
    if observed[HIDDEN] == 0:
        return observed[AMOUNT], 0.0
    rival, unseen_variance = _moments_below(belief[MEAN], belief[SD], observed[AMOUNT])
    return max(rival, 0.0), unseen_variance


@kernel
def _refit_one(
    fits: Floats, bids_seen: Floats, row: int, observed: Floats, settings: RefitSettings
) -> None:
    mean, sd = fits[row]
    rival, unseen_variance = _evidence(fits[row], observed)
    hidden = observed[HIDDEN] > 0
    earlier = 0.0 if bids_seen[row] == NEVER_VISITED else bids_seen[row]
    bids_seen[row] = (1 - settings.forgetting) * earlier + (0.0 if hidden else 1.0)
    step = 1 / (1 + bids_seen[row]) if hidden else settings.weight
    error = (rival - mean) ** 2 + unseen_variance
    variance = (1 - settings.sd_weight) * sd**2 + settings.sd_weight * error
    fits[row, MEAN] = mean + step * (rival - mean)
    fits[row, SD] = max(math.sqrt(variance), observed[SD_FLOOR], settings.sd_share * mean)


@kernel
def refit_by_commitment(
    fits: Floats,
    bids_seen: Floats,
    rows: Ints,
    observations: Floats,
    settings: RefitSettings,
    yielding: float,
) -> None:
    """As `refit_states`, for the `fits` (2 × useful resources, 2) of `by_commitment`."""
    count = len(rows)
    for resource in range(count):
        _refit_one(fits, bids_seen, rows[resource], observations[resource], settings)
        committed = count + resource
        if bids_seen[committed] == NEVER_VISITED:
            fits[committed] = fits[resource]
        elif rows[resource] == committed:
            excess = max(fits[resource, MEAN] - fits[committed, MEAN], 0.0)
            fits[resource, MEAN] -= yielding * excess


@kernel
def share_out(fits: Floats, fit_of: Ints, moments: Floats) -> None:
    """Give each row of `moments` its fit, with a mean no lower than that of the sidelines."""
    planned, count = fits.copy(), len(fits) // 2
    for resource in range(count):
        planned[count + resource, MEAN] = max(fits[count + resource, MEAN], fits[resource, MEAN])
    for row in range(len(moments)):
        moments[row, MEAN], moments[row, SD] = planned[fit_of[row]]


@kernel
def refit_states(
    moments: Floats,
    bids_seen: Floats,
    transitions: Ints,
    rows: Ints,
    observations: Floats,
    settings: RefitSettings,
) -> None:
    """Refit to one round.

    Args:
        moments: (deciding states + useful resources, 2) each state's belief, and then the overall.
        bids_seen: (deciding states,) the faded counts, or NEVER_VISITED.
        rows: (useful resources,) the row of `moments` that each was bid on with.
        observations: (useful resources, 3).
    """
    by_state, overall = moments[: len(transitions)], moments[len(transitions) :]
    for resource in range(len(overall)):
        observed, state = observations[resource], rows[resource]
        floor = observed[SD_FLOOR]
        rival, unseen_variance = _evidence(moments[state], observed)
        if state < len(by_state):  # or else it had no choice
            _refit_one(by_state, bids_seen, state, observed, settings)

        weight = settings.overall_weight
        shift = rival - overall[resource, MEAN]
        spread = overall[resource, SD] ** 2 + weight * shift**2
        overall[resource, MEAN] += weight * shift
        overall[resource, SD] = max(
            math.sqrt((1 - weight) * spread + weight * unseen_variance), floor
        )

    for state in range(len(transitions)):
        resource = transitions[state, BELIEF]
        if bids_seen[state] == NEVER_VISITED and resource < len(overall):  # or else an event
            by_state[state, MEAN] = overall[resource, MEAN]
            by_state[state, SD] = overall[resource, SD]


@kernel
def add_observed_bid(weights: Floats, observed: ObservedBid) -> tuple[float, float, float]:
    """Returns the weight added to prices, and its first two moments in columns.

    The part of the triangle that falls below the reserve is folded back.
    """
    row, column, first = observed.row, observed.column, observed.reserve_column
    rows, columns = weights.shape
    lower, upper, part = int(row), min(int(row) + 1, rows - 1), row - int(row)
    evidence = np.zeros(column + 1)
    evidence[column] = 1.0
    if observed.hidden:
        for k in range(column + 1):
            evidence[k] = (1 - part) * weights[lower, k] + part * weights[upper, k]
        evidence[column] *= observed.tie_share

    # A triangle's slope changes in three places, so two running sums draw all of them at once.
    half = max(round(observed.half_width), 1)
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
        reflected = 2 * first - 1 - place  # in the reserve
        target = min(max(place, reflected), columns - 1)
        shares[target] += max(height, 0.0) / half**2

    scale, total, moment, square = observed.weight / shares.sum(), 0.0, 0.0, 0.0
    for k in range(columns):
        added = scale * shares[k]
        weights[lower, k] += (1 - part) * added
        weights[upper, k] += part * added
        if k > 0:
            total, moment, square = total + added, moment + added * k, square + added * k * k
    return total, moment, square
