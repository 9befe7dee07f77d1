"""One bidder's planning problem: all of it that stays the same from round to round."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from policies.arrays import Floats, Ints
from policies.errors import InputError, TooLargeError, unknown
from policies.graph import StateGraph, build_graph
from policies.prices import ON_TICK, Beliefs, Gaussian
from policies.valuation import Bundle

MAX_LEVELS = 10**14  # floats still tell neighbouring ticks apart
MAX_TABLE_LEVELS = 10_000_001  # wherever every level is listed
MAX_BYTES = 2 * 2**30

# A gain below this share of the utility at stake is rounding noise, and the bidder passes.
_NOISE = 1e-13


def to_money(ticks: float, tick: float) -> float:
    """Ticks as money, without float dust: 3 ticks of 0.1 are 0.3."""
    per_unit = 1 / tick
    return ticks / per_unit if per_unit.is_integer() else float(ticks * tick)


def to_ticks(money: float, tick: float) -> int:
    """The whole ticks that this money pays for."""
    return math.floor(money / tick * (1 + 1e-15) + ON_TICK)


@dataclass(frozen=True)
class Problem:
    """What a bidder wants and can spend.

    `resources` are in auction order. `money_value` is the utility of one unit of money left at
    the end, or any increasing function of the money left. Bids are whole multiples of `tick`.
    """

    resources: Sequence[str]
    bundles: Sequence[Bundle]
    endowment: float
    tick: float = 1.0
    money_value: float | Callable[[float], float] = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "resources", tuple(self.resources))
        object.__setattr__(self, "bundles", tuple(self.bundles))
        known = set(self.resources)
        if not known or len(known) < len(self.resources):
            raise InputError("resources must be one or more distinct names")
        for bundle in self.bundles:
            for name in bundle.resources:
                if name not in known:
                    raise InputError(unknown("resource", name, self.resources))
        if not 0 < self.tick < math.inf:
            raise InputError(f"tick must be finite and above 0, got {self.tick}")
        if not 0 <= self.endowment < math.inf:
            raise InputError(f"endowment must be finite and not negative, got {self.endowment}")
        if not callable(self.money_value) and not 0 <= self.money_value < math.inf:
            raise InputError(f"money_value must be finite and not negative, got {self.money_value}")
        if self.endowment / self.tick > MAX_LEVELS:
            raise TooLargeError(
                f"an endowment of {self.endowment:g} in ticks of {self.tick:g} is more than "
                f"{MAX_LEVELS:.0e} money levels, the limit for any solver; use a larger tick"
            )

    @cached_property
    def useful(self) -> tuple[str, ...]:
        """The resources in any bundle, in auction order."""
        wanted = {name for bundle in self.bundles for name in bundle.resources}
        return tuple(name for name in self.resources if name in wanted)

    @cached_property
    def graph(self) -> StateGraph:
        return build_graph(self.resources, self.bundles)

    @cached_property
    def levels(self) -> int:
        """How many amounts of money the bidder can hold: 0 to `levels` − 1 ticks."""
        return to_ticks(self.endowment, self.tick) + 1

    def money_at(self, ticks: float) -> float:
        """The money of a bidder with `ticks` to spend. It keeps any part of a tick it has."""
        return to_money(ticks, self.tick) + self._change

    def money_utility(self, money: float) -> float:
        if callable(self.money_value):
            return float(self.money_value(money))
        return self.money_value * money

    def willingness_to_pay(self, value: float) -> float:
        """The most of its endowment that the bidder would give for this much utility."""
        full = self.money_utility(self.endowment)
        if full - self.money_utility(0.0) <= value:
            return self.endowment if value > 0 else 0.0
        if not callable(self.money_value):
            return value / self.money_value
        low, high = 0.0, self.endowment
        for _ in range(60):
            middle = (low + high) / 2
            worth_it = full - self.money_utility(self.endowment - middle) <= value
            low, high = (middle, high) if worth_it else (low, middle)
        return low

    @cached_property
    def bundle_scale(self) -> float:
        """What the bidder would pay for a bundle, on average; a tick if that is nothing."""
        total = sum(self.willingness_to_pay(bundle.value) for bundle in self.bundles)
        return total / len(self.bundles) if total > 0 else self.tick

    @cached_property
    def price_scale(self) -> float:
        """Likewise for one resource of a bundle."""
        sizes = [len(bundle.resources) for bundle in self.bundles] or [1]
        return self.bundle_scale * len(sizes) / sum(sizes)

    @cached_property
    def _change(self) -> float:
        change = self.endowment - to_money(self.levels - 1, self.tick)
        return change if change > ON_TICK * self.tick else 0.0

    @cached_property
    def _linear(self) -> bool:
        return not callable(self.money_value)

    @cached_property
    def _utilities(self) -> Floats:
        """(levels,) utility of each amount of money."""
        self._check_levels()
        money = np.arange(self.levels, dtype=float) * self.tick + self._change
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
    def _noise(self) -> float:
        money = abs(self.money_utility(0.0)) + abs(self.money_utility(self.endowment))
        return _NOISE * (float(self.graph.worth.max()) + money)

    def _check_levels(self) -> None:
        if self.levels > MAX_TABLE_LEVELS:
            raise TooLargeError(
                f"{self.levels:,} money levels are too many to hold in memory (the limit is "
                f"{MAX_TABLE_LEVELS:,}); use a larger tick, or a grid solver such as uniform:16"
            )

    def _check_table(self, listed_levels: int) -> int:
        """The bytes that this many values and bids per state take, if that is within the limit."""
        self._check_levels()
        size = 12 * len(self.graph) * listed_levels + 48 * self.levels
        if size > MAX_BYTES:
            raise TooLargeError(
                f"{len(self.graph):,} states × {listed_levels:,} money levels need up to "
                f"{size / 2**30:.1f} GiB of memory (the limit is {MAX_BYTES / 2**30:g} GiB); "
                "use a larger tick, or a grid solver such as uniform:16"
            )
        return size

    @cached_property
    def _exact_bytes(self) -> int:
        """Only levels at which the budget may bind are listed; no bid passes the best bundle."""
        if not self._linear:
            return self._check_table(self.levels)
        highest_bid = to_ticks(self.willingness_to_pay(float(self.graph.worth.max())), self.tick)
        return self._check_table(min(self.levels, len(self.useful) * (highest_bid + 1)))

    def _pack(self, beliefs: Beliefs) -> tuple[Floats, Ints]:
        """Beliefs for the kernels: (weight, mean, sd) rows in ticks, and each resource's first."""
        flat: list[float] = []
        tick, name = self.tick, None
        try:
            for name in self.useful:
                belief = beliefs[name]
                if type(belief) is not Gaussian:
                    break
                flat += 1.0, belief.mean / tick, belief.sd / tick
            else:  # the common case, kept quick
                return np.fromiter(flat, np.float64, len(flat)).reshape(-1, 3), self._row_each
            parts = [beliefs[(name := each)]._components(tick) for each in self.useful]
        except (KeyError, AttributeError, TypeError):
            raise InputError(
                f"beliefs must map {name!r} to a Gaussian, a Mixture or a Histogram"
            ) from None
        return np.concatenate(parts), np.cumsum([0, *map(len, parts)], dtype=np.int64)

    @cached_property
    def _row_each(self) -> Ints:
        return np.arange(len(self.useful) + 1, dtype=np.int64)
