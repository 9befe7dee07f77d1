"""A Gaussian for each state of the bidder's graph.

Prices depend on the bidder's own fortunes: once it has the truck, a rival no longer wants the fuel.
"""

from dataclasses import dataclass

import numpy as np

from agents.learners.base import Learner
from agents.learners.kernels import refit_states
from agents.observation import Observation
from agents.turn import Memory
from policies import ByHoldings
from policies.beliefs.distributions import Beliefs
from policies.problem.traits import Trait


@dataclass(frozen=True)
class ByHoldingsLearner(Learner):
    """Refits the states that a round visits to the best rival bids met in them.

    A rival bid that is seen moves the mean by `weight` of the gap. One that the bidder's own win
    hides moves it toward what the belief expects below that bid, the less the more often a rival
    was seen there lately; `forgetting` fades that count. The variance is a running mean of squared
    errors, with `sd_weight`; the sd stays above `sd_floor` of the prior's and `sd_share` of the
    mean. States never visited use one fit to all of the resource's auctions, with `overall_weight`.
    """

    weight: float = 0.4
    sd_weight: float = 0.1
    overall_weight: float = 0.2
    forgetting: float = 0.01
    sd_floor: float = 0.35
    sd_share: float = 0.1

    def __post_init__(self) -> None:
        for setting in "weight", "sd_weight", "overall_weight", "forgetting", "sd_share":
            self._require(setting, 0, 1)
        self._require("sd_floor", 1e-6)

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        problem = seen.problem
        if type(beliefs) is ByHoldings:
            fits = beliefs.copy()
        elif problem.graph.win:
            overall = np.array([(beliefs[name].mean, beliefs[name].sd) for name in problem.useful])
            fits = ByHoldings(
                problem, overall.take(problem.graph.links[:, 0], 0, mode="clip"), overall
            )
        else:  # all its values are 0, so it has no states yet
            return beliefs
        told, priors, reserves, sd_floor = [], seen.priors, problem.reserves, self.sd_floor
        for name, (_, won, price, rival, hidden, _) in seen.auctions.items():
            amount = price if hidden else reserves.get(name, 0.0) if rival is None else rival
            told += [
                1.0 if won else 0.0,
                amount,
                1.0 if hidden else 0.0,
                sd_floor * priors[name].sd,
            ]
        for event in problem.events:
            told += [float(event.name in seen.events), 0.0, 0.0, 0.0]
        told += [self.weight, self.sd_weight, self.overall_weight, self.forgetting, self.sd_share]
        # Simultaneous bids are all made with no holdings, so only the overall fit is used.
        in_turn = Trait.SEQUENTIAL in problem.traits
        numbers = np.fromiter(told, np.float64, len(told))
        refit_states(fits.moments, fits.sightings, fits.shape.links, numbers, in_turn)
        return fits
