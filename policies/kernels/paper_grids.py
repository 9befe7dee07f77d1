"""Where the paper's three methods put their points. `policies.kernels.grid` backs each one up.

Each fills the states from the last to the first. It starts a state with no money and the whole
endowment, and adds points until it has as many as the grid's arrays hold:

    uniform    evenly spaced
    vg1        at the middle of the interval over which the value rises most
    vg2        on both sides of the point whose backup differed most from the line through it
"""

import numpy as np

from policies.kernels.grid import Grids, add_point, value_of
from policies.kernels.jit import kernel

_NO_POINT = -1.0


@kernel
def fill_uniform(grids: Grids) -> None:
    most_points = grids.points.shape[1]
    for state in range(grids.unsolved - 1, -1, -1):
        for i in range(most_points):
            add_point(grids, state, grids.top * i / (most_points - 1))


@kernel
def fill_vg1(grids: Grids, tolerance: float) -> None:
    """Halve the interval over which the value rises most."""
    for state in range(grids.unsolved - 1, -1, -1):
        points, values = grids.points[state], grids.values[state]
        add_point(grids, state, 0.0)
        add_point(grids, state, grids.top)
        for count in range(2, len(points)):
            steepest, rise = 0, values[1] - values[0]
            for i in range(1, count - 1):
                if values[i + 1] - values[i] > rise + grids.noise:
                    steepest, rise = i, values[i + 1] - values[i]
            if rise < tolerance:
                break
            add_point(grids, state, 0.5 * (points[steepest] + points[steepest + 1]))


@kernel
def fill_vg2(grids: Grids, tolerance: float) -> None:
    """Halve both intervals around the point that corrected the interpolation most."""
    most_points = grids.points.shape[1]
    added, corrections = np.empty(most_points), np.empty(most_points)  # −inf once expanded
    for state in range(grids.unsolved - 1, -1, -1):
        points, values = grids.points[state], grids.values[state]
        add_point(grids, state, 0.0)
        add_point(grids, state, grids.top)
        count, first, second = 0, 0.5 * grids.top, _NO_POINT
        while True:
            for money in (first, second):
                if money != _NO_POINT and count + 2 < most_points:
                    predicted = value_of(grids, state, money)
                    computed = values[add_point(grids, state, money)]
                    added[count], corrections[count] = money, abs(computed - predicted)
                    count += 1
            if count + 2 >= most_points or grids.top == 0:
                break
            chosen = 0
            for k in range(1, count):
                if corrections[k] > corrections[chosen] + grids.noise:
                    chosen = k
            if corrections[chosen] < tolerance:
                break
            corrections[chosen] = -np.inf
            i = 1
            while points[i] < added[chosen]:
                i += 1
            first, second = 0.5 * (points[i - 1] + points[i]), 0.5 * (points[i] + points[i + 1])
            # There may be room for only one of the pair: the steeper side goes first.
            if values[i + 1] - values[i] > values[i] - values[i - 1] + grids.noise:
                first, second = second, first
