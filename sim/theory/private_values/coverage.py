"""Which markets the solver covers: a scenario is read as a `LotSale`, or refused with the cause."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

import numpy as np

from policies import InputError, TooLargeError
from policies.errors import at_place
from policies.problem.money import Purse
from policies.problem.traits import Trait
from scenarios import BidderSpec, ResolvedScenario, Scenario
from scenarios.schema.fields import traits_of
from scenarios.schema.parts import Redraw, bundles_of
from sim.theory.private_values.curves import Curves
from sim.theory.private_values.sale import Costs, Kind, LotSale, NormalValues, UniformValues, Values

MAX_LOTS = 12
MAX_BIDDERS = 100
MAX_KINDS = 6
MAX_LOTS_FOR_UNLIKE = 4

_SOLVER = "the equilibrium with private values"

_KNOWN_TRAITS = (Trait.SEQUENTIAL, Trait.PAYS_OWN_BID, Trait.PAYS_RIVAL_BID)
_COST_POINTS = 4097
_RARE = 1e-4  # a share of draws in which a budget may bind, as it must in a normal's far tail
_SLACK = 1.001  # for the solver's own error, where the top bid is the whole endowment


class _Tastes(NamedTuple):
    """All that the equilibrium takes from a bidder."""

    values: Values
    endowment: float
    money_value: float | Callable[[float], float]


def lot_sale(scenario: Scenario) -> LotSale:
    """Raises an `InputError` that says why, if the scenario is not such a sale."""
    traits = traits_of(scenario.auction)
    traits.require_among(_KNOWN_TRAITS, _SOLVER)
    if scenario.resale:
        _refuse("a resale")
    _check_size(scenario)
    spec = scenario.resolve()
    reserve = _common_reserve(spec)
    lots = tuple(resource.name for resource in spec.resources)
    kinds = _kinds(spec, lots, reserve)
    return LotSale(lots, reserve, pays_own_bid=Trait.PAYS_OWN_BID in traits, kinds=kinds)


def require_budgets_slack(kind: Kind, by_stage: Sequence[Curves]) -> None:
    """An equilibrium found without budgets stands with them, if all its bids are within them."""
    if not kind.ever_bids:
        return
    high_value = kind.values.quantile(1 - _RARE)
    most = max(curves.at(high_value, curves.prices_before).max() for curves in by_stage)
    if most > kind.endowment * _SLACK:
        _refuse(
            f"a budget that binds: the bidder would bid up to {most:.4g}, and its endowment is "
            f"{kind.endowment:g}; raise the endowment"
        )


def _refuse(what: str) -> NoReturn:
    raise InputError(f"{_SOLVER} does not cover {what}")


def _check_size(scenario: Scenario) -> None:
    """Before the scenario is resolved, which takes long for a large one."""
    if scenario.generator is None:
        lots = sum(resource.units for resource in scenario.resources)
        bidders = sum(bidder.count for bidder in scenario.bidders)
    else:
        lots, bidders = scenario.generator.resources, scenario.generator.bidders
    _require_at_most(MAX_LOTS, lots, "lots")
    _require_at_most(MAX_BIDDERS, bidders, "bidders")


def _require_at_most(limit: int, count: int, things: str) -> None:
    if count > limit:
        raise TooLargeError(f"{_SOLVER} covers at most {limit} {things}, and here are {count:,}")


def _common_reserve(spec: ResolvedScenario) -> float:
    first = spec.resources[0]
    for resource in spec.resources:
        if resource.reserve != first.reserve:
            _refuse(f"lots with different reserves, such as {first.name!r} and {resource.name!r}")
    return first.reserve


def _kinds(spec: ResolvedScenario, lots: tuple[str, ...], reserve: float) -> tuple[Kind, ...]:
    groups: list[dict[str, _Tastes]] = []  # each by name
    for bidder in spec.bidders:
        with at_place(f"bidder {bidder.name!r}"):
            tastes = _tastes(bidder, lots)
        for group in groups:
            if _are_alike(tastes, next(iter(group.values())), reserve):
                group[bidder.name] = tastes
                break
        else:
            groups.append({bidder.name: tastes})
    _require_at_most(MAX_KINDS, len(groups), "kinds of bidder")
    if len(groups) > 1:
        _require_at_most(MAX_LOTS_FOR_UNLIKE, len(lots), "lots where bidders are unlike")
    return tuple(_kind(group, reserve, spec.tick) for group in groups)


def _are_alike(one: _Tastes, other: _Tastes, reserve: float) -> bool:
    """Where money is linear, a budget that does not bind makes no difference."""
    if one.values != other.values or one.money_value != other.money_value:
        return False
    if callable(one.money_value):
        return one.endowment == other.endowment
    return (one.endowment < reserve) == (other.endowment < reserve)


def _kind(group: dict[str, _Tastes], reserve: float, tick: float) -> Kind:
    name = min(group, key=lambda each: group[each].endowment)
    poorest = group[name]
    with at_place(f"bidder {name!r}"):
        costs = _costs(poorest, reserve, tick)
    return Kind(
        names=tuple(group),
        values=poorest.values,
        costs=costs,
        poorest=name,
        endowment=poorest.endowment,
        least_value=float(costs.of(reserve)) if reserve <= poorest.endowment else math.inf,
    )


def _tastes(bidder: BidderSpec, lots: tuple[str, ...]) -> _Tastes:
    if bidder.redraw is None:
        _refuse("values that stay as listed: give the bidder a `redraw`")
    if bidder.endowment == 0:
        _refuse("a bidder with no money")
    if bidder.events:
        _refuse("events")
    if bidder.joins > 1 or bidder.leaves is not None:
        _refuse("bidders who join or leave")
    values = _values(_listed_value(bidder, lots), bidder.redraw)
    if _separate_draws(bidder.redraw, len(bundles_of(bidder))) > 1:
        _refuse("a separate draw for each lot")
    if values.high <= values.low:
        _refuse("a value that is the same in every draw")
    return _Tastes(values, bidder.endowment, bidder.money_value)


def _listed_value(bidder: BidderSpec, lots: tuple[str, ...]) -> float:
    """What any one lot is worth to the bidder, before the draw."""
    bundles = bundles_of(bidder)
    adds_up = bidder.additive is not None and len(bundles) > 1
    if adds_up or any(len(bundle.resources) > 1 for bundle in bundles):
        _refuse("a bidder who wants more than one lot")
    wanted = {lot for bundle in bundles for lot in bundle.resources}
    if wanted != set(lots) or len({bundle.value for bundle in bundles}) > 1:
        _refuse("a bidder to whom the lots are not all worth the same")
    return bundles[0].value


def _separate_draws(redraw: Redraw, bundles: int) -> int:
    if redraw.groups:
        return len(set(redraw.groups))
    return bundles if redraw.independent else 1


def _values(listed: float, redraw: Redraw) -> Values:
    if redraw.distribution == "uniform":
        return UniformValues(listed * (redraw.low or 0), listed * (redraw.high or 0))
    return NormalValues(listed * (redraw.mean or 0), listed * (redraw.sd or 0))


def _costs(tastes: _Tastes, reserve: float, tick: float) -> Costs:
    """A table up to the most that the bidder would pay, and a straight line beyond.

    The line goes on past the endowment: the solver ignores budgets, and they are checked after.
    """
    purse = Purse(tastes.endowment, tick, tastes.money_value)
    most = purse.willingness_to_pay(tastes.values.high)
    if purse.linear:
        prices, utilities = np.array([0.0, 1.0]), np.array([0.0, purse.utility(1.0)])
    else:
        prices = np.linspace(0, most, _COST_POINTS)
        left = (tastes.endowment - prices).tolist()
        utilities = purse.idle - np.array([purse.utility(money) for money in left])
    if not (np.isfinite(utilities).all() and (np.diff(utilities) > 0).all()):
        _refuse("a money_value under which paying more does not always cost more")
    slope = utilities[-1] / prices[-1]
    far = 1e6 * max(prices[-1], reserve, tastes.values.high / slope)
    return Costs(np.append(prices, far), np.append(utilities, slope * far))
