"""What all beliefs answer: what they depend on, and how they are planned with, logged and stored.

There are two sizes. An `AuctionBelief` is about one auction, and a dict of them by resource makes a
bidder's beliefs. `RoundBeliefs` are about the whole round at once. Code outside this package takes
either through `policies.beliefs.kinds.round_beliefs`, and never asks which kind it holds.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from policies.arrays import Floats
from policies.errors import InputError
from policies.kernels.inputs import PackedBeliefs, PackedGaussians
from policies.kernels.rows import gaussians_of
from policies.problem.bundles import Event
from policies.problem.problem import Problem


class Dependence(StrEnum):
    """Something in the round so far that beliefs can depend on. Each value is for messages."""

    HOLDINGS = "the bidder's holdings"
    PRICE_BEFORE = "the price before"
    WINNERS = "who won the earlier auctions"


Dependences = frozenset[Dependence]


def require_known(depends_on: Dependences, known: Collection[Dependence], what: str) -> None:
    """Refuse beliefs on behalf of `what`, as in "a grid solver", unless it can plan with them."""
    for dependence in depends_on:
        if dependence not in known:
            raise InputError(f"{what} cannot plan with beliefs that depend on {dependence.value}")


class Before(NamedTuple):
    """How a bidder's last useful auction ended. Where nothing was sold, None stands for it."""

    price: float  # what the bidder paid, or else the bid that beat it
    won: bool = False


def price_before(*, won: bool, price: float | None, winning_bid: float | None) -> Before | None:
    """What a useful auction leaves for the bidder's next one."""
    amount = price if won else winning_bid
    return None if amount is None else Before(amount, won)


@dataclass(slots=True)
class RoundSoFar:
    """How a round has gone for a bidder so far: all that beliefs can depend on."""

    problem: Problem
    holdings: Collection[str]  # with the events that have happened
    prices: Sequence[float | None]  # by stage
    winning_bids: Sequence[float | None]

    def price_before(self, resource: str) -> Before | None:
        """As the auction of this useful resource opened."""
        earlier = self.problem.useful.index(resource) - 1
        if earlier < 0:
            return None
        name = self.problem.useful[earlier]
        stage = self.problem.resources.index(name)
        return price_before(
            won=name in self.holdings,
            price=self.prices[stage],
            winning_bid=self.winning_bids[stage],
        )


# The means and the sds of the best rival bids in some auctions, in money.
Forecasts = tuple[list[float], list[float]]


class Belief(Protocol):
    """What any solver can count on. A user's own learner and solver may share such a class."""

    @property
    def mean(self) -> float: ...

    @property
    def sd(self) -> float: ...

    def win_probability(self, bid: float) -> float: ...


Beliefs = Mapping[str, Belief]


class AuctionBelief(ABC):
    """A `Belief` about one auction that our solvers can plan with."""

    __slots__ = ()

    depends_on: ClassVar[Dependences] = frozenset()
    # The constructor's arguments, which a checkpoint holds. They also tell the kinds apart there.
    stored_keys: ClassVar[tuple[str, ...]]

    @abstractmethod
    def components(self, tick: float) -> Floats:
        """The rows of (weight, mean, sd), in ticks, that `policies.kernels.chances` describes."""

    def to_data(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.stored_keys}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        return cls(**data)


class RoundBeliefs(Mapping[str, Belief]):
    """All of a bidder's beliefs. As a mapping, they are those for when no history is known."""

    stored_as: ClassVar[str]  # their key in a checkpoint
    depends_on: Dependences  # a solver refuses beliefs that depend on what it does not know

    @abstractmethod
    def given(self, resource: str, history: RoundSoFar) -> Belief:
        """The belief about one auction, in a round that has gone so up to it."""

    @abstractmethod
    def packed(self, problem: Problem) -> PackedBeliefs:
        """The arrays that the solvers plan with."""

    def gaussians(self, problem: Problem) -> PackedGaussians | None:
        """A quicker form for the solvers, if every belief is one Gaussian."""
        return None

    def forecasts(self, history: RoundSoFar) -> Forecasts:
        """What the `beliefs` table logs of a round, for each useful resource."""
        met = {name: self.given(name, history) for name in history.problem.useful}
        return forecasts_of(met, history.problem.useful)

    @abstractmethod
    def to_data(self) -> dict[str, Any]:
        """Plain data, which `from_data` reads back bit for bit."""

    @classmethod
    @abstractmethod
    def from_data(cls, data: Mapping[str, Any], problem: Problem) -> Self: ...


def forecasts_of(beliefs: Beliefs, resources: Iterable[str]) -> Forecasts:
    means, sds = [], []
    for resource in resources:
        belief = beliefs[resource]
        means.append(belief.mean)
        sds.append(belief.sd)
    return means, sds


def event_components(event: Event) -> Floats:
    """An event is won, with its chance, by a bid of 0. A plan makes that "bid" if it can gain."""
    return np.array([(event.chance, 0.0, 0.0)])


def as_components(gaussians: PackedGaussians, tick: float) -> PackedBeliefs:
    return PackedBeliefs(
        transitions=gaussians.transitions,
        components=gaussians_of(gaussians.moments, float(tick)),
        starts=np.arange(len(gaussians.moments) + 1, dtype=np.int64),
        floors=gaussians.floors,
    )
