"""The best bid over continuous money, against a piecewise-linear next value.

W is the value after a win: straight lines through `values` at `points`, both (points,). With
`money` in hand and `lost` the value after a loss, a bid z gains

    F(z) · (W(money − z) − lost).

That can peak several times, so every linear piece of W is searched. On one piece it is
F(z) · (stake − cost · z), which under a Gaussian is log-concave, and has one peak. Under a mixture
the piece is cut into quarters of an sd, and each cut in which the gain turns downward is climbed.

The plain twin is a dense scan of bids, in `test_every_point_takes_the_globally_best_bid`.
"""

import math

from policies.arrays import Floats
from policies.kernels.chances import MEAN, PEAK_DENSITY, SD, TAIL, TIE, WEIGHT, normal_cdf, support
from policies.kernels.inputs import PASS
from policies.kernels.jit import kernel


@kernel
def piece_at(points: Floats, money: float) -> int:
    """The index of the last point at or below `money`, short of the final point."""
    low, high = 0, len(points) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if points[middle] <= money:
            low = middle
        else:
            high = middle
    return low


@kernel
def slope_of(points: Floats, values: Floats, piece: int) -> float:
    width = points[piece + 1] - points[piece]
    return (values[piece + 1] - values[piece]) / width if width > 0 else 0.0


@kernel
def interpolate(points: Floats, values: Floats, money: float) -> float:
    piece = piece_at(points, money)
    return float(values[piece] + slope_of(points, values, piece) * (money - points[piece]))


@kernel
def best_bid(
    belief: Floats,
    floor: float,
    points: Floats,
    values: Floats,
    money: float,
    lost: float,
    noise: float,
) -> tuple[float, float]:
    """Returns the bid, from `floor` up, and its gain over passing; (PASS, 0) where none gains."""
    if belief[0, SD] == 0:
        return _best_step(belief, floor, points, values, money, lost, noise)
    bid, highest = support(belief)
    bid, highest = max(bid, floor), min(max(highest, floor), money)
    best, best_gain = float(PASS), noise
    if bid > highest:
        return best, 0.0
    chance, density, _ = _chance_and_slopes(belief, bid)
    for piece in range(piece_at(points, money - bid), -1, -1):
        # On this piece a winning bid z leaves the bidder `stake` − `cost` · z better off.
        cost = slope_of(points, values, piece)
        stake = values[piece] + cost * (money - points[piece]) - lost
        end = min(money - points[piece], highest)
        while True:
            surplus = stake - cost * bid
            if surplus <= best_gain:  # not even a certain win would do better from here on
                return best, best_gain if best >= 0 else 0.0
            if chance * surplus > best_gain * TIE:
                best, best_gain = bid, chance * surplus
            if bid >= end:
                break
            rising, left = density * surplus > chance * cost, bid
            bid = end if len(belief) == 1 else min(end, _next_cut(belief, bid))
            chance, density, _ = _chance_and_slopes(belief, bid)
            turned = density * (stake - cost * bid) < chance * cost
            if rising and turned and chance * surplus > best_gain:
                peak, gain = _climb(belief, stake, cost, left, min(bid, stake / cost))
                if gain > best_gain * TIE:
                    best, best_gain = peak, gain
        if bid >= highest:
            break
    return best, best_gain if best >= 0 else 0.0


@kernel
def _best_step(
    belief: Floats,
    floor: float,
    points: Floats,
    values: Floats,
    money: float,
    lost: float,
    noise: float,
) -> tuple[float, float]:
    """Under a histogram only the bids at which the chance steps up can be best."""
    best, best_gain, chance = float(PASS), noise, 0.0
    for k in range(len(belief)):
        bid = max(belief[k, MEAN], floor)
        if bid > money + 1e-9:
            break
        chance += belief[k, WEIGHT]
        gain = chance * (interpolate(points, values, money - bid) - lost)
        if gain > best_gain * TIE:
            best, best_gain = bid, gain
    return best, best_gain if best >= 0 else 0.0


@kernel
def _chance_and_slopes(belief: Floats, bid: float) -> tuple[float, float, float]:
    """The chance of winning, and its first two derivatives."""
    chance, density, bend = 0.0, 0.0, 0.0
    for k in range(len(belief)):
        sd = max(belief[k, SD], 1e-15 * abs(belief[k, MEAN]), 1e-100)  # resolvable in floats
        x = (bid - belief[k, MEAN]) / sd
        part = belief[k, WEIGHT] * PEAK_DENSITY * math.exp(-0.5 * x * x) / sd
        chance += belief[k, WEIGHT] * normal_cdf(x)
        density += part
        bend -= part * x / sd
    return chance, density, bend


@kernel
def _next_cut(belief: Floats, bid: float) -> float:
    cut = math.inf
    for k in range(len(belief)):
        mean, sd = belief[k, MEAN], max(belief[k, SD], 1e-14 * abs(belief[k, MEAN]), 1e-100)
        if bid < mean + TAIL * sd:
            cut = min(cut, max(bid + sd / 4, mean - TAIL * sd))
    return cut


@kernel
def _climb(
    belief: Floats, stake: float, cost: float, low: float, high: float
) -> tuple[float, float]:
    """The peak between a rising and a falling bid, and its gain.

    Newton's method on log(marginal benefit / marginal cost), which is nearly a parabola;
    a step that leaves the bracket is replaced by bisection.
    """
    precision = 1e-9 * (high - low)
    bid, chance = 0.5 * (low + high), 0.0
    for _ in range(100):
        chance, density, bend = _chance_and_slopes(belief, bid)
        surplus = stake - cost * bid
        ratio = density * surplus / (chance * cost)
        if ratio > 1:
            low = bid
        else:
            high = bid
        step = -math.log(ratio) / (bend / density - cost / surplus - density / chance)
        if abs(step) < precision or high - low < precision:
            break
        bid = bid + step if low < bid + step < high else 0.5 * (low + high)
    return bid, chance * (stake - cost * bid)
