"""Second-price bids against a piecewise-linear next value W, given as in `bid_search`.

A win at price m gains W(money − m) − lost, which falls as m rises. So the bidder offers the most,
z, at which that is not negative, and expects to gain

    F(floor) · (W(money − floor) − lost) + ∫ from floor to z of (W(money − m) − lost) dF(m).

On a linear piece of W a Gaussian's integral has a closed form. Whole-tick bids make the price half
a tick more, on average, than a Gaussian's draw.
"""

import math

from policies.arrays import Floats
from policies.kernels.bid_search import interpolate, piece_at, slope_of
from policies.kernels.chances import MEAN, PEAK_DENSITY, SD, TIE, WEIGHT, normal_cdf, win_chance
from policies.kernels.inputs import PASS
from policies.kernels.jit import kernel


@kernel
def expected_gain(
    belief: Floats, floor: float, points: Floats, values: Floats, money: float, lost: float
) -> float:
    if money + 1e-9 < floor or interpolate(points, values, money - floor) <= lost:
        return 0.0
    if belief[0, SD] == 0:
        return _best_step(belief, floor, points, values, money, lost)[1]
    gain = win_chance(belief, floor) * (interpolate(points, values, money - floor) - lost)
    low = floor
    for piece in range(piece_at(points, money - 0.5 - floor), -1, -1):
        cost = slope_of(points, values, piece)
        stake = values[piece] + cost * (money - 0.5 - points[piece]) - lost
        if stake - cost * low <= 0:
            break
        end = money - 0.5 - points[piece] if piece > 0 else money
        gain += _integral(belief, stake, cost, low, min(end, stake / cost) if cost > 0 else end)
        low = end
    return gain


@kernel
def whole_bid(
    belief: Floats,
    floor: int,
    points: Floats,
    values: Floats,
    money: int,
    lost: float,
    noise: float,
) -> int:
    """The highest price at which winning gains or breaks even; PASS if none gains."""
    low, high = floor - 1, money + 1
    while high - low > 1:
        middle = (low + high) // 2
        if interpolate(points, values, float(money - middle)) - lost > noise:
            low = middle
        else:
            high = middle
    if low < floor:
        return PASS
    if low < money and interpolate(points, values, float(money - low - 1)) - lost >= -noise:
        return low + 1
    if belief[0, SD] == 0:  # one tick more may pay, by winning the ties at that price too
        return max(low, int(_best_step(belief, floor, points, values, money, lost)[0]))
    return low


@kernel
def _integral(belief: Floats, stake: float, cost: float, low: float, high: float) -> float:
    """Of stake − cost × m, over the rival bids m from `low` to `high`."""
    total = 0.0
    for k in range(len(belief)):
        mean, sd = belief[k, MEAN], belief[k, SD]
        a, b = (low - mean) / sd, (high - mean) / sd
        tilt = PEAK_DENSITY * sd * (math.exp(-0.5 * b * b) - math.exp(-0.5 * a * a))
        mass = normal_cdf(b) - normal_cdf(a)
        total += belief[k, WEIGHT] * ((stake - cost * mean) * mass + cost * tilt)
    return max(total, 0.0)


@kernel
def _best_step(
    belief: Floats, floor: float, points: Floats, values: Floats, money: float, lost: float
) -> tuple[float, float]:
    """A histogram's steps come in pairs, to tie a price and to beat it; both pay that price."""
    best, best_gain, gain = float(PASS), 0.0, 0.0
    for k in range(len(belief)):
        tying = k - k % 2
        bid, price = max(belief[k, MEAN], floor), max(belief[tying, MEAN], floor)
        if bid > money + 1e-9:
            break
        gain += belief[k, WEIGHT] * (interpolate(points, values, money - price) - lost)
        last_at_this_bid = k + 1 == len(belief) or belief[k + 1, MEAN] > bid
        if last_at_this_bid and gain > best_gain * TIE:
            best, best_gain = bid, gain
    return best, best_gain
