"""A posteriori error bounds.

The value function rises with money, so between two grid points it is off by at most the rise
between them. A backup passes errors on without enlarging them, so they add up over the stages
that remain, this one included. With δ[k] the largest such rise at stage k, and r[k] the most that
rounding its bid to a tick can cost, the bounds at stage t are

    value error ≤ Σ over k ≥ t of (δ[k] + r[k])
    loss ≤ Σ over k ≥ t of (2 · δ[k] + r[k])
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from policies.arrays import Floats


@dataclass(frozen=True, eq=False)
class Bounds:
    """A solver's guarantees, from `policy.bounds()`.

    Each is an array in utility, with an entry per stage, the end of the round included.

    Args:
        interpolation: δ, the largest rise between neighbouring points at the stage.
        rounding: The most that rounding the stage's bid to a whole tick can cost.

    Example:
        >>> import numpy as np
        >>> import seqauction
        >>> interpolation, rounding = np.array([2.0, 1.0]), np.array([0.5, 0.0])
        >>> seqauction.Bounds(interpolation, rounding).value.tolist()
        [3.5, 1.0]
    """

    interpolation: Floats
    rounding: Floats

    @property
    def continuous(self) -> Floats:
        """Bounds the value error against the optimum with continuous money."""
        return _from_here_on(self.interpolation)

    @property
    def value(self) -> Floats:
        """Bounds the value error against the exact solver, whose bids are whole ticks."""
        return self.continuous + _from_here_on(self.rounding)

    @property
    def policy(self) -> Floats:
        """Bounds the utility lost by following the policy instead of the optimal one."""
        return self.continuous + self.value


def _from_here_on(per_stage: Floats) -> Floats:
    return np.cumsum(per_stage[::-1])[::-1]
