"""One bidder's planning problem: all of it that stays the same from round to round."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from numbers import Real

import numpy as np

from policies.arrays import Ints
from policies.copying import shallow_copy
from policies.display import Shown
from policies.errors import InputError, unknown
from policies.kernels.inputs import Payoffs
from policies.problem.bundles import Bundle, Event, best_bundle, revalued
from policies.problem.graph import StateGraph
from policies.problem.merging import GraphBuilder
from policies.problem.money import Purse, ticks_to_meet
from policies.problem.quotas import Quota, within_quotas
from policies.problem.traits import AUCTIONS, DEFAULT_AUCTION, Trait, Traits, traits_named

_NOISE = 1e-13  # of the utility at stake


@dataclass(frozen=True, repr=False)
class Problem(Shown):
    """What a bidder wants and can spend.

    Args:
        resources: Their names, in auction order.
        bundles: Holdings are worth the best bundle that they contain, in utility.
        endowment: The money with which the bidder opens each round.
        tick: Bids are whole multiples of this amount of money.
        money_value: The utility of one unit of money left at the end, or any increasing function
            of the money left.
        additive: Each bundle is one resource, and holdings are worth the sum.
        events: Those that the bundles need.
        auction: The name of the rule that the bidder plans for.
        reserves: The least bids allowed, in money, by resource.
        resale: The prices that the bidder expects for resources that it wins and does not use.
        quotas: With additive values, limits on how many resources it buys. Of holdings that pass
            a quota, those that were sold last are worth nothing.

    Example:
        >>> import seqauction
        >>> delivery = seqauction.Bundle(["truck", "fuel"], 20)
        >>> problem = seqauction.Problem(["truck", "fuel"], [delivery], endowment=12)
        >>> problem.levels, problem.bundle_of(["truck"])
        (13, None)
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
    quotas: Sequence[Quota] = ()

    def __post_init__(self) -> None:
        for name in "resources", "bundles", "events", "quotas":
            object.__setattr__(self, name, tuple(getattr(self, name)))
        known = set(self.resources)
        if not known or len(known) < len(self.resources):
            raise InputError("resources must be one or more distinct names")
        for bundle in self.bundles:
            if not isinstance(bundle, Bundle):
                raise InputError(f"bundles must be a list of Bundle, got {bundle!r:.60}")
        named = [name for bundle in self.bundles for name in bundle.resources]
        for name in *named, *self.reserves, *self.resale, *(each.after for each in self.events):
            if name not in known:
                raise InputError(unknown("resource", name, self.resources))
        self._check_repeats()
        self._check_events(known)
        self._check_rules(named)
        self._check_quotas(known)
        object.__setattr__(self, "auction", traits_named(self.auction).name)

    @cached_property
    def purse(self) -> Purse:
        return Purse(self.endowment, self.tick, self.money_value)

    @cached_property
    def useful(self) -> tuple[str, ...]:
        """The resources in any bundle, in auction order."""
        wanted = {name for bundle in self.bundles for name in bundle.resources}
        return tuple(filter(wanted.__contains__, self.resources))

    @cached_property
    def graph(self) -> StateGraph:
        """The states that its holdings can reach, and where a win or a loss leads from each."""
        refunds = {name: self.purse.utility(price) for name, price in self.resale.items()}
        return self._builder.graph([bundle.value for bundle in self.bundles], refunds)

    @cached_property
    def traits(self) -> Traits:
        """Of the rule that the bidder plans for."""
        return AUCTIONS[self.auction]

    @cached_property
    def floors(self) -> Ints:
        """The least bid allowed, in ticks, for each useful resource and then each event."""
        least = [ticks_to_meet(self.reserves.get(name, 0), self.tick) for name in self.useful]
        return np.array(least + [0] * len(self.events), dtype=np.int64)

    @cached_property
    def payoffs(self) -> Payoffs:
        """What is at stake, as the kernels take it."""
        graph, purse = self.graph, self.purse
        return Payoffs(graph.worth, graph.rewards, purse.utilities, purse.linear, self.noise)

    @property
    def noise(self) -> float:
        """A gain in utility below this is rounding, and the bidder passes."""
        return _NOISE * (self.graph.most + self.purse.at_stake)

    @property
    def levels(self) -> int:
        """How many amounts of money the bidder can hold: 0 to `levels` − 1 ticks."""
        return self.purse.levels

    def stage_of(self, stage: int | str) -> int:
        """The stage, from 0, at which the resource of this name is sold. A number is checked."""
        return stage_among(self.resources, stage, last=len(self.resources))

    def money_at(self, ticks: float) -> float:
        """The money of a bidder with `ticks` to spend. It keeps any part of a tick it has."""
        return self.purse.money_at(ticks)

    def money_utility(self, money: float) -> float:
        """The utility of ending the round with this much money."""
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
        if self.quotas:
            valued = {name for part in parts for name in part.resources}
            counted = set(within_quotas(self.quotas, filter(valued.__contains__, self.resources)))
            parts = [part for part in parts if counted.issuperset(part.resources)]
        names = [name for part in parts for name in part.resources]
        return Bundle(names, math.fsum([part.value for part in parts])) if parts else None

    def revalued(
        self, values: Sequence[float] | None = None, resale: Mapping[str, float] | None = None
    ) -> Problem:
        """The same problem with other values for its bundles, or other resale prices."""
        twin = shallow_copy(self)  # which shares the purse, and the graphs' shapes
        fields = vars(twin)
        fields.update(
            _builder=self._builder, useful=self.useful, floors=self.floors, traits=self.traits
        )
        for derived in "graph", "payoffs", "bundle_scale", "price_scale":
            fields.pop(derived, None)
        if values is not None:
            fields["bundles"] = revalued(self.bundles, values)
        if resale is not None:
            fields["resale"] = resale
        return twin

    @cached_property
    def bundle_scale(self) -> float:
        """What the bidder would pay for a bundle, on average; a tick if that is nothing."""
        total = sum(self.willingness_to_pay(bundle.value) for bundle in self.bundles)
        return total / len(self.bundles) if total > 0 else self.tick

    @cached_property
    def price_scale(self) -> float:
        """What the bidder would pay for one resource of a bundle, on average."""
        sizes = [len(bundle.resources) for bundle in self.bundles] or [1]
        return self.bundle_scale * len(sizes) / sum(sizes)

    @cached_property
    def _builder(self) -> GraphBuilder:
        return GraphBuilder(
            resources=tuple(self.resources),
            useful=self.useful,
            bundles=self.bundles,
            events=self.events,
            additive=self.additive,
            quotas=self.quotas,
        )

    def _check_repeats(self) -> None:
        for bundle in self.bundles:
            if len(set(bundle.resources)) < len(bundle.resources):
                twice, _ = Counter(bundle.resources).most_common(1)[0]
                raise InputError(
                    f"the bundle names {twice!r} twice, but a Problem's resources are single "
                    "lots: name each, or give the resource `units` in a Scenario"
                )

    def _check_events(self, resources: Collection[str]) -> None:
        names = [event.name for event in self.events]
        for name in names:
            if name in resources or names.count(name) > 1:
                raise InputError(f"event {name!r} needs a name that nothing else has")
        for bundle in self.bundles:
            for name in bundle.needs:
                if name not in names:
                    raise InputError(unknown("event", name, names))

    def _check_quotas(self, resources: Collection[str]) -> None:
        for quota in self.quotas:
            if not isinstance(quota, Quota):
                raise InputError(f"quotas must be a list of Quota, got {quota!r:.60}")
            for name in quota.resources:
                if name not in resources:
                    raise InputError(unknown("resource", name, self.resources))
        sequential = Trait.SEQUENTIAL in traits_named(self.auction)
        if self.quotas and (not self.additive or self.resale or not sequential):
            raise InputError("quotas take additive values, sequential auctions and no resale")

    def _check_rules(self, named: Sequence[str]) -> None:
        linear = self.purse.linear  # the purse checks the money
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


def stage_among(resources: Sequence[str], stage: int | str, last: int) -> int:
    """An auction's place in the round, from 0 to `last`. A resource's name may stand for it."""
    if isinstance(stage, str):
        if stage not in resources:
            raise InputError(_not_a_resource(stage, resources))
        return resources.index(stage)
    if not isinstance(stage, int | Real) or not 0 <= stage <= last or stage % 1:
        raise InputError(f"stage must be from 0 to {last}, or a resource's name; got {stage!r:.60}")
    return int(stage)


def _not_a_resource(name: str, resources: Sequence[str]) -> str:
    if f"{name} 1" in resources and f"{name} 2" in resources:
        return f"{name!r} has several lots; name one, such as '{name} 1'"
    return unknown("resource", name, resources)
