"""One bidder's planning problem: all of it that stays the same from round to round."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from policies.errors import InputError, unknown
from policies.graph import StateGraph, build_graph
from policies.money import Purse
from policies.valuation import Bundle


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
    purse: Purse = field(init=False, repr=False, compare=False)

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
        object.__setattr__(self, "purse", Purse(self.endowment, self.tick, self.money_value))

    @cached_property
    def useful(self) -> tuple[str, ...]:
        """The resources in any bundle, in auction order."""
        wanted = {name for bundle in self.bundles for name in bundle.resources}
        return tuple(name for name in self.resources if name in wanted)

    @cached_property
    def graph(self) -> StateGraph:
        return build_graph(self.resources, self.bundles)

    @property
    def levels(self) -> int:
        """How many amounts of money the bidder can hold: 0 to `levels` − 1 ticks."""
        return self.purse.levels

    def money_at(self, ticks: float) -> float:
        """The money of a bidder with `ticks` to spend. It keeps any part of a tick it has."""
        return self.purse.money_at(ticks)

    def money_utility(self, money: float) -> float:
        return self.purse.utility(money)

    def willingness_to_pay(self, value: float) -> float:
        """The most of its endowment that the bidder would give for this much utility."""
        return self.purse.willingness_to_pay(value)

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
