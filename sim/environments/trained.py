"""A trained policy as a script, which can bid in any run."""

import inspect
from collections.abc import Callable
from typing import Any

from agents import Turn
from policies import InputError
from policies.errors import at_place
from scenarios.schema.stand_ins import name_of
from sim.environments.actions import Actions
from sim.environments.observations import Observer
from sim.environments.rounds import is_seller

# From an observation to an action. If it has a parameter `mask` or `rng`, it is given that too.
TrainedPolicy = Callable[..., Any]

# Enough to catch a policy that departs from its rule once in a hundred times.
_FIRST_QUESTIONS, _REPEATS = 20, 200


class PolicyScript:
    """Shows the policy what its environment would, and reads its action as that would."""

    def __init__(
        self, policy: TrainedPolicy, observer: Observer, actions: Actions, name: str | None = None
    ) -> None:
        if not callable(policy):
            raise InputError(
                f"a policy is a function from an observation to an action, got {policy!r:.80}"
            )
        self._policy, self._observer, self._actions = policy, observer, actions
        self._name = name or name_of(policy)[:60]
        parameters = _parameters_of(policy)
        self._takes_mask, self._takes_rng = "mask" in parameters, "rng" in parameters

    def __call__(self, turn: Turn) -> float | None:
        self._observer.check(turn)
        if turn.resale and "resale" not in self._observer.parts:
            return None  # it has never seen one
        if is_seller(turn):
            return None
        bid = self.bid(turn)
        self._observer.note(turn, bid)
        return bid

    def bid(self, turn: Turn) -> float | None:
        extras: dict[str, Any] = {}
        if self._takes_mask:
            extras["mask"] = self._actions.mask(turn)
        if self._takes_rng:
            extras["rng"] = turn.rng
        action = self._policy(self._observer.observe(turn), **extras)
        with at_place(f"policy {self._name!r}"):
            return self._actions.offer(action, turn).bid

    def remade_as(self, kind: type["PolicyScript"]) -> "PolicyScript":
        return kind(self._policy, self._observer, self._actions, self._name)

    def __repr__(self) -> str:
        return self._name


class WatchedScript(PolicyScript):
    """For measuring. A policy that draws on a generator of its own must not pass for a fixed one.

    So each question is put again: the first ones many times, and the rest once. Where the answers
    differ, the script draws from the bidder's stream, which tells exploitability to sample rounds
    and not to search.
    """

    _questions = 0

    def bid(self, turn: Turn) -> float | None:
        bid = super().bid(turn)
        self._questions += 1
        for _ in range(_REPEATS if self._questions <= _FIRST_QUESTIONS else 1):
            if super().bid(turn) != bid:
                turn.rng.random()
                break
        return bid


def _parameters_of(policy: TrainedPolicy) -> list[str]:
    try:
        return list(inspect.signature(policy).parameters)[1:]
    except (TypeError, ValueError):  # some compiled functions have no signature
        return []
