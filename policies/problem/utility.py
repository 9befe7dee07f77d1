"""Curved utilities for the money left at the end of a round, for a problem's `money_value`."""

import math
from dataclasses import dataclass

from policies.errors import InputError


@dataclass(frozen=True)
class PowerUtility:
    """A `money_value` of scale × money ^ exponent.

    Args:
        exponent: Up to 10. Below 1, the bidder is averse to risk.
        scale: The utility of one unit of money.

    Example:
        >>> import seqauction
        >>> seqauction.PowerUtility(exponent=0.5)(9)
        3.0
    """

    exponent: float
    scale: float = 1.0

    def __post_init__(self) -> None:
        _require_positive(exponent=self.exponent, scale=self.scale)
        if self.exponent > 10:
            raise InputError(f"exponent must be at most 10, got {self.exponent}")

    def __call__(self, money: float) -> float:
        return self.scale * math.pow(max(money, 0.0), self.exponent)


@dataclass(frozen=True)
class ExponentialUtility:
    """A `money_value` of scale × (1 − exp(−aversion × money)) / aversion.

    Args:
        aversion: The constant absolute aversion to risk, per unit of money.
        scale: About the utility of the first unit of money.

    Example:
        >>> import seqauction
        >>> round(seqauction.ExponentialUtility(aversion=0.1)(10), 2)
        6.32
    """

    aversion: float
    scale: float = 1.0

    def __post_init__(self) -> None:
        _require_positive(aversion=self.aversion, scale=self.scale)

    def __call__(self, money: float) -> float:
        return -self.scale * math.expm1(-self.aversion * money) / self.aversion


UTILITIES = {"power": PowerUtility, "exponential": ExponentialUtility}


def _require_positive(**settings: object) -> None:
    for name, value in settings.items():
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not 0 < value < math.inf
        ):
            raise InputError(f"{name} must be a finite number above 0, got {value!r}")
