"""One seat, as a Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from policies import InputError
from sim.environments.environment import Environment
from sim.environments.episodes import Episodes
from sim.environments.observations import Vector


def observation_space_of(episodes: Episodes) -> gymnasium.Space[Any]:
    high = episodes.observer.highest()
    return gymnasium.spaces.Box(np.zeros_like(high), high, dtype=np.float32)


class AuctionEnv(Environment, gymnasium.Env[Vector, Any]):
    """What `gym_env` returns."""

    def __init__(self, episodes: Episodes) -> None:
        super().__init__(episodes)
        [self._seat] = episodes.seats
        self.observation_space = observation_space_of(episodes)
        self.action_space = episodes.actions.new_space()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """Open the next round or, with a seed, the first. There are no `options`."""
        super().reset(seed=seed)
        if seed is not None:
            self._episodes.seed(seed)
        elif not self._episodes.is_seeded:
            self._episodes.seed(int(self.np_random.integers(2**63)))
        observation, _, info = self._episodes.reset()[self._seat]
        return observation, info

    def step(self, action: Any) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """Hold one auction. An episode is terminated by its last, and is never truncated."""
        observation, reward, info = self._episodes.step({self._seat: action})[self._seat]
        return observation, reward, self._episodes.is_over, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """The mask that `info` holds, under the name by which masking algorithms ask for it."""
        mask = self._episodes.actions.mask(self._episodes.turn(self._seat))
        if mask is None:
            raise InputError('only discrete actions have a mask; use bids="discrete"')
        return mask.astype(bool)
