"""A market and how long to run it."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from policies import Gaussian, InputError, Problem, TooLargeError
from policies.errors import unknown
from scenarios.draws import redrawn
from scenarios.fields import RuleField
from scenarios.generator import PaperGenerator, require_total_size
from scenarios.limits import MAX_BIDDERS, MAX_BUNDLES, MAX_RESOURCES, MAX_ROUNDS, MIN_TICK
from scenarios.parts import BidderSpec, Resource
from scenarios.resolution import listed_problem, resolved_keys
from scenarios.settings import changes_for
from scenarios.streams import Stream, stream
from scenarios.validation import Positive, Table, Text, Whole, changed, given


class Scenario(Table):
    """The same keys as a scenario file. Give `bidders` and `resources`, or a `generator`."""

    _later_keys = ("auction",)

    description: Text = ""
    rounds: Annotated[Whole, Field(ge=1, le=MAX_ROUNDS)] = 300
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    tick: Annotated[Positive, Field(ge=MIN_TICK)] | None = None
    ties: Literal["random", "first"] = "random"
    disclosure: Literal["price", "all"] = "price"
    auction: RuleField = "first-price"
    order: Literal["listed", "reversed", "shuffled"] = "listed"
    optimum_seconds: Positive = 20.0
    generator: PaperGenerator | None = None
    resources: Annotated[tuple[Resource, ...], Field(max_length=MAX_RESOURCES)] = ()
    bidders: Annotated[tuple[BidderSpec, ...], Field(max_length=MAX_BIDDERS)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.generator is not None:
            if self.resources or self.bidders:
                raise InputError("a generator draws resources and bidders: give it, or them")
            return self
        if not self.bidders:
            raise InputError("there are no bidders: add [[bidders]] tables, or a [generator]")
        if not self.resources:
            raise InputError("there are no resources: add [[resources]] tables, in auction order")
        if sum(len(bidder.bundles) for bidder in self.bidders) > MAX_BUNDLES:
            raise TooLargeError(f"there are more bundles than the limit of {MAX_BUNDLES:,}")
        require_total_size(sum(len(b.resources) for own in self.bidders for b in own.bundles))
        known = Counter(resource.name for resource in self.resources)
        for kind, names in ("resources", known), ("bidders", Counter(b.name for b in self.bidders)):
            name, count = names.most_common(1)[0]
            if count > 1:
                raise InputError(f"{kind}: duplicate name {name!r}; each needs a name of its own")
        for bidder in self.bidders:
            uses = {f"bundle {i}": b.resources for i, b in enumerate(bidder.bundles, start=1)}
            for place, used in (uses | {"priors": bidder.priors}).items():
                for name in used:
                    if name not in known:
                        cause = unknown("resource", name, known)
                        raise InputError(f"bidder {bidder.name!r}: {place}: {cause}")
        return self

    def vary(self, **settings: Any) -> "Scenario":
        """A copy with some settings changed: top-level keys, or those of every bidder at once."""
        return Scenario(**given(self) | changes_for(dict(self), settings))

    def resolve(self) -> "ResolvedScenario":
        """The same market with nothing left to draw or derive."""
        return ResolvedScenario(**given(self) | resolved_keys(dict(self)))

    def problem(self, bidder: str | None = None) -> tuple[Problem, dict[str, Gaussian]]:
        """A bidder's planning problem and priors, ready for a solver. The first by default."""
        resolved = self.resolve()
        return resolved.problem_at(resolved.seat_of(bidder))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and dict(self) == dict(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


class _Public(NamedTuple):
    """What every seat's problem takes from the resources, worked out once for them all."""

    resources: tuple[Resource, ...]
    names: tuple[str, ...]
    priors: dict[str, Gaussian | None]


class ResolvedScenario(Scenario):
    """A scenario with its bidders listed, its auctions in order, and its tick and priors set.

    A bidder's *seat* is its place in `bidders`, from 0.
    """

    tick: Annotated[Positive, Field(ge=MIN_TICK)]
    order: Literal["listed"] = "listed"
    generator: None = None

    _public: _Public | None = None

    def resolve(self) -> "ResolvedScenario":
        return self

    def seat_of(self, bidder: str | None) -> int:
        """The first seat by default."""
        names = [spec.name for spec in self.bidders]
        if bidder is not None and bidder not in names:
            raise InputError(unknown("bidder", bidder, names))
        return 0 if bidder is None else names.index(bidder)

    def problem_at(
        self, seat: int, round: int | None = None
    ) -> tuple[Problem, dict[str, Gaussian]]:
        """A seat's problem and priors. With a round, values that are redrawn are that round's."""
        spec = self.bidders[seat]
        if self._public is None or self._public.resources is not self.resources:
            by_name = {resource.name: resource.prior for resource in self.resources}
            self._public = _Public(self.resources, tuple(by_name), by_name)
        _, names, public = self._public
        problem = listed_problem(spec, names, self.tick)
        if round is not None and spec.redraw is not None:
            problem = redrawn(problem, spec.redraw, stream(self.seed, Stream.VALUES, seat, round))
        priors = {
            name: spec.priors.get(name, spec.prior or public[name]) for name in problem.useful
        }
        return problem, {name: prior for name, prior in priors.items() if prior is not None}


def with_solvers(spec: ResolvedScenario, solvers: Mapping[str, object]) -> ResolvedScenario:
    """The same market, with the named bidders switched to these solvers."""
    bidders = [changed(b, solver=solvers[b.name]) if b.name in solvers else b for b in spec.bidders]
    return changed(spec, bidders=bidders)
