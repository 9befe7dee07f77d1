"""Money: whole ticks inside, the scenario's units outside."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from policies.arrays import Floats
from policies.errors import InputError, TooLargeError
from policies.kernels.inputs import PASS

MAX_LEVELS = 10**14  # floats still tell neighbouring ticks apart
MAX_TABLE_LEVELS = 10_000_001  # wherever every level is listed

# In ticks. Closer than this to a whole tick is on it: 0.3 / 0.1 is not quite 3 in floats.
ON_TICK = 1e-7


def to_money(ticks: float, tick: float) -> float:
    """Ticks as money, without float dust: 3 ticks of 0.1 are 0.3."""
    per_unit = 1 / tick
    return ticks / per_unit if per_unit.is_integer() else float(ticks * tick)


def as_money(ticks: int | None, tick: float) -> float | None:
    """A bid or a price as users see it: None for a pass, and for no sale."""
    return None if ticks is None or ticks == PASS else to_money(ticks, tick)


def to_ticks(money: float, tick: float) -> int:
    """The whole ticks that this money pays for."""
    return math.floor(money / tick * (1 + 1e-15) + ON_TICK)


def ticks_to_meet(price: float, tick: float) -> int:
    """The least whole bid that is at least this price."""
    return math.ceil(min(price / tick, 10 * MAX_LEVELS) * (1 - 1e-15) - ON_TICK)


class Purse:
    """The amounts of money that a bidder can hold, and what each is worth to it."""

    def __init__(
        self, endowment: float, tick: float, money_value: float | Callable[[float], float]
    ) -> None:
        if not 0 < tick < math.inf:
            raise InputError(f"tick must be finite and above 0, got {tick}")
        if not 0 <= endowment < math.inf:
            raise InputError(f"endowment must be finite and not negative, got {endowment}")
        if not callable(money_value) and not 0 <= money_value < math.inf:
            raise InputError(f"money_value must be finite and not negative, got {money_value}")
        if endowment / tick > MAX_LEVELS:
            raise TooLargeError(
                f"an endowment of {endowment:g} in ticks of {tick:g} is more than "
                f"{MAX_LEVELS:.0e} money levels, the limit for any solver; use a larger tick"
            )
        self.endowment, self.tick, self.money_value = endowment, float(tick), money_value
        self.levels, self.linear = to_ticks(endowment, tick) + 1, not callable(money_value)
        change = endowment - to_money(self.levels - 1, tick)
        self.change = change if change > ON_TICK * tick else 0.0  # below a tick, so never bid

    @cached_property
    def idle(self) -> float:
        """The utility of keeping the endowment."""
        return self.utility(self.endowment)

    @cached_property
    def broke(self) -> float:
        """The utility of having nothing left."""
        return self.utility(0.0)

    @cached_property
    def utilities(self) -> Floats:
        """(levels,) utility of each amount of money."""
        self.require_listable()
        money = np.arange(self.levels, dtype=float) * self.tick + self.change
        if not callable(self.money_value):
            return self.money_value * money
        utilities = np.array([self.money_value(amount) for amount in money.tolist()], dtype=float)
        faulty = ~np.isfinite(utilities)
        faulty[1:] |= utilities[1:] < utilities[:-1]
        if faulty.any():
            raise InputError(
                "money_value must be finite and increasing, "
                f"and is not at money {money[faulty.argmax()]:g}"
            )
        return utilities

    @cached_property
    def at_stake(self) -> float:
        """The size of the utilities of money, by which rounding noise is judged."""
        return abs(self.broke) + abs(self.idle)

    def money_at(self, ticks: float) -> float:
        return to_money(ticks, self.tick) + self.change

    def utility(self, money: float) -> float:
        if callable(self.money_value):
            return float(self.money_value(money))
        return self.money_value * money

    def willingness_to_pay(self, value: float) -> float:
        if self.idle - self.broke <= value:
            return self.endowment if value > 0 else 0.0
        if not callable(self.money_value):
            return value / self.money_value
        low, high = 0.0, self.endowment
        for _ in range(60):
            middle = (low + high) / 2
            worth_it = self.idle - self.utility(self.endowment - middle) <= value
            low, high = (middle, high) if worth_it else (low, middle)
        return low

    def require_listable(self) -> None:
        if self.levels > MAX_TABLE_LEVELS:
            raise TooLargeError(
                f"{self.levels:,} money levels are too many to hold in memory (the limit is "
                f"{MAX_TABLE_LEVELS:,}); use a larger tick, or a grid solver such as uniform:16"
            )
