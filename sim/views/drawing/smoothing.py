"""Moving means of a curve over rounds, which neither lag nor hide where it began."""

from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd

from policies.errors import InputError

_WINDOWS_IN_A_RUN = 20  # by default


class Window(NamedTuple):
    reach: int  # how many points on each side go into a mean
    rounds: int  # that it then spans


def window_for(rounds: "pd.Index[int] | pd.Series[int]", smooth: int | None) -> Window:
    """For a curve with points at these rounds: at most `smooth` rounds, or about a twentieth."""
    if smooth is not None and (not isinstance(smooth, Integral) or smooth < 1):
        raise InputError(f"smooth must be a whole number of rounds from 1 up, got {smooth!r:.60}")
    step = int(min(rounds, default=1))  # a point of a long run is already a mean of so many
    if smooth is None:
        reach = len(rounds) // (2 * _WINDOWS_IN_A_RUN)
    else:
        reach = max(min(smooth // step, len(rounds)) - 1, 0) // 2
    return Window(reach, rounds=(2 * reach + 1) * step)


def moving_mean(curve: "pd.Series[float]", window: Window) -> "pd.Series[float]":
    """Each mean is centred on its round.

    So the window narrows toward the first round, where learning is quickest, and the curve stops
    half a window before the last.
    """
    values, means = curve.to_numpy(), []
    for middle in range(len(values) - window.reach):
        reach = min(middle, window.reach)
        means.append(np.mean(values[middle - reach : middle + reach + 1]))
    return pd.Series(means, curve.index[: len(means)], dtype=float)
