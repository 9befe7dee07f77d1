"""The VCG mechanism: the optimum, with each winner paying the harm that it does to the rest."""

import math
from dataclasses import dataclass

from policies import InputError
from policies.display import Shown
from policies.problem.bundles import best_bundle, revalued
from scenarios.loading import Source, load
from scenarios.resolving.progress import with_progress
from sim.theory.optimum import Wants, best_allocation, wants_in


@dataclass(frozen=True, repr=False)
class VCG(Shown):
    """Payments are in money, and None unless every optimum that they rest on was proven."""

    welfare: float
    allocation: dict[str, list[str]]
    payments: dict[str, float] | None  # by winner
    revenue: float | None
    over_budget: list[str]  # winners who pay more than their endowment

    _view = "vcg"


def vcg(scenario: Source, round: int = 1) -> VCG:
    """For the bidders who play this round, at this round's values. Budgets are ignored.

    Where bidders differ in `money_value`, it allocates by values in money, as it must for truthful
    bids to be best, and so may fall short of the optimum.
    """
    spec = load(scenario).resolve()
    wants, worth_of_money = wants_in(spec, round), {}
    for bidder in spec.bidders:
        if bidder.name in wants:
            if callable(bidder.money_value) or not bidder.money_value:
                raise InputError(
                    f"bidder {bidder.name!r}: VCG needs a money_value above 0, not a curve"
                )
            worth_of_money[bidder.name] = bidder.money_value
    unit = next(iter(worth_of_money.values()), 1.0)  # so that equal ones leave the values alone
    scaled = {
        name: own._replace(
            bundles=revalued(
                own.bundles, [b.value * (unit / worth_of_money[name]) for b in own.bundles]
            )
        )
        for name, own in wants.items()
    }
    best = best_allocation(scaled, spec.optimum_seconds)
    welfare = math.fsum(_value(wants[name], held) for name, held in best.allocation.items())
    payments = {}
    for name, held in with_progress(list(best.allocation.items()), "payments"):
        others = {other: own for other, own in scaled.items() if other != name}
        if not (best.proven and (without := best_allocation(others, spec.optimum_seconds)).proven):
            return VCG(welfare, best.allocation, None, None, [])
        harm = without.welfare - (best.welfare - _value(scaled[name], held))
        payments[name] = harm / unit if harm > 1e-12 * best.welfare else 0.0
    over = [b.name for b in spec.bidders if payments.get(b.name, 0) > b.endowment * (1 + 1e-12)]
    return VCG(welfare, best.allocation, payments, math.fsum(payments.values()), over)


def _value(wants: Wants, holdings: list[str]) -> float:
    held = {*holdings, *(name for bundle in wants.bundles for name in bundle.needs)}
    if wants.additive:
        return math.fsum(b.value for b in wants.bundles if held.issuperset(b.resources))
    return used.value if (used := best_bundle(wants.bundles, held)) else 0.0
