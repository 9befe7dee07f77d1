"""The parts of a market: resources and bidders."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from agents import SettlingLearner
from policies import Exact, InputError
from scenarios.fields import BundleField, LearnerField, MoneyValueField, PriorField, SolverField
from scenarios.limits import MAX_BUNDLES_EACH
from scenarios.validation import Amount, Name, Table, Whole


class Resource(Table):
    """One auction of the round. `prior` is what bidders first believe of the best rival bid."""

    name: Name
    prior: PriorField | None = None


class Redraw(Table):
    """Each round, a bidder's values are multiplied by a factor drawn afresh.

    One factor serves all its bundles, unless they are `independent`. A normal draw stops at 0.
    """

    distribution: Literal["uniform", "normal"]
    low: Amount | None = None
    high: Amount | None = None
    mean: Amount | None = None
    sd: Amount | None = None
    independent: Annotated[bool, Field(strict=True)] = False

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        needed = ["low", "high"] if self.distribution == "uniform" else ["mean", "sd"]
        given = [key for key in ("low", "high", "mean", "sd") if getattr(self, key) is not None]
        if given != needed:
            raise InputError(f"a {self.distribution} distribution takes {' and '.join(needed)}")
        if (self.low or 0) > (self.high or 0):
            raise InputError(f"low ({self.low}) is above high ({self.high})")
        return self


class BidderSpec(Table):
    """A bidder. From Python, `solver` also takes a script, or a subclass of `agents.Bidder`."""

    name: Name
    endowment: Amount
    money_value: MoneyValueField = 1.0
    solver: SolverField = Exact()
    learner: LearnerField = SettlingLearner()
    prior: PriorField | None = None  # its own, for every resource
    priors: dict[Name, PriorField] = Field(default_factory=dict)  # its own, by resource
    joins: Annotated[Whole, Field(ge=1)] = 1  # the first round that it plays
    leaves: Whole | None = None  # the first round that it no longer plays
    redraw: Redraw | None = None
    bundles: Annotated[tuple[BundleField, ...], Field(min_length=1, max_length=MAX_BUNDLES_EACH)]

    @model_validator(mode="after")
    def _check_stay(self) -> Self:
        if self.leaves is not None and self.leaves <= self.joins:
            raise InputError(f"leaves ({self.leaves}) must come after joins ({self.joins})")
        return self

    def plays(self, round: int) -> bool:
        return self.joins <= round and (self.leaves is None or round < self.leaves)
