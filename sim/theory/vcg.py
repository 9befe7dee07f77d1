"""The VCG mechanism: the optimum, with each winner paying the harm that it does to the rest.

Let W(N) be the best welfare of the bidders N, and v[i] bidder i's part of it. Then i pays

    W(N without i) − (W(N) − v[i]),

and the reserves of what it gets. Values here are in money, and net of those reserves.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from policies import InputError
from policies.display import Shown
from policies.problem.bundles import best_bundle, revalued
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.resolving.progress import with_progress
from scenarios.scenario import has_draws
from sim.theory.optimum import Optimum, Wants, best_allocation, wants_in


@dataclass(frozen=True, repr=False)
class VCG(Shown):
    """The outcome of the VCG mechanism with truthful bids, as `vcg` finds it.

    Attributes:
        welfare: The sum of the bidders' values for `allocation`, in utility.
        allocation: The resources of each winner.
        payments: By winner, in money. None unless every optimum that they rest on was proven.
        revenue: The sum of the payments, or None.
        over_budget: The winners who pay more than their endowment.
        one_draw: Whether values or events are drawn each round, so that this is for one draw.
    """

    welfare: float
    allocation: dict[str, list[str]]
    payments: dict[str, float] | None
    revenue: float | None
    over_budget: list[str]
    one_draw: bool = False

    _view = "vcg"


def vcg(scenario: Source, round: int = 1) -> VCG:
    """Find the allocation and payments of the VCG mechanism. Budgets and ticks are ignored.

    A reserve counts as the seller's own value for a resource: it is sold only where it adds more
    than that, and its winner pays the reserve besides the harm to the other bidders' net values.

    Where bidders differ in `money_value`, it allocates by values in money, as it must for truthful
    bids to be best, and so may fall short of the optimum.

    Args:
        scenario: A scenario, a file, or the name of a bundled one.
        round: Counts from 1. It settles who plays, and any values and events that are drawn.

    Returns:
        The allocation, its welfare, and what each winner pays.

    Raises:
        InputError: If a bidder's utility is not linear in money.

    Example:
        >>> import seqauction
        >>> seqauction.vcg("transport").revenue
        16.0
    """
    spec = load(scenario).resolve()
    wants = wants_in(spec, round)
    money_values = _money_values(spec, wants)
    # Bids are in the first bidder's utility, so that equal money values leave the values alone.
    unit = next(iter(money_values.values()), 1.0)
    reserves = {resource.name: resource.reserve * unit for resource in spec.resources}
    bids = {
        name: _net_bids(own, unit / money_values[name], reserves) for name, own in wants.items()
    }
    best = best_allocation(bids, spec.optimum_seconds)
    welfare = math.fsum(_value(wants[name], held) for name, held in best.allocation.items())
    harms = _harms(bids, best, spec.optimum_seconds)
    if harms is None:
        return VCG(
            welfare,
            best.allocation,
            payments=None,
            revenue=None,
            over_budget=[],
            one_draw=has_draws(spec),
        )
    payments = {
        name: (harms[name] + math.fsum(reserves[resource] for resource in held)) / unit
        for name, held in best.allocation.items()
    }
    over_budget = [
        bidder.name
        for bidder in spec.bidders
        if payments.get(bidder.name, 0) > bidder.endowment * (1 + 1e-12)
    ]
    return VCG(
        welfare=welfare,
        allocation=best.allocation,
        payments=payments,
        revenue=math.fsum(payments.values()),
        over_budget=over_budget,
        one_draw=has_draws(spec),
    )


def _money_values(spec: ResolvedScenario, names: Collection[str]) -> dict[str, float]:
    found = {}
    for bidder in spec.bidders:
        if bidder.name in names:
            if callable(bidder.money_value) or not bidder.money_value:
                raise InputError(
                    f"bidder {bidder.name!r}: VCG needs a money_value above 0, not a curve"
                )
            found[bidder.name] = bidder.money_value
    return found


def _net_bids(wants: Wants, scale: float, reserves: Mapping[str, float]) -> Wants:
    """What each bundle is worth above its reserves."""
    amounts = []
    for bundle in wants.bundles:
        reserve = math.fsum(reserves[resource] for resource in bundle.resources)
        amounts.append(max(bundle.value * scale - reserve, 0.0))
    return wants._replace(bundles=revalued(wants.bundles, amounts))


def _harms(bids: Mapping[str, Wants], best: Optimum, seconds: float) -> dict[str, float] | None:
    """What the others lose by each winner's presence; None if an optimum is not proven."""
    if not best.proven:
        return None
    harms = {}
    for name, held in with_progress(list(best.allocation.items()), "payments"):
        others = {other: own for other, own in bids.items() if other != name}
        without = best_allocation(others, seconds)
        if not without.proven:
            return None
        harm = without.welfare - (best.welfare - _value(bids[name], held))
        harms[name] = harm if harm > 1e-12 * best.welfare else 0.0
    return harms


def _value(wants: Wants, holdings: list[str]) -> float:
    held = {*holdings, *(name for bundle in wants.bundles for name in bundle.needs)}
    if wants.additive:
        return math.fsum(b.value for b in wants.bundles if held.issuperset(b.resources))
    used = best_bundle(wants.bundles, held)
    return used.value if used else 0.0
