"""A market and how long to run it."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from policies import Gaussian, InputError, Problem, TooLargeError
from policies.errors import at_place, unknown
from scenarios.defaults import default_prior, default_tick
from scenarios.generator import PaperGenerator
from scenarios.limits import MAX_BIDDERS, MAX_BUNDLES, MAX_RESOURCES, MAX_ROUNDS, MIN_TICK
from scenarios.parts import BidderSpec, Resource
from scenarios.settings import changes_for
from scenarios.streams import Stream, stream
from scenarios.validation import Positive, Table, Text, Whole


class Scenario(Table):
    """The same keys as a scenario file. Give `bidders` and `resources`, or a `generator`."""

    description: Text = ""
    rounds: Annotated[Whole, Field(ge=1, le=MAX_ROUNDS)] = 300
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    tick: Annotated[Positive, Field(ge=MIN_TICK)] | None = None
    ties: Literal["random", "first"] = "random"
    disclosure: Literal["price", "all"] = "price"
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
        return self._changed(**changes_for(dict(self), settings))

    def resolve(self) -> "Scenario":
        """The same market with nothing left to draw or derive."""
        resources, bidders = list(self.resources), list(self.bidders)
        if self.generator is not None:
            resources, bidders = self.generator._draw(self.seed)
        if self.order == "reversed":
            resources.reverse()
        elif self.order == "shuffled":
            shuffle = stream(self.seed, Stream.ORDER).permutation(len(resources))
            resources = [resources[index] for index in shuffle]
        names = tuple(resource.name for resource in resources)
        tick = self.tick or default_tick([_problem(b, names, b.endowment or 1) for b in bidders])
        public = {resource.name for resource in resources if resource.prior is not None}
        bidders = [
            _with_priors(bidder, _problem(bidder, names, tick), public) for bidder in bidders
        ]
        return self._changed(
            generator=None, order="listed", tick=tick, resources=resources, bidders=bidders
        )

    def problem(self, bidder: str | None = None) -> tuple[Problem, dict[str, Gaussian]]:
        """A bidder's planning problem and priors, ready for a solver. The first by default."""
        resolved = self.resolve()
        return resolved._problem_at(resolved._seat_of(bidder))

    # The rest is for resolved scenarios.

    def _seat_of(self, bidder: str | None) -> int:
        names = [spec.name for spec in self.bidders]
        if bidder is not None and bidder not in names:
            raise InputError(unknown("bidder", bidder, names))
        return 0 if bidder is None else names.index(bidder)

    def _problem_at(
        self, seat: int, round: int | None = None
    ) -> tuple[Problem, dict[str, Gaussian]]:
        """With a round, values that are redrawn are that round's."""
        spec = self.bidders[seat]
        if round is not None and spec.redraw is not None:
            drawn = spec.redraw._draw(spec.bundles, stream(self.seed, Stream.VALUES, seat, round))
            spec = spec.model_copy(update={"bundles": drawn})
        public = {resource.name: resource.prior for resource in self.resources}
        problem = _problem(spec, tuple(public), self.tick or 1.0)
        priors = {
            name: spec.priors.get(name, spec.prior or public[name]) for name in problem.useful
        }
        return problem, {name: prior for name, prior in priors.items() if prior is not None}

    def _with_solvers(self, solvers: Mapping[str, object]) -> "Scenario":
        """The same market, with the named bidders switched to these solvers."""
        bidders = [
            b._changed(solver=solvers[b.name]) if b.name in solvers else b for b in self.bidders
        ]
        return self._changed(bidders=bidders)

    def _to_data(self) -> dict[str, Any]:
        """Plain data that `Scenario(**data)` reads back."""
        return self.model_dump(mode="json", exclude_none=True)


def _problem(spec: BidderSpec, resources: tuple[str, ...], tick: float) -> Problem:
    with at_place(f"bidder {spec.name!r}"):
        return Problem(resources, spec.bundles, spec.endowment, tick, spec.money_value)


def _with_priors(spec: BidderSpec, problem: Problem, public: set[str]) -> BidderSpec:
    if spec.prior is not None:
        return spec
    missing = [name for name in problem.useful if name not in public and name not in spec.priors]
    if not missing:
        return spec
    if public.isdisjoint(problem.useful):
        return spec.model_copy(update={"prior": default_prior(problem)})
    priors = spec.priors | dict.fromkeys(missing, default_prior(problem))
    return spec.model_copy(update={"priors": priors})
