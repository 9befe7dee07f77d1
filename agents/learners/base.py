"""What every learner is."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from agents.observation import Observation
from agents.turn import Memory
from policies import InputError
from policies.beliefs.base import Beliefs, Dependences


class Learner(ABC):
    """A rule for refitting beliefs between rounds. A subclass supplies `refit`.

    It holds settings only, so that bidders can share one. A bidder's own notes go in `memory`.

    Example:
        >>> import seqauction
        >>> class LastPrice(seqauction.Learner):
        ...     def refit(self, beliefs, seen, memory):
        ...         prices = {name: auction.price or 0 for name, auction in seen.auctions.items()}
        ...         return {name: seqauction.Gaussian(price, 1) for name, price in prices.items()}
    """

    # This lets a market refuse, before its first round, what could not be planned later.
    beliefs_depend_on: ClassVar[Dependences] = frozenset()
    # Whether a schedule, and not what it sees, brings its beliefs to rest.
    follows_schedule: ClassVar[bool] = False
    # Whether it takes tens of thousands of quick rounds, of which few should be measured.
    needs_long_runs: ClassVar[bool] = False
    # Settings that came after it was released. Stored data leaves them out at their defaults.
    later_settings: ClassVar[tuple[str, ...]] = ()

    def price_contexts(self) -> int:
        """At most how many cases of the price before its beliefs tell apart."""
        return 1

    def suggestion(self, *, resources: int, wants_several: bool, redrawn: bool) -> str:
        """What to try instead, if it is a poor choice for such a market and bidder."""
        return ""

    @abstractmethod
    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        """The beliefs for the next round. Leave `beliefs` as they are, and return new ones."""

    def _require(self, setting: str, low: float, high: float = math.inf) -> None:
        value = getattr(self, setting)
        number = isinstance(value, int | float) and not isinstance(value, bool)
        if not (number and math.isfinite(value) and low <= value <= high):
            allowed = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
            raise InputError(f"{setting} must be a number {allowed}, got {value!r}")


@dataclass(frozen=True)
class FixedLearner(Learner):
    """The learner that keeps its priors. It takes no settings.

    Example:
        >>> import seqauction
        >>> learner = seqauction.FixedLearner()
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        return beliefs


def settings_in_use(learner: Learner) -> dict[str, Any]:
    """Its attributes, but for `later_settings` that are at their defaults."""
    unused = [
        key
        for key in learner.later_settings
        if getattr(learner, key) == getattr(type(learner), key)
    ]
    return {key: value for key, value in vars(learner).items() if key not in unused}
