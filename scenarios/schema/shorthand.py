"""Spelling out `units`, `count` and `unit_demand`."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, combinations, product
from typing import Any

from policies import Bundle, Gaussian, InputError, TooLargeError
from policies.errors import at_place
from scenarios.schema.limits import MAX_BUNDLES_EACH, MAX_TOTAL_BUNDLE_SIZE
from scenarios.schema.parts import BidderSpec, EventSpec, Resource, bundles_of, numbers_of
from scenarios.schema.validation import changed

Units = Mapping[str, Sequence[str]]


def numbered(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name} {number}" for number in range(1, count + 1)]


def lots_by_resource(resources: Iterable[Resource]) -> Units:
    return {each.name: numbered(each.name, each.units) for each in resources}


def units_of(resources: Iterable[Resource]) -> Units:
    """The names of the lots of each resource that has several."""
    return {each.name: numbered(each.name, each.units) for each in resources if each.units > 1}


def each_lot(resources: Iterable[Resource]) -> Iterator[Resource]:
    for resource in resources:
        if resource.units == 1 and resource.reserves is None:
            yield resource
            continue
        for name in numbered(resource.name, resource.units):
            reserve = (resource.reserves or {}).get(name, resource.reserve)
            yield changed(resource, name=name, units=1, reserve=reserve, reserves=None)


def each_bidder(bidders: Iterable[BidderSpec]) -> Iterator[BidderSpec]:
    for bidder in bidders:
        for name in numbered(bidder.name, bidder.count):
            yield bidder if bidder.count == 1 else changed(bidder, name=name, count=1)


def spelled_out(bidder: BidderSpec, units: Units) -> BidderSpec:
    """The bidder with its values as bundles or a sum, and with lots in place of their resource."""
    if not units and bidder.unit_demand is None:
        return bidder
    with at_place(f"bidder {bidder.name!r}"):
        listed = bundles_of(bidder)
        _check_size(bidder, listed, units)
        choices = [list(_choices(bundle, units)) for bundle in listed]
        bundles = tuple(chain.from_iterable(choices))
        keys: dict[str, Any] = {
            "priors": _priors_by_lot(bidder.priors, units),
            "events": [_after_last_lot(event, units) for event in bidder.events],
        }
        if bidder.additive is None:
            keys |= {"bundles": bundles, "unit_demand": None}
        else:
            keys["additive"] = _values_by_lot(bundles)
        if len(bundles) > len(listed):
            # All the ways to make up one listed bundle from lots share its number, and its draw.
            keys["bundle_numbers"] = _for_each_way(numbers_of(bidder), choices)
            redraw = bidder.redraw
            if redraw and (redraw.independent or redraw.groups):
                groups = _for_each_way(redraw.groups or range(1, len(listed) + 1), choices)
                keys["redraw"] = changed(redraw, groups=groups)
        return changed(bidder, **keys)


def _priors_by_lot(priors: Mapping[str, Gaussian], units: Units) -> dict[str, Gaussian]:
    """A lot's own prior comes before its resource's."""
    by_lot = {}
    for name, prior in priors.items():
        for lot in units.get(name, [name]):
            by_lot[lot] = priors.get(lot, prior)
    return by_lot


def _after_last_lot(event: EventSpec, units: Units) -> EventSpec:
    lots = units.get(event.after, [event.after])
    return changed(event, after=lots[-1])


def _values_by_lot(bundles: Sequence[Bundle]) -> dict[str, float]:
    values = {lot: bundle.value for bundle in bundles for lot in bundle.resources}
    if len(values) < len(bundles):
        raise InputError("additive: names a resource and also one of its lots")
    return values


def _for_each_way(numbers: Sequence[int], choices: Sequence[Sequence[Bundle]]) -> list[int]:
    return [number for number, ways in zip(numbers, choices, strict=True) for _ in ways]


def _choices(bundle: Bundle, units: Units) -> Iterator[Bundle]:
    """A resource in a bundle stands for any one of its lots, and named twice for any two."""
    wanted = Counter(bundle.resources)
    ways = [combinations(_free(name, wanted, units), count) for name, count in wanted.items()]
    for choice in product(*ways):
        yield Bundle(list(chain.from_iterable(choice)), bundle.value, bundle.needs)


def _free(name: str, wanted: Mapping[str, int], units: Units) -> list[str]:
    """The resource's lots that the bundle does not also ask for by name."""
    return [lot for lot in units[name] if lot not in wanted] if name in units else [name]


def _check_size(bidder: BidderSpec, listed: Sequence[Bundle], units: Units) -> None:
    count = size = 0
    for number, bundle in enumerate(listed, start=1):
        wanted = Counter(bundle.resources)
        ways = math.prod(math.comb(len(_free(n, wanted, units)), k) for n, k in wanted.items())
        if ways == 0:
            raise InputError(f"bundle {number}: asks for more lots of a resource than there are")
        count += ways
        size += ways * len(bundle.resources)
    too_many = count > MAX_BUNDLES_EACH and not bidder.additive
    if too_many or size * bidder.count > MAX_TOTAL_BUNDLE_SIZE:
        raise TooLargeError(
            f"its bundles can be made up from the lots in {count:,} ways, which is past the "
            f"limit of {MAX_BUNDLES_EACH:,} or too large; use fewer units, or additive values"
        )
