"""A Gaussian for each state of the bidder's graph.

Prices depend on the bidder's own fortunes: once it has the truck, a rival no longer wants the fuel.
"""

from dataclasses import dataclass

import numpy as np

from agents.learners.base import Learner
from agents.learners.kernels import RefitSettings, refit_states
from agents.observation import Observation, paid_only_the_reserve
from agents.turn import Memory
from policies import ByHoldings, Problem
from policies.arrays import Floats, Ints
from policies.beliefs.base import Beliefs
from policies.problem.traits import Trait

MANY_RESOURCES = 50  # from which most of a bidder's states are seldom visited


@dataclass(frozen=True)
class ByHoldingsLearner(Learner):
    """Learns a Gaussian for each state, from the best rival bids met there.

    A rival bid that the bidder's own win hides moves the mean toward what the belief expects below
    that bid: the less, the more often a rival was seen there lately. States never visited use one
    fit to all of the resource's auctions.

    Args:
        weight: The share of the gap by which a rival bid that is seen moves the mean.
        sd_weight: The share of the variance that each squared error replaces.
        overall_weight: The share of the overall fit that each round replaces.
        forgetting: The share of the count of rivals seen that fades with each visit.
        sd_floor: The sd stays above this share of the prior's.
        sd_share: It also stays above this share of the mean.

    Example:
        >>> import seqauction
        >>> learner = seqauction.ByHoldingsLearner(weight=0.2)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    beliefs_depend_on = ByHoldings.depends_on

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
        fits = fits_from(beliefs, seen.problem)
        if fits is None:
            return beliefs
        rows, observations = observed(fits, seen, self.sd_floor)
        transitions = fits.problem.graph.transitions
        settings = RefitSettings(
            self.weight, self.sd_weight, self.overall_weight, self.forgetting, self.sd_share
        )
        refit_states(fits.moments, fits.bids_seen, transitions, rows, observations, settings)
        return fits

    def suggestion(self, *, resources: int, wants_several: bool, redrawn: bool) -> str:
        if resources < MANY_RESOURCES:
            return ""
        return "With so many resources, by_holdings seldom converges. Try --learner by_commitment."


def fits_from(beliefs: Beliefs, problem: Problem) -> ByHoldings | None:
    """A copy to refit. None if all the bidder's values are 0, so that it has no states yet."""
    if isinstance(beliefs, ByHoldings):
        return beliefs.copy()
    if not problem.graph.win:
        return None
    overall = np.array([(beliefs[name].mean, beliefs[name].sd) for name in problem.useful])
    return ByHoldings(problem, overall.take(problem.graph.awaited, 0, mode="clip"), overall)


def observed(fits: ByHoldings, seen: Observation, sd_floor: float) -> tuple[Ints, Floats]:
    """The `rows` and the `observations` of a round, as `refit_states` takes them."""
    problem = seen.problem
    won, observations = [], []
    for name, auction in seen.auctions.items():
        if auction.won:
            won.append(name)
        amount, hidden = auction.rival, auction.hidden
        if hidden and paid_only_the_reserve(seen, name):
            amount, hidden = None, False  # a rival's bid at the reserve is as good as none
        if hidden:
            amount = auction.price or 0.0
        elif amount is None:
            amount = problem.reserves.get(name, 0.0)
        observations += [amount, hidden, sd_floor * seen.priors[name].sd]

    if Trait.SEQUENTIAL in problem.traits:
        rows = fits.rows_met((*won, *seen.events))
    else:  # simultaneous bids are all made with no holdings, so only the overall fit is used
        rows = np.arange(len(fits.by_state), len(fits.moments))
    return rows, np.fromiter(observations, np.float64).reshape(-1, 3)
