"""One bidder's planning problem: all of it that stays the same from round to round."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from policies.display import Shown
from policies.errors import InputError, unknown
from policies.problem.bundles import Bundle, Event, best_bundle, revalued
from policies.problem.graph import StateGraph
from policies.problem.merging import GraphBuilder
from policies.problem.money import Purse
from policies.problem.traits import AUCTIONS, DEFAULT_AUCTION, Trait, Traits, traits_named


@dataclass(frozen=True, repr=False)
class Problem(Shown):
    """What a bidder wants and can spend.

    `resources` are in auction order. `money_value` is the utility of one unit of money left at
    the end, or any increasing function of the money left. Bids are whole multiples of `tick`.

    Holdings are worth the best bundle that they contain. With `additive`, each bundle is one
    resource, and they are worth the sum. `reserves` are the least bids allowed, and `resale` the
    prices that the bidder expects for resources that it wins and does not use.
    """

    _view = "problem"

    resources: Sequence[str]
    bundles: Sequence[Bundle]
    endowment: float
    tick: float = 1.0
    money_value: float | Callable[[float], float] = 1.0
    _: KW_ONLY
    additive: bool = False
    events: Sequence[Event] = ()
    auction: str = DEFAULT_AUCTION
    reserves: Mapping[str, float] = field(default_factory=dict, hash=False)
    resale: Mapping[str, float] = field(default_factory=dict, hash=False)
    if TYPE_CHECKING:  # no field, and no property either, which would be slower to read
        purse: Purse = field(init=False)

    def __post_init__(self) -> None:
        for name in "resources", "bundles", "events":
            object.__setattr__(self, name, tuple(getattr(self, name)))
        known = set(self.resources)
        if not known or len(known) < len(self.resources):
            raise InputError("resources must be one or more distinct names")
        named = [name for bundle in self.bundles for name in bundle.resources]
        for name in *named, *self.reserves, *self.resale, *(each.after for each in self.events):
            if name not in known:
                raise InputError(unknown("resource", name, self.resources))
        object.__setattr__(self, "purse", Purse(self.endowment, self.tick, self.money_value))
        self._check_events(known)
        self._check_rules(named)

    @cached_property
    def useful(self) -> tuple[str, ...]:
        """The resources in any bundle, in auction order."""
        wanted = {name for bundle in self.bundles for name in bundle.resources}
        return tuple(filter(wanted.__contains__, self.resources))

    @cached_property
    def graph(self) -> StateGraph:
        refunds = {name: self.purse.utility(price) for name, price in self.resale.items()}
        return self._builder.graph([bundle.value for bundle in self.bundles], refunds)

    @property
    def traits(self) -> Traits:
        """Of the rule that the bidder plans for."""
        return AUCTIONS[self.auction]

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

    def bundle_of(self, holdings: Collection[str]) -> Bundle | None:
        """What these holdings are used for, and are worth. Events that happened are among them."""
        if not self.additive:
            return best_bundle(self.bundles, holdings)
        held = set(holdings)
        parts = [b for b in self.bundles if b.value > 0 and held.issuperset(b.resources)]
        names = [name for part in parts for name in part.resources]
        return Bundle(names, math.fsum([part.value for part in parts])) if parts else None

    def revalued(
        self, values: Sequence[float] | None = None, resale: Mapping[str, float] | None = None
    ) -> "Problem":
        """The same problem with other values for its bundles, or other resale prices.

        It is quick, since it shares all that does not depend on them.
        """
        shared: dict[str, Any] = {"_builder": self._builder, "useful": self.useful}
        copy = object.__new__(type(self))
        state = vars(copy)
        state.update(vars(self), **shared)
        for derived in "graph", "bundle_scale", "price_scale":
            state.pop(derived, None)
        if values is not None:
            state["bundles"] = revalued(self.bundles, values)
        if resale is not None:
            state["resale"] = resale
        return copy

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
    def _builder(self) -> GraphBuilder:
        resources = tuple(self.resources)
        return GraphBuilder(resources, self.useful, self.bundles, self.events, self.additive)

    def _check_events(self, resources: Collection[str]) -> None:
        names = [event.name for event in self.events]
        for name in names:
            if name in resources or names.count(name) > 1:
                raise InputError(f"event {name!r} needs a name that nothing else has")
        for bundle in self.bundles:
            for name in bundle.needs:
                if name not in names:
                    raise InputError(unknown("event", name, names))

    def _check_rules(self, named: Sequence[str]) -> None:
        linear = self.purse.linear
        sequential = Trait.SEQUENTIAL in traits_named(self.auction)
        if self.additive and (
            self.events or not len(self.bundles) == len(named) == len(set(named))
        ):
            raise InputError("additive values take one bundle for each resource, and no events")
        if not all(
            0 <= price < math.inf for price in (*self.reserves.values(), *self.resale.values())
        ):
            raise InputError("reserves and resale prices must be finite and not negative")
        if self.resale and (self.events or not linear or not sequential):
            raise InputError(
                "resale is planned for only in sequential auctions, with no events and with "
                "utility that is linear in money"
            )
