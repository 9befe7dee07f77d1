"""What resources are worth to a bidder."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from policies.errors import InputError


@dataclass(frozen=True, slots=True)
class Bundle:
    """Resources that are worth something together.

    Args:
        resources: Their names. In a scenario, a resource with several `units` may be named more
            than once, for so many of its lots.
        value: In utility, and not negative.
        needs: The names of the events that must happen for the bundle to be of use.

    Example:
        >>> import seqauction
        >>> seqauction.Bundle(["truck", "fuel"], 20)
        Bundle(resources=('truck', 'fuel'), value=20.0)
    """

    resources: Collection[str]
    value: float
    needs: Collection[str] = ()

    def __post_init__(self) -> None:
        if isinstance(self.resources, str):
            raise InputError(f"a bundle takes a list of resources: [{self.resources!r}]")
        if type(self.resources) is not tuple:
            # A set's order changes between processes, and would change the tables with it.
            ordered = isinstance(self.resources, list | tuple)
            resources = tuple(self.resources if ordered else sorted(self.resources))
            object.__setattr__(self, "resources", resources)
        if not self.resources:
            raise InputError("a bundle cannot be empty: name at least one resource")
        if not 0 <= self.value < math.inf:
            raise InputError(f"a bundle's value must be finite and not negative, got {self.value}")
        object.__setattr__(self, "value", float(self.value))
        if isinstance(self.needs, str):
            raise InputError(f"a bundle needs a list of events: [{self.needs!r}]")
        if type(self.needs) is not tuple or len(self.needs) > 1:
            object.__setattr__(self, "needs", tuple(sorted(set(self.needs))))

    def __repr__(self) -> str:
        needs = f", needs={self.needs}" if self.needs else ""
        return f"Bundle(resources={self.resources}, value={self.value}{needs})"


@dataclass(frozen=True, slots=True)
class Event:
    """Something that may happen to a bidder during a round, and that bundles can need.

    Args:
        name: One that no resource has.
        chance: From 0 to 1, afresh in each round.
        after: The resource after whose auction the bidder learns whether it happened.

    Example:
        >>> import seqauction
        >>> permit = seqauction.Event("permit", chance=0.5, after="truck")
        >>> delivery = seqauction.Bundle(["truck", "fuel"], 20, needs=[permit.name])
    """

    name: str
    chance: float
    after: str

    def __post_init__(self) -> None:
        if not 0 <= self.chance <= 1:
            raise InputError(f"an event's chance must be from 0 to 1, got {self.chance}")


def revalued(bundles: Iterable[Bundle], values: Iterable[float]) -> tuple[Bundle, ...]:
    """The same bundles at other values."""
    pairs = zip(bundles, values, strict=True)
    return tuple([Bundle(bundle.resources, value, bundle.needs) for bundle, value in pairs])


def best_bundle(bundles: Iterable[Bundle], holdings: Iterable[str]) -> Bundle | None:
    """The bundle that the holdings are used for: the most valuable, then the first listed.

    The holdings include the events that happened.
    """
    held = set(holdings)
    best, best_value = None, 0.0
    for bundle in bundles:
        value = bundle.value
        if (
            value > best_value
            and held.issuperset(bundle.resources)
            and (not bundle.needs or held.issuperset(bundle.needs))
        ):
            best, best_value = bundle, value
    return best
