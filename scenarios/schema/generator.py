"""The keys of a `[generator]`, which stands for random markets as in section 4 of the paper."""

import math
from statistics import NormalDist
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from policies import Exact, InputError, TooLargeError
from scenarios.schema.fields import LearnerField, SolverField
from scenarios.schema.limits import (
    MAX_BIDDERS,
    MAX_BUNDLES,
    MAX_BUNDLES_EACH,
    MAX_RESOURCES,
    MAX_TOTAL_BUNDLE_SIZE,
)
from scenarios.schema.parts import RedrawField, default_learner
from scenarios.schema.validation import Amount, Name, Positive, Section, Whole, require_known
from scenarios.schema.value_fields import MoneyValueField, PriorField

_BY_BIDDER = ("endowments", "solvers", "learners", "money_values", "value_scales")


class PaperGenerator(Section):
    """Draws resources and bidders from the scenario's seed. The defaults are the paper's.

    Values and prices are in money. Sizes and values are normal draws, and a size is rounded and
    held between 1 and `resources`.

    Args:
        kind: Always "paper".
        bidders: How many bidders, named b0, b1 and so on.
        resources: How many resources, named r0, r1 and so on.
        bundles: How many bundles each bidder wants.
        size_mean: The mean number of resources in a bundle.
        size_variance: The variance of that number.
        value_mean: The mean value of a bundle.
        value_variance: The variance of that value.
        price_low: The least mean of a resource's prior, which is drawn uniformly.
        price_high: The greatest such mean.
        price_variance: The variance of every prior.
        reserve: The least bid, for every resource.
        endowment: As in `BidderSpec`, for every bidder. So are `money_value`, `redraw`, `solver`,
            `learner` and `prior`.
        reserves: By resource, which comes before `reserve`.
        endowments: By bidder, which comes before `endowment`. So do `solvers`, `learners` and
            `money_values`.
        value_scales: By bidder, a factor on all the values that it draws.

    Example:
        >>> import seqauction
        >>> generator = seqauction.PaperGenerator(bidders=3, resources=4)
        >>> market = seqauction.Scenario(generator=generator).resolve()
        >>> [bidder.name for bidder in market.bidders]
        ['b0', 'b1', 'b2']
    """

    later_keys = ("reserve", "reserves", *_BY_BIDDER)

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
    # Exceptions, by name.
    reserves: dict[Name, Amount] | None = None
    endowments: dict[Name, Amount] | None = None
    solvers: dict[Name, SolverField] | None = None
    learners: dict[Name, LearnerField] | None = None
    money_values: dict[Name, MoneyValueField] | None = None
    value_scales: dict[Name, Amount] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.price_low > self.price_high:
            raise InputError(f"price_low ({self.price_low:g}) is above price_high")
        count = self.bidders * self.bundles
        if count > MAX_BUNDLES:
            raise TooLargeError(f"bidders × bundles is more than the limit of {MAX_BUNDLES:,}")
        if count * self.resources > MAX_TOTAL_BUNDLE_SIZE:
            require_total_size(round(count * _expected_size(self)))
        require_known("reserves", "resource", self.reserves, resource_names(self))
        for key in _BY_BIDDER:
            if getattr(self, key):
                require_known(key, "bidder", getattr(self, key), bidder_names(self))
        return self


def resource_names(generator: PaperGenerator) -> list[str]:
    return [f"r{index}" for index in range(generator.resources)]


def bidder_names(generator: PaperGenerator) -> list[str]:
    return [f"b{seat}" for seat in range(generator.bidders)]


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
