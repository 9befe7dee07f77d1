"""A market and how long to run it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from agents import Learner
from policies import Gaussian, InputError, Problem
from policies.display import Shown
from policies.errors import at_place, unknown
from policies.problem.traits import DEFAULT_AUCTION, Trait
from scenarios.resolving.draws import redrawn, typical
from scenarios.resolving.resolution import Terms, listed_problem, resolved_keys
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.checks import check_market
from scenarios.schema.fields import (
    LearnerArgument,
    RuleField,
    learner_label,
    planned_as,
    plans,
    traits_of,
)
from scenarios.schema.generator import PaperGenerator, bidder_names, resource_names
from scenarios.schema.limits import MAX_BIDDERS, MAX_RESOURCES, MAX_ROUNDS, MIN_TICK
from scenarios.schema.order import OrderField, lots_in_order
from scenarios.schema.parts import BidderSpec, Resource
from scenarios.schema.rotation import kinds_in
from scenarios.schema.settings import changes_for, naming_learner
from scenarios.schema.shorthand import Units, lots_by_resource
from scenarios.schema.validation import DERIVED, Positive, Section, Text, Whole, changed, given

_FINAL_ROUNDS = 50


class Scenario(Shown, Section):
    """A market and how long to run it, with the same keys as a scenario file.

    Give `bidders` and `resources`, or a `generator`. A scenario cannot be changed: `vary` makes
    a copy.

    Args:
        description: A line about it, which is only shown.
        rounds: How many times every resource is sold.
        seed: Fixes every random draw.
        tick: The step between legal bids, in money. By default it is derived from the values.
        ties: Who wins a tie: a "random" bidder, or the "first" listed.
        disclosure: What bidders are shown after an auction: the "price", "all" the bids, or all
            the bids "named", each with its bidder.
        auction: "first-price" (or "dutch"), "second-price" (or "english"), "simultaneous", or an
            `AuctionRule`.
        resale: Whether what a winner cannot use is sold again at the end of the round.
        order: Of the auctions: as "listed", "reversed", "shuffled" once by the seed, or a list
            that names each resource once.
        rotation: The entry, from 0, that the first seat takes in a list of solvers or learners.
        final_rounds: How many of the last rounds the summary describes. By default 50, or the
            last half if that is fewer.
        efficiency_target: The efficiency that `rounds_to_target` waits for, from 0 to 1.
        exploitability_samples: In how many rounds exploitability is measured; 0 for none.
        optimum_seconds: The time limit for finding the best allocation.
        generator: Draws the resources and bidders, in place of listing them.
        resources: What is sold, in the order of the auctions.
        bidders: Who bids.
        learner: For every bidder that names none. It is handed to them, and is no attribute.

    Raises:
        InputError: For a key or value that is not allowed. It names the place and the cause.

    Example:
        >>> import seqauction
        >>> pair = seqauction.BidderSpec("b", count=2, endowment=10, additive={"truck": 8})
        >>> market = seqauction.Scenario(resources=[seqauction.Resource("truck")], bidders=[pair])
        >>> [bidder.name for bidder in market.resolve().bidders]
        ['b 1', 'b 2']
    """

    _view: ClassVar[str] = "scenario"
    later_keys = ("auction", "resale", "rotation", "efficiency_target")
    _name: str = ""

    description: Text = ""
    rounds: Annotated[Whole, Field(ge=1, le=MAX_ROUNDS)] = 300
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    tick: Annotated[Positive, Field(ge=MIN_TICK)] | None = None
    ties: Literal["random", "first"] = "random"
    disclosure: Literal["price", "all", "named"] = "price"
    auction: RuleField = DEFAULT_AUCTION
    resale: Annotated[bool, Field(strict=True)] = False
    order: OrderField = "listed"
    rotation: Annotated[Whole, Field(ge=0)] = 0
    final_rounds: Annotated[Whole, Field(ge=1)] | None = None
    efficiency_target: Annotated[Positive, Field(le=1)] = 0.95
    exploitability_samples: Annotated[Whole, Field(ge=0, le=1_000_000)] | None = None
    optimum_seconds: Positive = 20.0
    generator: PaperGenerator | None = None
    resources: Annotated[tuple[Resource, ...], Field(max_length=MAX_RESOURCES)] = ()
    bidders: Annotated[tuple[BidderSpec, ...], Field(max_length=MAX_BIDDERS)] = ()

    def __init__(self, /, *, learner: LearnerArgument | None = None, **keys: Any) -> None:
        if learner is not None:
            keys |= naming_learner(dict(Scenario(**keys)), learner)
        super().__init__(**keys)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.resale and Trait.SEQUENTIAL not in traits_of(self.auction):
            raise InputError("resale: follows sequential auctions only, not a simultaneous sale")
        if self.resale and any(bidder.events for bidder in self.bidders):
            raise InputError("resale: does not go with events, since bidders cannot plan for both")
        if self.generator is None:
            check_market(self.resources, self.bidders)
        elif self.resources or self.bidders:
            raise InputError("a generator draws resources and bidders: give it, or them")
        if not isinstance(self.order, str):
            with at_place("order"):
                lots_in_order(self.order, lots_for_sale(self))
        return self

    @property
    def name(self) -> str:
        """Of the file or bundled scenario that it began as. It is only ever shown."""
        return self._name

    def named(self, name: str) -> Self:
        """A copy with this name."""
        copy: Self = self.model_copy()
        copy._name = name
        return copy

    def vary(self, **settings: Any) -> "Scenario":
        """A copy with some settings changed.

        Args:
            **settings: Top-level keys such as `rounds`; keys of every bidder or resource at once,
                such as `solver` or `reserve`; the number of `bidders`, or of a generator's
                `resources`; "learner.SETTING" or "generator.KEY"; "RESOURCE.reserve"; and for one
                bidder, "BIDDER.solver", or likewise its `learner`, `endowment`, `money_value` or
                `value_scale`, which multiplies its values.

        Example:
            >>> import seqauction
            >>> seqauction.load("paper").vary(rounds=20, bidders=3).generator.bidders
            3
            >>> dear = seqauction.load("paper").vary(**{"r1.reserve": 2})
            >>> [resource.reserve for resource in dear.resolve().resources[:3]]
            [0.0, 2.0, 0.0]
        """
        keys = given(self) | changes_for(dict(self), settings)
        return Scenario(**keys).named(self.name)

    def resolve(self) -> "ResolvedScenario":
        """The same market with nothing left to draw or derive."""
        keys = given(self) | resolved_keys(dict(self))
        return ResolvedScenario(**keys).named(self.name)

    def problem(self, bidder: str | None = None) -> tuple[Problem, dict[str, Gaussian]]:
        """A bidder's planning problem and priors, ready for a solver.

        Args:
            bidder: Its name. The first bidder by default.

        Returns:
            The problem, with values that are redrawn at their mean, and a prior for each resource
            that the bidder can use.

        Example:
            >>> import seqauction
            >>> problem, priors = seqauction.load("paper").problem("b1")
            >>> problem.endowment
            30.0
        """
        resolved = self.resolve()
        seat = resolved.seat_of(bidder)
        listed, priors = resolved.problem_at(seat)
        return typical(listed, resolved.bidders[seat].redraw), priors

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and dict(self) == dict(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __str__(self) -> str:
        return repr(self)


class _Public(NamedTuple):
    """What every seat's problem takes from the resources, worked out once for them all."""

    resources: tuple[Resource, ...]
    terms: Terms
    priors: dict[str, Gaussian | None]


class ResolvedScenario(Scenario):
    """A scenario with its bidders listed, its auctions in order, and its tick and priors set.

    `Scenario.resolve` makes one. A bidder's *seat* is its place in `bidders`, from 0.

    Example:
        >>> import seqauction
        >>> seqauction.load("paper").resolve().seat_of("b2")
        2
    """

    tick: Annotated[Positive, Field(ge=MIN_TICK)]
    order: Literal["listed"] = "listed"
    generator: None = None

    _public: _Public | None = None

    def resolve(self) -> "ResolvedScenario":
        return self

    def seat_of(self, bidder: str | None) -> int:
        """The seat of the bidder with this name. For None, the first seat."""
        names = [spec.name for spec in self.bidders]
        if bidder is not None and bidder not in names:
            raise InputError(unknown("bidder", bidder, names))
        return 0 if bidder is None else names.index(bidder)

    def problem_at(
        self, seat: int, round: int | None = None
    ) -> tuple[Problem, dict[str, Gaussian]]:
        """A seat's problem and priors. With a round, values that are redrawn are that round's."""
        spec = self.bidders[seat]
        public = self._public_terms()
        problem = listed_problem(spec, public.terms, self.tick)
        if round is not None and spec.redraw is not None:
            problem = redrawn(problem, spec.redraw, stream(self.seed, Stream.VALUES, seat, round))
        priors = {}
        for name in problem.useful:
            prior = spec.priors.get(name) or spec.prior or public.priors[name]
            if prior is not None:
                priors[name] = prior
        return problem, priors

    def _public_terms(self) -> _Public:
        # A copy made by `model_copy` keeps `_public`, though it may have other resources.
        if self._public is None or self._public.resources is not self.resources:
            priors = {resource.name: resource.prior for resource in self.resources}
            terms = Terms(
                resources=tuple(priors),
                auction=planned_as(self.auction),
                reserves={each.name: each.reserve for each in self.resources if each.reserve},
            )
            self._public = _Public(resources=self.resources, terms=terms, priors=priors)
        return self._public


def lots_for_sale(scenario: Scenario) -> Units:
    if scenario.generator is not None:
        return {name: [name] for name in resource_names(scenario.generator)}
    return lots_by_resource(scenario.resources)


def final_window(scenario: Scenario, played: int) -> int:
    """The scenario's `final_rounds`; by default the last 50, or the last half if that is fewer."""
    wanted = scenario.final_rounds or min(_FINAL_ROUNDS, played // 2)
    return max(min(wanted, played), 1)


def holders(scenario: Scenario) -> Sequence[BidderSpec | PaperGenerator]:
    """The parts that say how bidders play."""
    return [scenario.generator] if scenario.generator else scenario.bidders


def learners_at_work(spec: ResolvedScenario) -> list[Learner]:
    """One for each bidder who plans."""
    return [bidder.learner for bidder in spec.bidders if plans(bidder.solver)]


def learners_in(scenario: Scenario) -> list[str]:
    """The labels of the learners that are used. A scripted bidder uses none."""
    labels: list[str] = []
    for solvers, learners in _ways_to_play(scenario):
        if any(plans(solver) for solver in kinds_in(solvers)):
            labels.extend(learner_label(learner) for learner in kinds_in(learners))
    return list(dict.fromkeys(labels))


def _ways_to_play(scenario: Scenario) -> list[tuple[Any, Any]]:
    """Each bidder's solver and learner, either of which may be a list."""
    drawn = scenario.generator
    if drawn is None:
        return [(bidder.solver, bidder.learner) for bidder in scenario.bidders]
    solvers, learners = drawn.solvers or {}, drawn.learners or {}
    names = bidder_names(drawn) if solvers or learners else [""]  # one stands for them all
    return [(solvers.get(name, drawn.solver), learners.get(name, drawn.learner)) for name in names]


def money_values_in(scenario: Scenario) -> list[float | None]:
    """The distinct values of a unit of money, with None for any that is a curve."""
    values = [holder.money_value for holder in holders(scenario)]
    if scenario.generator is not None:
        values += (scenario.generator.money_values or {}).values()
    return list(dict.fromkeys(None if callable(value) else value for value in values))


def left_open(scenario: Scenario) -> dict[str, list[int]]:
    """Where the user left a key to its default, which `to_data` does not tell from a choice."""

    def seats_without(key: str, parts: Sequence[Section]) -> list[int]:
        return [seat for seat, part in enumerate(parts) if key not in part.model_fields_set]

    return {
        "derived_endowments": seats_without("endowment", scenario.bidders),
        "unnamed_learners": seats_without("learner", holders(scenario)),
    }


def reopen(data: dict[str, Any], seats: Mapping[str, Any]) -> None:
    """Leave those keys to their defaults again, in the scenario's data. `seats` are `left_open`."""
    parts = [data["generator"]] if "generator" in data else data["bidders"]
    for seat in seats.get("derived_endowments", ()):
        parts[seat]["endowment"] = DERIVED
    for seat in seats.get("unnamed_learners", ()):
        del parts[seat]["learner"]


def has_draws(spec: ResolvedScenario) -> bool:
    """Whether values or events are drawn afresh each round."""
    return any(bidder.redraw or bidder.events for bidder in spec.bidders)


def resolved_as_formerly(scenario: Scenario, spec: ResolvedScenario) -> Iterator[ResolvedScenario]:
    """The ways in which earlier releases resolved it, where they differ from `spec`."""
    if any(bidder.bundle_numbers for bidder in spec.bidders):  # before format 4
        yield without_bundle_numbers(spec)
    if any(bidder.redraw for bidder in scenario.bidders):  # format 1 derived without regard to it
        yield ResolvedScenario(**given(scenario) | resolved_keys(dict(scenario), heed_draws=False))


def without_bundle_numbers(spec: ResolvedScenario) -> ResolvedScenario:
    return changed(spec, bidders=[changed(each, bundle_numbers=None) for each in spec.bidders])


def with_solvers(spec: ResolvedScenario, solvers: Mapping[str, object]) -> ResolvedScenario:
    """The same market, with the named bidders switched to these solvers."""
    bidders = [changed(b, solver=solvers[b.name]) if b.name in solvers else b for b in spec.bidders]
    return changed(spec, bidders=bidders)


# The names of all that a scenario sets.
_KEYS = {*Scenario.model_fields, *BidderSpec.model_fields, *Resource.model_fields}
SETTINGS = frozenset(_KEYS - {"name", "description"})  # those two are only labels
