"""The kinds of belief, and the plain dict of beliefs by resource as one of them."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from itertools import accumulate
from typing import Any, Self, cast

import numpy as np

from policies.arrays import Floats
from policies.beliefs.base import (
    AuctionBelief,
    Belief,
    Beliefs,
    Dependence,
    Dependences,
    Forecasts,
    RoundBeliefs,
    RoundSoFar,
    as_components,
    event_components,
)
from policies.beliefs.by_holdings import ByHoldings
from policies.beliefs.by_price import ByPrice
from policies.beliefs.distributions import Gaussian, Histogram, Mixture
from policies.errors import InputError
from policies.kernels.inputs import PackedBeliefs, PackedGaussians
from policies.problem.problem import Problem


class ByResource(dict[str, Belief], RoundBeliefs):
    """A belief about each auction. One of a user's own class is taken to depend on nothing."""

    stored_as = "beliefs"

    def __init__(self, beliefs: Beliefs) -> None:
        super().__init__(beliefs)
        self.depends_on = _dependences_of(frozenset(map(type, self.values())))

    def given(self, resource: str, history: RoundSoFar) -> Belief:
        table = price_table(self[resource])
        if table is None:
            return self[resource]
        before = history.price_before(resource)
        return table.after(None) if before is None else table.after(before.price, before.won)

    def forecasts(self, history: RoundSoFar) -> Forecasts:
        means, sds = [], []
        for name in history.problem.useful:
            table = price_table(self[name])
            if table is None:
                mean, sd = self[name].mean, self[name].sd
            else:
                mean, sd = table.moments_after(history.price_before(name))
            means.append(mean)
            sds.append(sd)
        return means, sds

    def gaussians(self, problem: Problem) -> PackedGaussians | None:
        if problem.events:
            return None
        moments: list[float] = []
        for name in problem.useful:
            belief = self.get(name)
            if type(belief) is not Gaussian:  # a subclass may have components of its own
                return None
            moments += (belief.mean, belief.sd)
        rows = np.fromiter(moments, np.float64, len(moments)).reshape(-1, 2)
        return PackedGaussians(problem.graph.transitions, rows, problem.floors)

    def packed(self, problem: Problem) -> PackedBeliefs:
        if gaussians := self.gaussians(problem):
            return as_components(gaussians, problem.tick)
        parts = [self._components(name, float(problem.tick)) for name in problem.useful]
        parts += [event_components(event) for event in problem.events]
        return PackedBeliefs(
            transitions=problem.graph.transitions,
            components=np.concatenate(parts),
            starts=np.array([0, *accumulate(map(len, parts))], dtype=np.int64),
            floors=problem.floors,
        )

    def to_data(self) -> dict[str, Any]:
        return {name: _write_belief(belief) for name, belief in self.items()}

    @classmethod
    def from_data(cls, data: Mapping[str, Any], problem: Problem) -> Self:
        return cls({name: _read_belief(name, own) for name, own in data.items()})

    def _components(self, resource: str, tick: float) -> Floats:
        belief = self.get(resource)
        if not isinstance(belief, AuctionBelief):
            raise _no_belief(repr(resource))
        return belief.components(tick)


# A new kind of belief is listed here, so that a checkpoint that holds it can be read.
AUCTION_KINDS: tuple[type[AuctionBelief], ...] = (Gaussian, Mixture, Histogram, ByPrice)
ROUND_KINDS: tuple[type[RoundBeliefs], ...] = (ByResource, ByHoldings)


def round_beliefs(beliefs: Beliefs) -> RoundBeliefs:
    """Any beliefs, as ones that answer for themselves. A dict is copied."""
    if isinstance(beliefs, dict):
        return ByResource(beliefs)
    if isinstance(beliefs, RoundBeliefs):
        return beliefs
    if isinstance(beliefs, Mapping):
        return ByResource(beliefs)
    raise _no_belief("each useful resource")


def price_table(belief: Belief | None) -> ByPrice | None:
    """The belief as a table by the price before, if it depends on that."""
    by_price = Dependence.PRICE_BEFORE in getattr(belief, "depends_on", ())
    return cast(ByPrice, belief) if by_price else None


def keeps_own_wins(beliefs: Beliefs) -> bool:
    """Whether any goes by the price before, and by whether the bidder paid it."""
    tables = (price_table(belief) for belief in beliefs.values())
    return any(table is not None and table.own_wins for table in tables)


def write_beliefs(beliefs: Beliefs) -> dict[str, Any]:
    """Their entry in a bidder's checkpoint."""
    own = round_beliefs(beliefs)
    return {own.stored_as: own.to_data()}


def read_beliefs(checkpoint: Mapping[str, Any], problem: Problem) -> Beliefs:
    for kind in ROUND_KINDS:
        if kind.stored_as in checkpoint:
            return kind.from_data(checkpoint[kind.stored_as], problem)
    raise InputError("the checkpoint holds no beliefs of a known kind")


@lru_cache(maxsize=64)
def _dependences_of(kinds: frozenset[type]) -> Dependences:
    ours = [kind for kind in kinds if issubclass(kind, AuctionBelief)]
    return frozenset(dependence for kind in ours for dependence in kind.depends_on)


def _write_belief(belief: Any) -> dict[str, Any]:
    return belief.to_data() if isinstance(belief, AuctionBelief) else asdict(belief)


def _read_belief(resource: str, data: Mapping[str, Any]) -> Belief:
    for kind in AUCTION_KINDS:
        if data.keys() == set(kind.stored_keys):
            return cast(Belief, kind.from_data(data))
    raise InputError(f"the checkpoint's belief about {resource!r} is of no known kind")


def _no_belief(what: str) -> InputError:
    return InputError(f"beliefs must map {what} to a Gaussian, a Mixture or a Histogram")
