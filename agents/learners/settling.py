"""A learner under which markets come to rest.

Refitting cycles because a winner shades down until it is outbid, and a loser comes back by a
tick. Here a winner shades only to the price at which it last saw a rival win, which keeps its
surplus for the resources that are contested. A loser expects to pay a markup on the price that
beat it, so that it either takes the resource or turns to another bundle. The markup grows from
round to round, until only a clear gain is worth a challenge, and the challenges end.

Its beliefs steer bidding, and are not estimates: a loser's stay above the prices that it sees.
"""

from dataclasses import dataclass

from agents.learners.base import Learner
from agents.observation import Observation
from agents.turn import Memory
from policies import Gaussian
from policies.beliefs.base import Beliefs


@dataclass(frozen=True)
class SettlingLearner(Learner):
    """Forces convergence by a schedule. Its beliefs steer bidding, and are not estimates.

    Args:
        horizon: The rounds over which it gradually stops adapting.
        patience: If prices still move this many rounds later, it starts over.
        first_markup: What a loser first adds to the price that beat it, as a share of what it
            would pay for a bundle.
        last_markup: The same, from the horizon on.
        shading: The share of the gap by which a winner steps down.
        unsold: The first step toward 0 for a resource that nobody bid on.
        sd: As a share of what the bidder would pay for a resource.

    Example:
        >>> import seqauction
        >>> learner = seqauction.SettlingLearner(horizon=100)
        >>> market = seqauction.load("transport").vary(learner=learner)
    """

    follows_schedule = True

    horizon: float = 200
    patience: float = 30
    first_markup: float = 0.02
    last_markup: float = 0.25
    shading: float = 0.33
    unsold: float = 0.5
    sd: float = 0.03

    def __post_init__(self) -> None:
        self._require("horizon", 1)
        self._require("sd", 1e-6)
        for setting in "patience", "first_markup", "last_markup":
            self._require(setting, 0)
        for setting in "shading", "unsold":
            self._require(setting, 0, 1)

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        prices = [auction.price for auction in seen.auctions.values()]
        moved = prices != memory.get("prices")
        memory["prices"] = prices
        # Timed by the market's round, not the bidder's age, so that all cool together.
        clock = seen.round - memory.get("start", 0)
        if moved and clock > self.horizon + self.patience:
            memory["start"], memory["floors"] = seen.round, {}
            return seen.priors

        heat = max(1 - clock / self.horizon, 0.0)
        share = heat * self.first_markup + (1 - heat) * self.last_markup
        markup, sd = share * seen.problem.bundle_scale, self.sd * seen.problem.price_scale
        floors = memory.setdefault("floors", {})
        used = seen.bundle.resources if seen.bundle else ()
        refitted, least_step = dict(beliefs), 1e-3 * sd
        fading, shading = self.unsold * heat, self.shading
        for name, auction in seen.auctions.items():
            belief, price = beliefs[name], auction.price
            mean = believed = belief.mean
            if price is None:
                mean -= fading * mean
            elif not auction.won:
                floors[name] = price
                if auction.bid is not None:
                    mean = price + markup
                elif heat and price + markup > mean:
                    mean += heat * (price + markup - mean)
            elif name not in used:  # stranded: it was not worth even the floor
                mean -= shading * mean
            elif heat > 0 and mean > floors.get(name, 0.0):
                mean -= shading * (mean - floors.get(name, 0.0))
            # A step too small to move any bid is skipped, and with it a new solve.
            if (mean != believed and abs(mean - believed) > least_step) or belief.sd != sd:
                refitted[name] = Gaussian(mean, sd)
        return refitted
