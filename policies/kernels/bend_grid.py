"""A grid that puts its points where the value function bends.

A state's value bends where a win becomes affordable: around the price itself, and at the next
states' own points, those after a win moved up by the price. The value is sketched at all these
amounts by trying a few typical bids, with no search. The sketch is thinned to the points that
hold its shape, and only those are backed up. It shows an S-shape whole, so a midpoint that lies
on the chord cannot hide one.
"""

import numpy as np

from policies.arrays import Floats
from policies.kernels.chances import MEAN, SD, WEIGHT, win_chance
from policies.kernels.grid import Grids, add_point, backup, belief_at, curve, floor_at
from policies.kernels.inputs import LOSE, WIN
from policies.kernels.jit import kernel

_TYPICAL_BIDS = (-2.0, -1.3, -0.7, -0.1, 0.5, 1.1, 1.7, 2.4)  # in sd above the mean
_SHIFTS = (-0.5, 1.2)  # likewise: the prices by which points after a win move up


@kernel
def fill_bends(grids: Grids) -> None:
    most_points = grids.points.shape[1]
    for state in range(grids.unsolved - 1, -1, -1):
        if state < len(grids.transitions):
            amounts = _candidates(grids, state, most_points)
            sketch = _sketch(grids, state, amounts)
        else:
            amounts = np.linspace(0, grids.top, 4 * most_points)
            sketch = np.array([backup(grids, state, money) for money in amounts])
        for money in amounts[: _thin(amounts, sketch, most_points)]:
            add_point(grids, state, money)


@kernel
def _moments(grids: Grids, state: int) -> tuple[float, float]:
    belief, floor = belief_at(grids, state), floor_at(grids, state)
    mean, variance = 0.0, 0.0
    for k in range(len(belief)):
        mean += belief[k, WEIGHT] * belief[k, MEAN]
    for k in range(len(belief)):
        variance += belief[k, WEIGHT] * (belief[k, SD] ** 2 + (belief[k, MEAN] - mean) ** 2)
    if floor > 0:
        mean = max(mean, floor)
    return mean, max(variance**0.5, 0.25)  # points much closer than a tick would be wasted


@kernel
def _candidates(grids: Grids, state: int, most_points: int) -> Floats:
    """Rising amounts of money at which the value may bend, both ends included."""
    mean, sd = _moments(grids, state)
    after_win, _ = curve(grids, grids.transitions[state, WIN])
    after_loss, _ = curve(grids, grids.transitions[state, LOSE])
    amounts = np.empty((2 + len(_SHIFTS)) * most_points)
    count = 0
    for money in after_loss[1:-1]:
        count = _insert(amounts, count, money)
    if floor_at(grids, state) > 0:  # the value jumps where the reserve becomes affordable
        count = _insert(amounts, count, floor_at(grids, state) - 0.5)
        count = _insert(amounts, count, float(floor_at(grids, state)))
    half_width = max(2.75, np.log(most_points))  # in sd: a large grid goes further into the tails
    for i in range(most_points):
        count = _insert(
            amounts, count, mean + sd * (0.25 + half_width * (2 * i / (most_points - 1) - 1))
        )
    for money in after_win[1:-1]:
        for shift in _SHIFTS:
            count = _insert(amounts, count, money + max(mean + shift * sd, 0.0))
    distinct = np.zeros(count + 2)
    size, gap = 1, 1e-6 * sd
    for money in amounts[:count]:
        if distinct[size - 1] + gap < money < grids.top - gap:
            distinct[size] = money
            size += 1
    distinct[size] = grids.top
    return distinct[: size + 1]


@kernel
def _insert(ordered: Floats, count: int, item: float) -> int:
    index = count
    while index > 0 and ordered[index - 1] > item:
        ordered[index] = ordered[index - 1]
        index -= 1
    ordered[index] = item
    return count + 1


@kernel
def _sketch(grids: Grids, state: int, amounts: Floats) -> Floats:
    """The value at rising `amounts` for a bidder who bids a typical price, or all that it has."""
    belief, floor = belief_at(grids, state), float(floor_at(grids, state))
    mean, sd = _moments(grids, state)
    lost, won, sketch = np.empty(len(amounts)), np.empty(len(amounts)), np.empty(len(amounts))
    points, values = curve(grids, grids.transitions[state, LOSE])
    _trace(points, values, amounts, 0.0, lost)
    points, values = curve(grids, grids.transitions[state, WIN])
    reward = grids.rewards[state]
    for i in range(len(amounts)):
        stake = values[0] - lost[i] + reward if amounts[i] >= floor else 0.0
        sketch[i] = lost[i] + (win_chance(belief, amounts[i]) * stake if stake > 0 else 0.0)
    for typical in _TYPICAL_BIDS:
        bid = max(mean + typical * sd, floor)
        chance = win_chance(belief, bid)
        _trace(points, values, amounts, bid, won)
        for i in range(len(amounts)):
            if amounts[i] >= bid:
                sketch[i] = max(sketch[i], lost[i] + chance * (won[i] - lost[i] + reward))
    return sketch


@kernel
def _trace(points: Floats, values: Floats, amounts: Floats, spent: float, out: Floats) -> None:
    """Interpolate at each of the rising `amounts` less `spent`, in one pass."""
    i = 0
    for piece in range(len(points) - 1):
        width = points[piece + 1] - points[piece]
        slope = (values[piece + 1] - values[piece]) / width if width > 0 else 0.0
        while i < len(amounts) and amounts[i] - spent <= points[piece + 1]:
            out[i] = values[piece] + slope * (amounts[i] - spent - points[piece])
            i += 1


@kernel
def _thin(amounts: Floats, sketch: Floats, most_points: int) -> int:
    """Drop the point that changes the area under the sketch least, until `most_points` are left.

    Works in place, and returns how many points are left.
    """
    count = len(amounts)
    areas = np.empty(count)
    for i in range(1, count - 1):
        areas[i] = _area(amounts, sketch, i)
    while count > most_points:
        least = 1
        for i in range(2, count - 1):
            least = i if areas[i] < areas[least] else least
        count -= 1
        for i in range(least, count):
            amounts[i], sketch[i], areas[i] = amounts[i + 1], sketch[i + 1], areas[i + 1]
        for i in range(max(least - 1, 1), min(least + 1, count - 1)):
            areas[i] = _area(amounts, sketch, i)
    return count


@kernel
def _area(x: Floats, y: Floats, i: int) -> float:
    """Twice the area of the triangle that point i makes with its neighbours."""
    before, after = i - 1, i + 1
    cross = (x[i] - x[before]) * (y[after] - y[i]) - (x[after] - x[i]) * (y[i] - y[before])
    return float(abs(cross))
