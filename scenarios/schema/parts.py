"""The parts of a market: resources and bidders."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from agents import HistogramLearner, Learner, SettlingLearner
from agents.learners.names import read_settings
from policies import Bundle, Event, Exact, InputError, Problem
from scenarios.schema.fields import LearnerField, SolverField
from scenarios.schema.limits import MAX_BIDDERS, MAX_BUNDLES_EACH, MAX_RESOURCES
from scenarios.schema.validation import Amount, Name, Table, Whole
from scenarios.schema.value_fields import BundleField, MoneyValueField, PriorField

_Values = Annotated[dict[Name, Amount], Field(min_length=1, max_length=MAX_RESOURCES)]


class Resource(Table):
    """One auction of the round, or one for each of its identical `units`.

    `prior` is what bidders first believe of the best rival bid. `reserve` is the least bid.
    """

    later_keys = ("reserve", "units")

    name: Name
    prior: PriorField | None = None
    reserve: Amount = 0.0
    units: Annotated[Whole, Field(ge=1, le=MAX_RESOURCES)] = 1


class EventSpec(Table):
    """Something that happens with this `chance`, as its bidder learns `after` an auction."""

    name: Name
    chance: Annotated[Amount, Field(le=1)]
    after: Name


_EventField = Annotated[
    EventSpec, BeforeValidator(lambda event: asdict(event) if isinstance(event, Event) else event)
]


class Redraw(Table):
    """Each round, a bidder's values are multiplied by a factor drawn afresh.

    One factor serves all its bundles, unless they are `independent`. `groups` numbers the bundles
    instead, and those with the same number share a factor. A normal draw stops at 0.
    """

    distribution: Literal["uniform", "normal"]
    low: Amount | None = None
    high: Amount | None = None
    mean: Amount | None = None
    sd: Amount | None = None
    independent: Annotated[bool, Field(strict=True)] = False
    groups: tuple[Annotated[Whole, Field(ge=1, le=MAX_RESOURCES)], ...] | None = None

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        needed = ["low", "high"] if self.distribution == "uniform" else ["mean", "sd"]
        given = [key for key in ("low", "high", "mean", "sd") if getattr(self, key) is not None]
        if given != needed:
            raise InputError(f"a {self.distribution} distribution takes {' and '.join(needed)}")
        if (self.low or 0) > (self.high or 0):
            raise InputError(f"low ({self.low}) is above high ({self.high})")
        return self


def _read_redraw(value: object) -> object:
    if not isinstance(value, str):
        return value
    settings = read_settings(value, "redraw", "uniform:low=0:high=1")
    return {"distribution": settings.pop("name")} | settings


RedrawField = Annotated[Redraw | None, BeforeValidator(_read_redraw)]


def default_learner(keys: Mapping[str, Any]) -> Learner:
    """`settling` takes any change of price as news, so it cannot follow redrawn values."""
    return SettlingLearner() if keys.get("redraw") is None else HistogramLearner()


class BidderSpec(Table):
    """A bidder, or `count` alike. Give its values as `bundles`, `additive` or `unit_demand`.

    From Python, `solver` also takes a script, or a subclass of `agents.Bidder`.
    """

    later_keys = ("count", "events")

    name: Name
    count: Annotated[Whole, Field(ge=1, le=MAX_BIDDERS)] = 1
    endowment: Amount
    money_value: MoneyValueField = 1.0
    redraw: RedrawField = None
    solver: SolverField = Exact()
    learner: LearnerField = Field(default_factory=default_learner)
    prior: PriorField | None = None  # its own, for every resource
    priors: dict[Name, PriorField] = Field(default_factory=dict)  # its own, by resource
    joins: Annotated[Whole, Field(ge=1)] = 1  # the first round that it plays
    leaves: Whole | None = None  # the first round that it no longer plays
    events: Annotated[tuple[_EventField, ...], Field(max_length=64)] = ()
    bundles: Annotated[tuple[BundleField, ...], Field(max_length=MAX_BUNDLES_EACH)] = ()
    additive: _Values | None = None  # each resource adds its value
    unit_demand: _Values | None = None  # it uses only the best resource that it holds

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.leaves is not None and self.leaves <= self.joins:
            raise InputError(f"leaves ({self.leaves}) must come after joins ({self.joins})")
        forms = [key for key in ("bundles", "additive", "unit_demand") if getattr(self, key)]
        if len(forms) > 1:
            raise InputError(f"give one of {' and '.join(forms)}, not both")
        if not forms:
            cause = "cannot be empty" if "bundles" in self.model_fields_set else "is missing"
            raise InputError(f"bundles: {cause}; or give additive, or unit_demand")
        if self.redraw and self.redraw.groups and len(self.redraw.groups) != len(bundles_of(self)):
            raise InputError("redraw: groups: needs one number for each bundle")
        return self

    def plays(self, round: int) -> bool:
        return self.joins <= round and (self.leaves is None or round < self.leaves)


def bundles_of(spec: BidderSpec) -> tuple[Bundle, ...]:
    """Its bundles, or one for each resource in a short valuation."""
    short = spec.additive or spec.unit_demand or {}
    return spec.bundles or tuple(Bundle([name], value) for name, value in short.items())


def valuation_keys(problem: Problem) -> dict[str, Any]:
    """The keys of a `BidderSpec` that say what this problem's bidder wants."""
    if problem.additive:
        return {"additive": {name: b.value for b in problem.bundles for name in b.resources}}
    return {"bundles": tuple(problem.bundles), "events": problem.events}
