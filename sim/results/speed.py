"""How fast a run converged.

With e[t] the efficiency of round t, and w the number of rounds that count as final:

    welfare lost        Σ over all rounds of (1 − e[t])
    rounds to target    the least r for which mean(e[s], …, e[s + w − 1]) ≥ the target for all s ≥ r

The second has no value if the last of those windows falls short.
"""

from typing import NamedTuple

import numpy as np

from sim.results.tables.record import Record

_ROUNDING = 1e-9


class Speed(NamedTuple):
    welfare_lost: float
    rounds_to_target: int | None


def speed_of(record: Record) -> Speed:
    window, allowed = record.window, 1 - record.scenario.efficiency_target + _ROUNDING
    lost, last_short = 0.0, 0  # the round at which the last window to fall short begins
    # The shortfalls of the rounds from `first` on, whose windows are not complete yet.
    waiting, first = np.zeros(0), 1
    for piece in record.pieces("rounds"):
        shortfalls = 1 - piece["efficiency"].to_numpy()
        lost += float(shortfalls.sum())
        waiting = np.concatenate([waiting, shortfalls])
        if len(waiting) >= window:
            sums = np.cumsum(np.concatenate([[0], waiting]))
            means = (sums[window:] - sums[:-window]) / window
            last_short = int((first + np.flatnonzero(means > allowed)).max(initial=last_short))
            waiting, first = waiting[len(means) :], first + len(means)
    last_window = record.played - window + 1
    return Speed(lost, None if last_short == last_window else last_short + 1)
