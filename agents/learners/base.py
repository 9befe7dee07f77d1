"""What every learner is."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from agents.observation import Observation
from agents.turn import Memory
from policies import InputError
from policies.beliefs.distributions import Beliefs


class Learner(ABC):
    """A rule for refitting beliefs. It holds settings only, so bidders can share one."""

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
    """Keeps its priors."""

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        return beliefs
