"""Two Gaussians for each resource: with nothing at stake, and with something.

In a large market most of a bidder's states are never visited, so `by_holdings` plans there with the
low prices that it sees from the sidelines. Losers then come back for ever, and spoil the winners'
bundles. Here the states share what they learn:

    sidelines    for the states on the path that loses every auction. It also learns from the
                 auctions that the bidder only watches.
    committed    for all other states. It learns only there, and is the first until then.

Each is updated as a state of `by_holdings` is. A plan never counts on a committed mean that is
below that of the sidelines. A steady winner never sees the sidelines again, so that floor slowly
yields to the committed mean: otherwise it would go on paying for a rival that has left.

With R useful resources, the fits are an array (2R, 2) of means and sds, the sidelines' first.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from agents.learners.base import Learner
from agents.learners.by_holdings import fits_from, observed
from agents.learners.kernels import RefitSettings, refit_by_commitment, share_out
from agents.observation import Observation
from agents.turn import Memory
from policies import ByHoldings
from policies.arrays import Ints
from policies.beliefs.base import Beliefs
from policies.kernels.inputs import BELIEF, NEVER_VISITED
from policies.problem.graph import Shape


@dataclass(frozen=True)
class ByCommitmentLearner(Learner):
    """Learns two Gaussians for each resource: with nothing at stake, and with something.

    It is for markets with many resources, and follows no schedule.

    Args:
        weight: The share of the gap by which a rival bid that is seen moves the mean.
        sd_weight: The share of the variance that each squared error replaces.
        forgetting: The share of the count of rivals seen that fades with each visit.
        sd_floor: The sd stays above this share of the prior's.
        sd_share: It also stays above this share of the mean.
        yielding: The share of the gap by which the mean from the sidelines falls toward a lower
            committed one, in each round in which the bidder is committed there.

    Example:
        >>> import seqauction
        >>> learner = seqauction.ByCommitmentLearner(weight=0.2)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    beliefs_depend_on = ByHoldings.depends_on

    weight: float = 0.4
    sd_weight: float = 0.1
    forgetting: float = 0.002
    sd_floor: float = 0.35
    sd_share: float = 0.03
    yielding: float = 0.01

    def __post_init__(self) -> None:
        for setting in "weight", "sd_weight", "forgetting", "sd_share", "yielding":
            self._require(setting, 0, 1)
        self._require("sd_floor", 1e-6)

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        refitted = fits_from(beliefs, seen.problem)
        if refitted is None:
            return beliefs
        count = len(refitted)
        if "fits" not in memory:
            memory["fits"] = np.tile(refitted.overall, (2, 1)).ravel().tolist()
            memory["bids_seen"] = [NEVER_VISITED] * (2 * count)
        fits, bids_seen = np.array(memory["fits"]).reshape(-1, 2), np.array(memory["bids_seen"])

        fit_of = _fit_of_each_row(refitted.problem.graph.shape, count)
        rows, observations = observed(refitted, seen, self.sd_floor)
        settings = RefitSettings(self.weight, self.sd_weight, 0.0, self.forgetting, self.sd_share)
        refit_by_commitment(
            fits, bids_seen, fit_of[rows], observations, settings, float(self.yielding)
        )
        share_out(fits, fit_of, refitted.moments)
        memory["fits"], memory["bids_seen"] = fits.ravel().tolist(), bids_seen.tolist()
        return refitted


@lru_cache(maxsize=1024)
def _fit_of_each_row(shape: Shape, resources: int) -> Ints:
    """For each row of `ByHoldings.moments`: the deciding states', and then the overall ones."""
    awaited = np.minimum(shape.transitions[:, BELIEF], resources - 1)  # an event needs no fit
    is_committed, state = np.ones(len(awaited), dtype=bool), 0
    while state < len(awaited):
        is_committed[state] = False
        state = shape.lose[state]
    return np.concatenate([awaited + resources * is_committed, np.arange(resources)])
