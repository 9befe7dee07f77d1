"""Checks on a scenario's resources and bidders together."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from policies import Bundle, InputError, TooLargeError
from policies.errors import at_place, unknown
from scenarios.schema.generator import require_total_size
from scenarios.schema.limits import MAX_BIDDERS, MAX_BUNDLES, MAX_RESOURCES
from scenarios.schema.parts import BidderSpec, Resource, bundles_of
from scenarios.schema.shorthand import numbered
from scenarios.schema.validation import require_known


def check_market(resources: Sequence[Resource], bidders: Sequence[BidderSpec]) -> None:
    if not bidders:
        raise InputError("there are no bidders: add [[bidders]] tables, or a [generator]")
    if not resources:
        raise InputError("there are no resources: add [[resources]] tables, in auction order")
    _check_sizes(resources, bidders)
    units = {resource.name: resource.units for resource in resources}
    lots = [lot for each in resources if each.units > 1 for lot in numbered(each.name, each.units)]
    seats = [name for bidder in bidders for name in numbered(bidder.name, bidder.count)]
    _require_distinct("resources", [resource.name for resource in resources] + lots)
    _require_distinct("bidders", seats)
    for resource in resources:
        if resource.reserves:
            own_lots = numbered(resource.name, resource.units)
            with at_place(f"resource {resource.name!r}"):
                require_known("reserves", "lot", resource.reserves, own_lots)
    units |= dict.fromkeys(lots, 1)
    for bidder in bidders:
        with at_place(f"bidder {bidder.name!r}"):
            _check_names(bidder, units)


def _require_distinct(kind: str, names: Sequence[str]) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"{kind}: duplicate name {name!r}; each needs a name of its own")


def _check_sizes(resources: Sequence[Resource], bidders: Sequence[BidderSpec]) -> None:
    listed = [(bidder.count, bundles_of(bidder)) for bidder in bidders]
    sizes = {
        "lots": (sum(resource.units for resource in resources), MAX_RESOURCES),
        "bidders": (sum(bidder.count for bidder in bidders), MAX_BIDDERS),
        "bundles": (sum(count * len(own) for count, own in listed), MAX_BUNDLES),
    }
    for kind, (size, limit) in sizes.items():
        if size > limit:
            raise TooLargeError(f"there are more {kind} than the limit of {limit:,}")
    require_total_size(sum(count * len(b.resources) for count, own in listed for b in own))


def _check_names(bidder: BidderSpec, units: Mapping[str, int]) -> None:
    events = [event.name for event in bidder.events]
    for number, bundle in enumerate(bidder.bundles, start=1):
        if fault := _fault_in(bundle, units, events):
            raise InputError(f"bundle {number}: {fault}")
    uses: dict[str, Collection[str]] = {
        "additive": bidder.additive or (),
        "unit_demand": bidder.unit_demand or (),
        "priors": bidder.priors,
        "events: after": [event.after for event in bidder.events],
    }
    for place, names in uses.items():
        require_known(place, "resource", names, units)


def _fault_in(bundle: Bundle, units: Mapping[str, int], events: Collection[str]) -> str | None:
    for name in bundle.resources:
        if name not in units:
            return unknown("resource", name, units)
    if len(set(bundle.resources)) < len(bundle.resources):
        for name, count in Counter(bundle.resources).items():
            if count > units[name]:
                times = "twice" if count == 2 else f"{count} times"
                return f"the bundle names {name!r} {times}, and it has units = {units[name]}"
    for name in bundle.needs:
        if name not in events:
            return unknown("event", name, events)
    return None
