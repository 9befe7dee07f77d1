"""The parts of a market: resources and bidders."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from agents import HistogramLearner, Learner, SettlingLearner
from agents.learners.names import read_settings
from policies import Bundle, Event, Exact, InputError, Problem
from policies.problem.bundles import revalued
from scenarios.schema.fields import LearnerField, SolverField
from scenarios.schema.limits import (
    MAX_BIDDERS,
    MAX_BUNDLES,
    MAX_BUNDLES_EACH,
    MAX_MONEY,
    MAX_RESOURCES,
)
from scenarios.schema.signatures import Takes
from scenarios.schema.validation import DERIVED, Amount, Name, Section, Whole, changed
from scenarios.schema.value_fields import BundleField, MoneyValueField, PriorField

_Values = Annotated[dict[Name, Amount], Field(min_length=1, max_length=MAX_RESOURCES)]


class Resource(Section):
    """One auction of the round, or one for each of its identical `units`.

    Args:
        name: What bundles call it. Its lots are "NAME 1", "NAME 2" and so on.
        prior: What bidders first believe of the best rival bid, in money. By default each bidder
            derives one from its own values.
        reserve: The least bid, in money.
        units: How many identical lots are sold, one after another.
        reserves: By lot, as in `{"slot 2": 3}`, which comes before `reserve`.

    Example:
        >>> import seqauction
        >>> seqauction.Resource("truck", prior={"mean": 4, "sd": 1}, units=2).prior.mean
        4.0
    """

    later_keys = ("reserve", "units", "reserves")

    name: Name = Field(kw_only=False)
    prior: PriorField | None = None
    reserve: Amount = 0.0
    units: Annotated[Whole, Field(ge=1, le=MAX_RESOURCES)] = 1
    reserves: dict[Name, Amount] | None = None


class EventSpec(Section):
    """Something that happens with this `chance`, as its bidder learns `after` an auction."""

    name: Name
    chance: Annotated[Amount, Field(le=1)]
    after: Name


_EventField = Annotated[
    EventSpec,
    BeforeValidator(lambda event: asdict(event) if isinstance(event, Event) else event),
    Takes("Event"),
]


class Redraw(Section):
    """Each round, a bidder's values are multiplied by a factor drawn afresh.

    Args:
        distribution: "uniform", which takes `low` and `high`, or "normal", which takes `mean`
            and `sd`. A normal draw stops at 0.
        low: The least factor.
        high: The greatest factor.
        mean: The factor's mean, before draws below 0 are raised.
        sd: Its standard deviation, likewise.
        independent: Whether each bundle has a factor of its own. By default one serves them all.
        groups: A number for each bundle, from 1. Bundles with the same number share a factor.

    Example:
        >>> import seqauction
        >>> seqauction.Redraw("uniform", low=0, high=1).high
        1.0
    """

    distribution: Literal["uniform", "normal"] = Field(kw_only=False)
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


RedrawField = Annotated[Redraw | None, BeforeValidator(_read_redraw), Takes("Redraw | str | None")]


def default_learner(keys: Mapping[str, Any]) -> Learner:
    """`settling` takes any change of price as news, so it cannot follow redrawn values."""
    return SettlingLearner() if keys.get("redraw") is None else HistogramLearner()


class BidderSpec(Section):
    """A bidder, or `count` alike. Give its values as `bundles`, `additive` or `unit_demand`.

    Args:
        name: Its name in tables. Several alike are "NAME 1", "NAME 2" and so on.
        count: How many such bidders there are.
        endowment: The money that it has in each round. With "derived", it is twice what its best
            bundle is worth in money, which seldom binds.
        money_value: What a unit of money left over is worth to it, or an increasing function of
            the money left, or a named one such as "power:exponent=0.5".
        redraw: How its values are drawn afresh each round. By default they stay as listed.
        solver: A `Solver` or its name, a script, or a subclass of `Bidder`. A list of them is
            assigned to the seats in turn.
        learner: A `Learner`, its name, or a list likewise. By default "settling", or "histogram"
            with `redraw`.
        prior: What it first believes of the best rival bid for every resource, in money.
        priors: The same by resource, which comes before `prior`.
        joins: The first round that it plays, from 1.
        leaves: The first round that it no longer plays.
        events: Chance events that its bundles may need.
        bundles: What it wants. Its holdings are worth the best bundle that they contain.
        additive: A value for each resource, which add up.
        unit_demand: A value for each resource, of which only the best that it holds counts.
        bundle_numbers: What tables call each bundle; by default 1, 2 and so on. Resolving sets
            them where it lists a bundle once for each way of picking its lots.

    Example:
        >>> import seqauction
        >>> late = seqauction.BidderSpec("ann", endowment=10, unit_demand={"truck": 8}, joins=5)
        >>> late.plays(4), late.plays(5)
        (False, True)
    """

    later_keys = ("count", "events", "bundle_numbers")
    derivable_keys = ("endowment",)

    name: Name = Field(kw_only=False)
    count: Annotated[Whole, Field(ge=1, le=MAX_BIDDERS)] = 1
    endowment: Amount
    money_value: MoneyValueField = 1.0
    redraw: RedrawField = None
    solver: SolverField = Exact()
    learner: LearnerField = Field(default_factory=default_learner)
    prior: PriorField | None = None
    priors: dict[Name, PriorField] = Field(default_factory=dict)
    joins: Annotated[Whole, Field(ge=1)] = 1
    leaves: Whole | None = None
    events: Annotated[tuple[_EventField, ...], Field(max_length=64)] = ()
    bundles: Annotated[tuple[BundleField, ...], Field(max_length=MAX_BUNDLES_EACH)] = ()
    additive: _Values | None = None
    unit_demand: _Values | None = None
    bundle_numbers: tuple[Annotated[Whole, Field(ge=1, le=MAX_BUNDLES)], ...] | None = None

    def __init__(self, /, *unnamed: Any, **keys: Any) -> None:
        is_derived = isinstance(keys.get("endowment"), str) and keys["endowment"] == DERIVED
        super().__init__(*unnamed, **keys | ({"endowment": 0.0} if is_derived else {}))
        if is_derived:
            vars(self)["endowment"] = _derived_endowment(self)  # since the table is frozen
            self.model_fields_set.discard("endowment")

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
        if self.bundle_numbers and len(self.bundle_numbers) != len(bundles_of(self)):
            raise InputError("bundle_numbers: needs one number for each bundle, or can be left out")
        return self

    def plays(self, round: int) -> bool:
        """Whether it is in the market in this round, counted from 1."""
        return self.joins <= round and (self.leaves is None or round < self.leaves)


def _derived_endowment(spec: BidderSpec) -> float:
    values = [bundle.value for bundle in bundles_of(spec)]
    best = math.fsum(values) if spec.additive else max(values)
    money_value = 1.0 if callable(spec.money_value) else spec.money_value or 1.0
    return min(float(f"{2 * best / money_value:.12g}"), MAX_MONEY)


def bundles_of(spec: BidderSpec) -> tuple[Bundle, ...]:
    """Its bundles, or one for each resource in a short valuation."""
    short = spec.additive or spec.unit_demand or {}
    return spec.bundles or tuple(Bundle([name], value) for name, value in short.items())


def with_values_scaled(spec: BidderSpec, factor: float) -> BidderSpec:
    """Each value is multiplied, in the form in which it was written."""
    if spec.bundles:
        return changed(
            spec, bundles=revalued(spec.bundles, [factor * b.value for b in spec.bundles])
        )
    key = "additive" if spec.additive else "unit_demand"
    return changed(spec, **{key: {name: factor * v for name, v in getattr(spec, key).items()}})


def numbers_of(spec: BidderSpec) -> Sequence[int]:
    """The number under which tables show each of `bundles_of`."""
    count = len(spec.bundles or spec.additive or spec.unit_demand or ())
    return spec.bundle_numbers or range(1, count + 1)


def valuation_keys(problem: Problem) -> dict[str, Any]:
    """The keys of a `BidderSpec` that say what this problem's bidder wants."""
    if problem.additive:
        return {"additive": {name: b.value for b in problem.bundles for name in b.resources}}
    return {"bundles": tuple(problem.bundles), "events": problem.events}
