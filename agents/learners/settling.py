"""A learner under which markets come to rest.

Refitting cycles because a winner shades down until it is outbid, and a loser comes back by one
tick. Here a loser expects to pay a clear markup on the price that beat it, so it either takes the
resource or turns to another bundle. Winners still shade, which moves their surplus to where they
are contested, but less each round. When the shading stops, so does the market.
"""

from dataclasses import dataclass

from agents.learners.base import Learner, Memory
from agents.observation import Observation
from policies import Gaussian
from policies.prices import Beliefs


@dataclass(frozen=True)
class SettlingLearner(Learner):
    horizon: float = 200
    markup: float = 0.21
    shading: float = 0.45
    unsold: float = 0.3
    stranded: float = 0.04
    sd: float = 0.015
    patience: float = 30
    power: float = 1
    ufloor: float = 0

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        prices = [auction.price for auction in seen.auctions.values()]
        clock = memory.get("clock", 0) + 1
        if clock > self.horizon + self.patience and prices != memory.get("prices"):
            clock = 1
        memory["clock"], memory["prices"] = clock, prices

        heat, scale = max(1 - clock / self.horizon, 0.0) ** self.power, seen.problem.price_scale
        markup, sd = self.markup * scale, self.sd * scale
        used = seen.bundle.resources if seen.bundle else ()
        refitted = {}
        for name, auction in seen.auctions.items():
            belief = beliefs[name]
            mean = belief.mean
            if auction.won:
                mean *= 1 - self.shading * heat
                if name not in used:
                    mean = max(mean - self.stranded * scale, -0.1 * scale)
            elif auction.price is None:
                mean *= 1 - self.unsold * max(heat, self.ufloor)
            elif auction.bid is not None:
                mean = auction.price + markup
            elif auction.price + markup > mean:
                mean += heat * (auction.price + markup - mean)
            refitted[name] = (
                belief if mean == belief.mean and sd == belief.sd else Gaussian(mean, sd)
            )
        return refitted
