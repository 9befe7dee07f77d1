"""A Gaussian for each state of the bidder's graph.

Prices depend on the bidder's own fortunes: once it has the truck, a rival no longer wants the fuel.
"""

from dataclasses import dataclass

import numpy as np

from agents.learners.base import Learner
from agents.learners.kernels import refit_states
from agents.observation import Observation, states_met
from agents.turn import Memory
from policies import ByHoldings
from policies.prices import Beliefs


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
        if isinstance(beliefs, ByHoldings):
            fits = beliefs.copy()
        elif problem.graph.win:
            overall = np.array([(beliefs[name].mean, beliefs[name].sd) for name in problem.useful])
            fits = ByHoldings(
                problem, overall.take(problem.graph.links[:, 0], 0, mode="clip"), overall
            )
        else:  # all its values are 0, so it has no states yet
            return beliefs
        graph, told = fits.problem.graph, []
        # Simultaneous bids are all made with no holdings, so only the overall fit is used.
        at_once = problem.auction == "simultaneous"
        states = [-1] * len(seen.auctions) if at_once else states_met(graph, seen)
        for (name, auction), state in zip(seen.auctions.items(), states, strict=True):
            amount = auction.price if auction.hidden else auction.rival
            if amount is None:
                amount = problem.reserves.get(name, 0.0)
            told += [state, amount, auction.hidden, self.sd_floor * seen.priors[name].sd]
        refit_states(
            fits.by_state,
            fits.overall,
            fits.sightings,
            graph.links,
            np.array(told, dtype=float).reshape(-1, 4),
            float(self.weight),
            float(self.sd_weight),
            float(self.overall_weight),
            float(self.forgetting),
            float(self.sd_share),
        )
        return fits
