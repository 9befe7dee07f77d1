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
from policies.beliefs.distributions import Beliefs, fitted_gaussian


@dataclass(frozen=True)
class SettlingLearner(Learner):
    """Cools over `horizon` rounds. If prices still move `patience` rounds later, it starts over.

    The markups are shares of what the bidder would pay for a bundle, and `sd` is a share of what
    it would pay for a resource. `shading` is the step down after a win, and `unsold` the first
    step toward 0 for a resource that nobody bid on.
    """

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
        moved, memory["prices"] = prices != memory.get("prices"), prices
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
            elif heat > 0 and mean > (floor := floors.get(name, 0.0)):
                mean -= shading * (mean - floor)
            # A step too small to move any bid is skipped, and with it a new solve.
            if (mean != believed and abs(mean - believed) > least_step) or belief.sd != sd:
                refitted[name] = fitted_gaussian(mean, sd)
        return refitted
