"""What resources are worth to a bidder."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from policies.errors import InputError


@dataclass(frozen=True, slots=True)
class Bundle:
    """Resources that are worth `value` together, provided that the events it `needs` happen."""

    resources: Collection[str]
    value: float
    needs: Collection[str] = ()

    def __post_init__(self) -> None:
        if isinstance(self.resources, str):
            raise InputError(f"a bundle takes a list of resources: [{self.resources!r}]")
        # A set's order changes between processes, and would change the tables with it.
        ordered = isinstance(self.resources, list | tuple)
        resources = tuple(self.resources if ordered else sorted(self.resources))
        if not resources:
            raise InputError("a bundle cannot be empty: name at least one resource")
        if len(set(resources)) < len(resources):
            twice = next(name for name in resources if resources.count(name) > 1)
            raise InputError(f"the bundle names {twice!r} twice")
        if not 0 <= self.value < math.inf:
            raise InputError(f"a bundle's value must be finite and not negative, got {self.value}")
        object.__setattr__(self, "resources", resources)
        object.__setattr__(self, "value", float(self.value))
        if isinstance(self.needs, str):
            raise InputError(f"a bundle needs a list of events: [{self.needs!r}]")
        object.__setattr__(self, "needs", tuple(sorted(set(self.needs))))

    def __repr__(self) -> str:
        needs = f", needs={self.needs}" if self.needs else ""
        return f"Bundle(resources={self.resources}, value={self.value}{needs})"


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happens with this `chance`, as the bidder learns `after` an auction."""

    name: str
    chance: float
    after: str

    def __post_init__(self) -> None:
        if not 0 <= self.chance <= 1:
            raise InputError(f"an event's chance must be from 0 to 1, got {self.chance}")


def revalued(bundles: Iterable[Bundle], values: Iterable[float]) -> tuple[Bundle, ...]:
    """The same bundles at other values, without checking their resources again."""
    copies = []
    for bundle, value in zip(bundles, values, strict=True):
        if not 0 <= value < math.inf:
            raise InputError(f"a bundle's value must be finite and not negative, got {value}")
        copies.append(copy := object.__new__(Bundle))
        object.__setattr__(copy, "resources", bundle.resources)
        object.__setattr__(copy, "value", float(value))
        object.__setattr__(copy, "needs", bundle.needs)
    return tuple(copies)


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
