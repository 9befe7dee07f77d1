"""Random markets as in section 4 of the paper."""

import math
from statistics import NormalDist
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from policies import Bundle, Exact, Gaussian, InputError, TooLargeError
from scenarios.building import with_progress
from scenarios.fields import LearnerField, SolverField
from scenarios.limits import (
    MAX_BIDDERS,
    MAX_BUNDLES,
    MAX_BUNDLES_EACH,
    MAX_RESOURCES,
    MAX_TOTAL_BUNDLE_SIZE,
)
from scenarios.parts import BidderSpec, RedrawField, Resource, default_learner
from scenarios.streams import Stream, stream
from scenarios.validation import Amount, Positive, Table, Whole, given
from scenarios.value_fields import MoneyValueField, PriorField


class PaperGenerator(Table):
    """Draws resources and bidders from the scenario's seed. The defaults are the paper's."""

    _later_keys = ("reserve",)

    kind: Literal["paper"] = "paper"
    bidders: Annotated[Whole, Field(ge=1, le=MAX_BIDDERS)] = 5
    resources: Annotated[Whole, Field(ge=1, le=MAX_RESOURCES)] = 10
    bundles: Annotated[Whole, Field(ge=1, le=MAX_BUNDLES_EACH)] = 4
    size_mean: Positive = 3.0
    size_variance: Amount = 1.0
    value_mean: Amount = 15.0
    value_variance: Amount = 2.0
    price_low: Amount = 3.0
    price_high: Amount = 6.0
    price_variance: Positive = 0.5
    reserve: Amount = 0.0  # of every resource
    # Every bidder gets these.
    endowment: Amount = 30.0
    money_value: MoneyValueField = 0.7
    redraw: RedrawField = None
    solver: SolverField = Exact()
    learner: LearnerField = Field(default_factory=default_learner)
    prior: PriorField | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.price_low > self.price_high:
            raise InputError(f"price_low ({self.price_low:g}) is above price_high")
        if self.bidders * self.bundles > MAX_BUNDLES:
            raise TooLargeError(f"bidders × bundles is more than the limit of {MAX_BUNDLES:,}")
        count = self.bidders * self.bundles
        if count * self.resources > MAX_TOTAL_BUNDLE_SIZE:
            require_total_size(round(count * _expected_size(self)))
        return self


def require_total_size(total: int) -> None:
    if total > MAX_TOTAL_BUNDLE_SIZE:
        raise TooLargeError(
            f"the bundles' sizes add up to about {total:,} resources, more than the limit of "
            f"{MAX_TOTAL_BUNDLE_SIZE:,}; use fewer or smaller bundles"
        )


def _expected_size(generator: PaperGenerator) -> float:
    """Of a normal draw that is rounded, and held between 1 and the number of resources."""
    if generator.size_variance == 0:
        return min(max(round(generator.size_mean), 1), generator.resources)
    size = NormalDist(generator.size_mean, math.sqrt(generator.size_variance))
    return 1 + sum(1 - size.cdf(count + 0.5) for count in range(1, generator.resources))


def draw_market(generator: PaperGenerator, seed: int) -> tuple[list[Resource], list[BidderSpec]]:
    rng, sd = stream(seed, Stream.PRIORS), math.sqrt(generator.price_variance)
    means = rng.uniform(generator.price_low, generator.price_high, generator.resources)
    resources = [
        Resource(name=f"r{index}", prior=Gaussian(mean, sd), reserve=generator.reserve)
        for index, mean in enumerate(means.tolist())
    ]
    seats = with_progress(range(generator.bidders), "bidders drawn")
    return resources, [_draw_bidder(generator, seed, seat) for seat in seats]


def _draw_bidder(generator: PaperGenerator, seed: int, seat: int) -> BidderSpec:
    rng = stream(seed, Stream.BUNDLES, seat)
    bundles = []
    for _ in range(generator.bundles):
        size = round(rng.normal(generator.size_mean, math.sqrt(generator.size_variance)))
        chosen = rng.permutation(generator.resources)[: max(size, 1)]
        value = max(rng.normal(generator.value_mean, math.sqrt(generator.value_variance)), 0.0)
        bundles.append(Bundle([f"r{index}" for index in sorted(chosen.tolist())], value))
    shared = {
        key: getattr(generator, key) for key in ("endowment", "money_value", "redraw", "prior")
    }
    shared |= {
        key: value for key, value in given(generator).items() if key in ("solver", "learner")
    }
    return BidderSpec(name=f"b{seat}", bundles=tuple(bundles), **shared)
