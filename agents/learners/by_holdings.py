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
        if type(beliefs) is ByHoldings:
            fits = beliefs.copy()
        elif problem.graph.win:
            overall = np.array([(beliefs[name].mean, beliefs[name].sd) for name in problem.useful])
            fits = ByHoldings(
                problem, overall.take(problem.graph.links[:, 0], 0, mode="clip"), overall
            )
        else:  # all its values are 0, so it has no states yet
            return beliefs
        graph, told, priors = fits.problem.graph, [], seen.priors
        # Simultaneous bids are all made with no holdings, so only the overall fit is used.
        at_once = problem.auction == "simultaneous"
        states = [-1] * len(seen.auctions) if at_once else states_met(graph, seen)
        for (name, (_, _, price, rival, hidden, _)), state in zip(
            seen.auctions.items(), states, strict=True
        ):
            amount = price if hidden else rival
            amount = problem.reserves.get(name, 0.0) if amount is None else amount
            told += [state, amount, 1.0 if hidden else 0.0, self.sd_floor * priors[name].sd]
        refit_states(
            fits.moments,
            fits.sightings,
            graph.links,
            np.fromiter(told, np.float64, len(told)),
            float(self.weight),
            float(self.sd_weight),
            float(self.overall_weight),
            float(self.forgetting),
            float(self.sd_share),
        )
        return fits
