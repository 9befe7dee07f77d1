"""What resources are worth to a bidder."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from policies.errors import InputError


@dataclass(frozen=True, slots=True)
class Bundle:
    """Resources that are worth `value` together."""

    resources: Collection[str]
    value: float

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


def best_bundle(bundles: Iterable[Bundle], holdings: Iterable[str]) -> Bundle | None:
    """The bundle that the holdings are used for: the most valuable, then the first listed."""
    held = set(holdings)
    best, best_value = None, 0.0
    for bundle in bundles:
        if bundle.value > best_value and held.issuperset(bundle.resources):
            best, best_value = bundle, bundle.value
    return best
