"""What an action means as a bid."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agents import Turn
from policies import InputError, TooLargeError
from policies.problem.money import ticks_to_meet, to_money, to_ticks
from sim.environments.rounds import is_seller

if TYPE_CHECKING:
    from gymnasium import Space

Mask = NDArray[np.int8]

MAX_ACTIONS = 100_000


class BidOffer(NamedTuple):
    bid: float | None  # as it is submitted, in money; None for a pass, or below the reserve
    cut: bool  # whether the action asked for more than could be bid


@dataclass(frozen=True)
class Actions(ABC):
    """Bids from 0 to `most` ticks, or a pass."""

    tick: float
    most: int

    @property
    def max_bid(self) -> float:
        return to_money(self.most, self.tick)

    @abstractmethod
    def new_space(self) -> "Space[Any]":
        """It imports Gymnasium, which a trained policy does not need."""

    @abstractmethod
    def action_for(self, bid: float | None) -> Any:
        """For a bid that is from 0 to `max_bid`, or None."""

    @abstractmethod
    def amount_of(self, action: Any) -> float | None:
        """The money that the action asks to bid."""

    def mask(self, turn: Turn) -> Mask | None:
        """Which actions are submitted as they stand, where actions can be listed."""
        return None

    def offer(self, action: Any, turn: Turn) -> BidOffer:
        """In the ticks of the turn's market, which need not be the one that was trained on."""
        amount = self.amount_of(action)
        if amount is None:
            return BidOffer(None, cut=False)
        if is_seller(turn):
            return BidOffer(None, cut=True)
        tick = turn.problem.tick
        budget = to_ticks(min(turn.money, self.max_bid), tick)
        asked = round(min(amount / tick, budget + 1))
        bid = to_money(min(asked, budget), tick)
        return BidOffer(bid if bid >= turn.reserve else None, cut=asked > budget)


class DiscreteActions(Actions):
    """Action 0 passes, and action k bids k − 1 ticks."""

    def new_space(self) -> "Space[Any]":
        from gymnasium.spaces import Discrete

        if self.most + 2 > MAX_ACTIONS:
            raise TooLargeError(
                f"{self.most + 2:,} discrete actions are more than the limit of {MAX_ACTIONS:,}; "
                'use a larger tick, a lower max_bid, or bids="continuous"'
            )
        return Discrete(self.most + 2)

    def action_for(self, bid: float | None) -> int:
        return 0 if bid is None else 1 + round(bid / self.tick)

    def amount_of(self, action: Any) -> float | None:
        number = _number_in(action)
        if not (0 <= number <= self.most + 1 and number % 1 == 0):
            raise InputError(
                f"an action is a whole number from 0 to {self.most + 1}, got {action!r:.80}"
            )
        return to_money(number - 1, self.tick) if number else None

    def mask(self, turn: Turn) -> Mask:
        mask = np.zeros(self.most + 2, np.int8)
        mask[0] = 1
        if turn.resource and not is_seller(turn):
            least = ticks_to_meet(turn.reserve, self.tick) if turn.reserve else 0
            mask[1 + least : 2 + to_ticks(turn.money, self.tick)] = 1
        return mask


class ContinuousActions(Actions):
    """One number: below 0 it passes, and from 0 to 1 it bids that share of `max_bid`."""

    def new_space(self) -> "Space[Any]":
        from gymnasium.spaces import Box

        return Box(-1.0, 1.0, shape=(1,), dtype=np.float32)

    def action_for(self, bid: float | None) -> NDArray[np.float32]:
        return np.array([-1.0 if bid is None else bid / (self.max_bid or 1)], np.float32)

    def amount_of(self, action: Any) -> float | None:
        share = _number_in(action)
        if not math.isfinite(share):
            raise InputError(f"an action is one number from -1 to 1, got {action!r:.80}")
        return None if share < 0 else share * self.max_bid


ACTIONS: dict[str, type[Actions]] = {"discrete": DiscreteActions, "continuous": ContinuousActions}


def _number_in(action: Any) -> float:
    """NaN unless it is a number, or an array that holds just one."""
    if type(action) is int:
        return action
    try:
        number = np.asarray(action).item()
    except (TypeError, ValueError):
        return math.nan
    return number if type(number) in (int, float) else math.nan
