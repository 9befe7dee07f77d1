"""The bidder that goes by who has won so far."""

from collections.abc import Mapping
from copy import copy, deepcopy
from typing import Any, Self

import mesa
import numpy as np

from agents.bidders.bidder import INSTEAD, SETTINGS, Bidder
from agents.learners.by_history import ByHistoryLearner
from agents.learners.trials import Trial, TrialBid
from agents.observation import Observation
from agents.turn import Account, Call
from policies import PASS, Gaussian, Problem
from policies.attributes import refuses_to_set
from policies.beliefs.base import Forecasts
from policies.beliefs.by_history import ByHistory
from policies.problem.money import as_money


@refuses_to_set([*SETTINGS, "solver"], INSTEAD)
class HistoryBidder(Bidder):
    """Bids from the plan that its beliefs keep up to date, but for its trials."""

    beliefs: ByHistory

    def __init__(
        self,
        model: mesa.Model,
        name: str,
        problem: Problem,
        rng: np.random.Generator,
        learner: ByHistoryLearner,
        priors: Mapping[str, Gaussian],
    ) -> None:
        super().__init__(model, name, problem, rng)
        self.learner, self._priors = learner, priors
        self.beliefs = learner.first_beliefs(name, problem, priors)
        self.makes_trials = True
        self._trial: Trial | None = None
        self._path = [0]  # the node of each of the round's auctions so far
        self._sds = [self.beliefs.sd * problem.tick] * len(problem.resources)

    def by_winners(self) -> ByHistory:
        return self.beliefs

    def plan(self) -> None:
        self._path, self.trial_bids = [self.beliefs.tree.opening], ()
        self._trial = self.learner.draw_trial(self.beliefs, self.rng) if self.makes_trials else None

    def answer(self, call: Call, account: Account, events: tuple[str, ...]) -> int:
        """It is asked about every auction, in turn."""
        tree, stage, node = self.beliefs.tree, call.stage, self._path[-1]
        if stage > 0:
            node = tree.after(node, stage - 1, call.winners[-1])
            self._path.append(node)
        if self._trial is not None and stage in self._trial.stages:
            return self._trial_bid(self._trial, call, account.ticks)
        return tree.bid(node, stage, account.ticks)

    def learn(self, seen: Observation) -> None:
        self.learner.refit(self.beliefs, seen, self.memory)
        self._path = self.beliefs.last_path.tolist()

    def forecasts(self) -> Forecasts:
        """For the way that the round went."""
        return self.beliefs.means_along(self._path), self._sds

    def understudy(self, rng: np.random.Generator) -> Self:
        twin = copy(self)  # once it has planned, bidding changes nothing that the two share
        twin.rng = rng
        twin.makes_trials = False  # exploitability is of the plan
        return twin

    def as_it_stands(self) -> Self:
        twin = super().as_it_stands()
        twin.beliefs = deepcopy(self.beliefs, {id(self.problem): self.problem})  # refitted in place
        return twin

    def snapshot(self) -> dict[str, Any]:
        return super().snapshot() | {"by_history": self.beliefs.to_data()}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self.beliefs = self.learner.first_beliefs(self.name, self.problem, self._priors)
        self.beliefs.restore(snapshot["by_history"])

    def _trial_bid(self, trial: Trial, call: Call, ticks: int) -> int:
        auction, floor = self.beliefs.prospect(call.winners, ticks), self.beliefs.floors[call.stage]
        bid = min(trial.bid(auction, floor, self.problem.tick), ticks) if floor <= ticks else PASS
        logged = TrialBid(
            call.stage,
            as_money(bid, self.problem.tick),
            as_money(auction.planned, self.problem.tick),
        )
        self.trial_bids += (logged,)
        return bid
