"""What both environments offer besides their libraries' interfaces."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import pandas as pd

from agents.bidders.scripts import Script
from policies import InputError, Solver
from policies.attributes import refuses_to_set
from policies.errors import unknown
from scenarios import ResolvedScenario
from scenarios.scenario import with_solvers
from scenarios.schema.fields import plans, read_solver
from sim.engine.auctioneer import Auctioneer
from sim.environments.episodes import Episodes
from sim.environments.rivals import with_learned
from sim.environments.trained import PolicyScript, TrainedPolicy, WatchedScript
from sim.market import Market
from sim.results.run import Run
from sim.results.tables.gains import gains_table
from sim.theory.exploitability.methods import gains
from sim.theory.exploitability.round_start import RoundStart, effort_asked_for

# A trained policy, a solver or its name; or one of these for each of the environment's bidders.
Player = TrainedPolicy | Solver | str
Players = Player | Mapping[str, Player]


@refuses_to_set(
    ["bids", "rivals", "warm_up", "record"],
    "give it to gym_env or parallel_env, and make a new environment",
    read_only=["scenario", "max_bid"],
)
class Environment:
    """The base of what `gym_env` and `parallel_env` return.

    Attributes:
        scenario: The market, resolved.
        parts: Where each part of an observation lies, as a slice by name.
        max_bid: The highest bid that an action stands for, in money.
    """

    def __init__(self, episodes: Episodes) -> None:
        self._episodes = episodes
        self.scenario = episodes.spec
        self.parts = dict(episodes.observer.parts)
        self.max_bid = episodes.actions.max_bid
        self._seats = {self.scenario.bidders[seat].name: seat for seat in episodes.seats}

    def action_for(self, bid: float | None) -> Any:
        """The action that bids this much money, to the nearest tick; or passes, for None."""
        if bid is not None and not (isinstance(bid, Real) and 0 <= bid <= self.max_bid):
            raise InputError(f"a bid is from 0 to {self.max_bid:g}, or None; got {bid!r:.80}")
        return self._episodes.actions.action_for(bid)

    def as_bidder(self, policy: TrainedPolicy, name: str | None = None) -> Script:
        """A trained policy as a script, to give as any bidder's `solver`.

        Args:
            policy: A function from an observation to an action. If it has a parameter `mask`, it
                is given the action mask too; and if it has `rng`, the bidder's random stream.
            name: What tables call it. By default, the function's name.

        Example:
            >>> import seqauction
            >>> env = seqauction.gym_env("transport")
            >>> fours = env.as_bidder(lambda observation: env.action_for(4))
            >>> seqauction.run(env.scenario.vary(solver=fours, rounds=2)).summary.revenue
            20.0
        """
        return PolicyScript(policy, self._episodes.observer, self._episodes.actions, name)

    def scenario_with(self, policy: Players) -> ResolvedScenario:
        """The scenario with a trained policy in the environment's seats, to run or to sweep.

        Args:
            policy: As for `as_bidder`; or a solver, or its name; or a dict of these by bidder.

        Example:
            >>> import seqauction
            >>> env = seqauction.gym_env("transport", "relief")
            >>> trained = env.scenario_with(lambda observation: 0)
            >>> sorted(set(seqauction.run(trained.vary(rounds=2)).bids["bidder"]))
            ['haulier', 'surveyor']
        """
        return with_solvers(self.scenario, self._solvers(policy, PolicyScript))

    def exploitability(
        self,
        policy: Players,
        *,
        limit: int = 1_000_000,
        draws: int = 4_000,
        deterministic: bool = False,
    ) -> pd.DataFrame:
        """Score a policy in the environment's seats, against the rivals as they now stand.

        Args:
            policy: As for `scenario_with`. A solver plans with what its seat's bidder believed
                at the end of the warm-up.
            limit: As for `seqauction.exploitability`.
            draws: Likewise.
            deterministic: Your word that a trained policy always takes the same action on the
                same observation. No test can prove that, so without it no row is `exact`.

        Returns:
            That function's row for each of the environment's seats. `surplus` and `best_surplus`
            are the policy's and the best response's, on the scale of an episode's rewards.

        Example:
            >>> import seqauction
            >>> env = seqauction.gym_env("transport")
            >>> row = env.exploitability(lambda observation: 0, deterministic=True).iloc[0]
            >>> bool(row["exact"] and row["surplus"] == 0 < row["best_surplus"])
            True
        """
        seats = list(self._seats.values())
        effort = effort_asked_for(limit, draws, seats)
        solvers = self._solvers(policy, WatchedScript)
        spec = with_solvers(self.scenario, solvers)
        market = Market(spec)
        # A planner takes over its seat's beliefs. Those are of no use to a script, nor its notes
        # to a planner.
        alike = [
            seat
            for seat, bidder in enumerate(spec.bidders)
            if plans(bidder.solver) == plans(self.scenario.bidders[seat].solver)
        ]
        with_learned(market, self._episodes.learned(), alike)
        listed = [bidder.problem for bidder in market.bidders]
        lineup = market.open_round()
        start = RoundStart(market.spec, market.round, lineup, listed, Auctioneer(market.spec))
        found = gains(start, effort)
        table = gains_table(spec, seats, found)
        if not deterministic and any(isinstance(each, PolicyScript) for each in solvers.values()):
            table["exact"] = False
        idle = [listed[seat].purse.idle for seat in seats]
        table.insert(1, "surplus", table["utility"] - idle)
        table.insert(2, "best_surplus", table["best_response"] - idle)
        return table

    def results(self) -> Run:
        """The tables of the rounds since the last seeded `reset`. It needs `record=True`."""
        return self._episodes.results()

    def _solvers(self, players: Players, script: type[PolicyScript]) -> dict[str, Solver | Script]:
        if not isinstance(players, Mapping):
            return dict.fromkeys(self._seats, self._solver(players, script))
        for name in players:
            if name not in self._seats:
                raise InputError(unknown("bidder", name, self._seats))
        return {name: self._solver(player, script) for name, player in players.items()}

    def _solver(self, player: Player, script: type[PolicyScript]) -> Solver | Script:
        if isinstance(player, str | Solver):
            return read_solver(player)
        if isinstance(player, PolicyScript):  # `as_bidder` has made it already
            return player.remade_as(script)
        return script(player, self._episodes.observer, self._episodes.actions)
