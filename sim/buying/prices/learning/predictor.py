"""All that is learnt from past sales: the price of a lot if it sells, and whether it will."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pydantic import Field

from policies.arrays import Floats
from sim.buying.prices.learning.beliefs import LogPrices, LotBeliefs
from sim.buying.prices.learning.chances import Chance
from sim.buying.prices.learning.effects import Effects, Feature, Features
from sim.buying.prices.learning.stored import Stored

ESTIMATE = "(estimate)"  # among the features

FEWEST_ESTIMATES = 10
_FEWEST_AT_FLOOR, _SHARE_AT_FLOOR = 5, 0.01


@dataclass(frozen=True)
class Lots:
    """What is known of some lots before their sale."""

    labels: pd.DataFrame
    estimates: Floats  # NaN for none

    def __len__(self) -> int:
        return len(self.estimates)

    @cached_property
    def features(self) -> Features:
        return {str(name): Feature.of_labels(self.labels[name]) for name in self.labels}

    def features_of(self, rows: np.ndarray, *, with_estimate: bool = False) -> Features:
        features = {name: feature.of_rows(rows) for name, feature in self.features.items()}
        if with_estimate:
            features[ESTIMATE] = Feature.of_numbers(np.log(self.estimates[rows]))
        return features


class Predictor(Stored):
    """Lots with an estimate have beliefs of their own, about the price over the estimate."""

    plain: LogPrices
    over_estimate: LogPrices | None
    floor: float = Field(ge=0)  # the house's lowest bid, where many prices show it, or else 0
    withdrawn: Chance
    unsold: Chance  # if it is offered

    @classmethod
    def fit(
        cls, lots: Lots, prices: Floats, withdrawn: np.ndarray, sales: np.ndarray
    ) -> "Predictor":
        """`prices` are NaN for lots that did not sell, and `sales` number each lot's sale."""
        sold = ~np.isnan(prices)
        estimated = sold & ~np.isnan(lots.estimates)
        over_estimate = None
        if estimated.sum() >= FEWEST_ESTIMATES:
            over_estimate = LogPrices.fit(
                np.log(prices[estimated] / lots.estimates[estimated]),
                lots.features_of(estimated, with_estimate=True),
                sales[estimated],
            )
        return cls(
            plain=LogPrices.fit(np.log(prices[sold]), lots.features_of(sold), sales[sold]),
            over_estimate=over_estimate,
            floor=_floor(prices[sold]),
            withdrawn=Chance.fit(withdrawn, lots.features),
            unsold=Chance.fit(~sold[~withdrawn], lots.features_of(~withdrawn)),
        )

    @property
    def main(self) -> LogPrices:
        """The beliefs for a lot that has everything that the model can use."""
        return self.over_estimate or self.plain

    def columns_used(self) -> set[str]:
        effects: list[Effects | None] = [self.withdrawn.log_odds, self.unsold.log_odds]
        effects += [self.plain.centre, self.plain.spread, self.main.centre, self.main.spread]
        return {part.column for each in effects if each for part in each.parts} - {ESTIMATE}

    def quantiles(self, lots: Lots, shares: Floats) -> Floats:
        """Lots x shares."""
        prices = np.empty((len(lots), len(shares)))
        for rows, belief in self._beliefs(lots):
            prices[rows] = np.exp(np.minimum(belief.quantile(shares), 700))  # short of overflow
        return np.maximum(prices, self.floor)

    def cdf(self, lots: Lots, amounts: Floats) -> Floats:
        """`amounts` and the result are lots x amounts."""
        chances = np.empty(amounts.shape)
        for rows, belief in self._beliefs(lots):
            chances[rows] = belief.cdf(np.log(np.maximum(amounts[rows], 1e-300)))
        return np.where((amounts > 0) & (amounts >= self.floor), chances, 0.0)

    def sold_chance(self, lots: Lots) -> Floats:
        offered = 1 - self.withdrawn.of(lots.features, len(lots))
        return offered * (1 - self.unsold.of(lots.features, len(lots)))

    def lots_seen(self, lots: Lots, column: str) -> Floats:
        """How many prices each lot's group had. Infinite where a curve answers for the lot."""
        feature = lots.features[column]
        seen = np.zeros(len(lots))
        for groups in self.plain.centre.groups:
            if groups.column == column:
                known = groups.known
                seen[:] = [known[key].lots if key in known else 0 for key in feature.keys]
        for curve in self.plain.centre.curves:
            if curve.column == column:
                inside = (curve.knots[0] <= feature.numbers) & (feature.numbers <= curve.knots[-1])
                seen[inside] = np.inf
        return seen

    def _beliefs(self, lots: Lots) -> Iterator[tuple[np.ndarray, LotBeliefs]]:
        """The rows without an estimate and then those with one, each with the belief about them."""
        estimated = ~np.isnan(lots.estimates) & (self.over_estimate is not None)
        rest = ~estimated
        yield rest, self.plain.belief(lots.features_of(rest), int(rest.sum()))
        if self.over_estimate is not None:
            features = lots.features_of(estimated, with_estimate=True)
            belief = self.over_estimate.belief(features, int(estimated.sum()))
            yield estimated, belief._replace(centre=belief.centre + features[ESTIMATE].numbers)


def _floor(prices: Floats) -> float:
    at_lowest = np.sum(prices == prices.min())
    is_floor = at_lowest >= max(_FEWEST_AT_FLOOR, _SHARE_AT_FLOOR * len(prices))
    return float(prices.min()) if is_floor else 0.0
