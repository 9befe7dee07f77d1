"""Curved utilities for the money left at the end of a round, for a problem's `money_value`."""

import math
from dataclasses import dataclass

from policies.errors import InputError


@dataclass(frozen=True)
class PowerUtility:
    """scale × money ^ exponent. An exponent below 1 is averse to risk."""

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
    """scale × (1 − exp(−aversion × money)) / aversion. The first unit is worth about `scale`."""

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
