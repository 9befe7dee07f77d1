"""What a planning bidder makes of the resale at the end of a round."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from agents.learners.gaussian import absorb, rival_moments
from agents.observation import Observation
from agents.turn import Account
from policies import Bundle, Gaussian, Problem

_WEIGHT = 0.2  # of a resale, against all those before it
_SD_FLOOR = 0.2  # of the prior's


@dataclass(frozen=True)
class Outlook:
    rivals: Mapping[str, Gaussian]  # beliefs about the best rival bid in the resale
    prices: Mapping[str, float] = field(default_factory=dict)  # what it expects to get, or else 0

    def refitted(self, seen: Observation) -> "Outlook":
        if not seen.resales:
            return self
        rivals, prices = dict(self.rivals), dict(self.prices)
        for name, (own, auction) in seen.resales.items():
            prices[name] = (1 - _WEIGHT) * prices.get(name, 0.0) + _WEIGHT * (auction.price or 0.0)
            if not own:
                evidence = rival_moments(rivals[name], auction, 0.0)
                rivals[name] = absorb(
                    rivals[name], evidence, _WEIGHT, _SD_FLOOR * seen.priors[name].sd
                )
        return Outlook(rivals, prices)

    def second_sale(
        self, problem: Problem, offered: tuple[str, ...], account: Account
    ) -> Problem | None:
        """The rest of the resale as a problem of its own; None if its next resource is of no use.

        Its values are what each bundle that can still be completed would add.
        """
        held = set(account.holdings)
        place = {name: index for index, name in enumerate(offered)}
        used = None if problem.additive else problem.bundle_of(held)
        gains = []
        for bundle in problem.bundles:
            missing = [name for name in bundle.resources if name not in held]
            if not missing or not place.keys() >= set(missing):
                continue
            # Its own spare resources are sold as they come up, unless the bundle is whole by then.
            spare = held.intersection(bundle.resources, place).difference(
                used.resources if used else ()
            )
            if all(place[name] > max(map(place.__getitem__, missing)) for name in spare):
                prices = [self.prices.get(name, 0.0) for name in sorted(spare)]
                gain = (
                    bundle.value
                    - (used.value if used else 0.0)
                    - problem.money_utility(sum(prices))
                )
                if gain > 0:
                    gains.append(Bundle(missing, gain))
        if not any(offered[0] in bundle.resources for bundle in gains):
            return None
        return Problem(
            resources=offered,
            bundles=gains,
            endowment=account.money,
            tick=problem.tick,
            money_value=problem.money_value,
            additive=problem.additive,
            auction=problem.auction,
        )
