"""Several seats, as a PettingZoo parallel environment."""

from collections.abc import Mapping
from typing import Any

from gymnasium import Space
from gymnasium.utils.seeding import np_random
from pettingzoo import ParallelEnv

from policies import InputError
from policies.errors import unknown
from sim.environments.environment import Environment
from sim.environments.episodes import Episodes
from sim.environments.gym import observation_space_of
from sim.environments.observations import Vector

_Infos = dict[str, dict[str, Any]]


class ParallelAuctionEnv(Environment, ParallelEnv):  # type: ignore[misc]
    """What `parallel_env` returns. Its agents are the bidders' names."""

    render_mode = None

    def __init__(self, episodes: Episodes) -> None:
        super().__init__(episodes)
        self.metadata = {"name": "seqauction_v0", "render_modes": []}
        self.possible_agents = list(self._seats)
        self.agents: list[str] = []
        # Each agent has spaces of its own, so that each can be seeded apart.
        self.observation_spaces = {name: observation_space_of(episodes) for name in self._seats}
        self.action_spaces = {name: episodes.actions.new_space() for name in self._seats}

    def observation_space(self, agent: str) -> Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Vector], _Infos]:
        """Open the next round or, with a seed, the first. There are no `options`."""
        if seed is not None or not self._episodes.is_seeded:
            _, chosen = np_random(seed)  # which checks a seed, or else draws one
            self._episodes.seed(chosen)
        steps = self._episodes.reset()
        self.agents = list(self._seats)
        observations = {name: steps[seat].observation for name, seat in self._seats.items()}
        return observations, {name: steps[seat].info for name, seat in self._seats.items()}

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Vector], dict[str, float], dict[str, bool], dict[str, bool], _Infos]:
        """Hold one auction. Its last terminates every agent at once."""
        if not self._episodes.is_over and actions.keys() != self._seats.keys():
            raise InputError(self._fault_in(actions))
        steps = self._episodes.step({seat: actions.get(name) for name, seat in self._seats.items()})
        observations, rewards, infos = {}, {}, {}
        for name, seat in self._seats.items():
            observations[name], rewards[name], infos[name] = steps[seat]
        is_over = self._episodes.is_over
        if is_over:
            self.agents = []
        terminated = dict.fromkeys(self._seats, is_over)
        return observations, rewards, terminated, dict.fromkeys(self._seats, False), infos

    def _fault_in(self, actions: Mapping[str, Any]) -> str:
        for name in actions:
            if name not in self._seats:
                return unknown("agent", name, self._seats)
        missing = next(name for name in self._seats if name not in actions)
        return f"every agent needs an action, and {missing!r} has none"
