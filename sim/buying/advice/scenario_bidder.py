"""A scenario's bidder as a buyer, with its priors as its beliefs."""

from dataclasses import replace
from statistics import NormalDist

from policies import Gaussian, Problem
from policies.errors import at_place
from scenarios import Scenario
from sim.buying.advice.buyer import Buyer, Lot, checked_amount

_NINTH_DECILE = NormalDist().inv_cdf(0.9)


def scenario_buyer(
    scenario: Scenario,
    bidder: str | None,
    *,
    budget: float | None,
    auction: str | None,
    tick: float | None,
) -> Buyer:
    """What is None is as in the scenario."""
    spec = scenario.resolve()
    own = spec.bidders[spec.seat_of(bidder)]
    listed, priors = spec.problem(own.name)
    with at_place(f"bidder {own.name!r}"):
        problem = replace(
            listed,
            endowment=listed.endowment if budget is None else checked_amount("budget", budget),
            auction=listed.auction if auction is None else auction,
            tick=listed.tick if tick is None else checked_amount("tick", tick),
        )
    notes = ["The prices are the bidder's priors, and not what it would learn in a run."]
    if own.redraw:
        notes.append("Its values are redrawn each round; this plan is for their means.")
    if spec.resale:
        notes.append("The plan does not count on reselling what it cannot use.")
    if not isinstance(spec.auction, str) and auction is None:
        notes.append(f"The scenario's own rule is planned as {problem.auction}.")
    return Buyer(
        name=own.name,
        lots={name: _lot(name, problem, priors.get(name)) for name in problem.resources},
        budget=problem.endowment,
        problem=problem,
        beliefs_for=lambda _: priors,
        may_bid_nothing=True,
        notes=notes,
    )


def _lot(name: str, problem: Problem, prior: Gaussian | None) -> Lot:
    if prior is None:  # it is in no bundle
        return Lot(name, value=0.0, low=0.0, median=0.0, high=0.0, sold_chance=0.0)
    reserve, reach = problem.reserves.get(name, 0.0), _NINTH_DECILE * prior.sd
    bundles = [bundle for bundle in problem.bundles if name in bundle.resources]
    parts = [
        f"{' + '.join([*bundle.resources, *bundle.needs])} is worth {bundle.value:.6g}"
        for bundle in bundles[:4]
    ]
    if len(bundles) > len(parts):
        parts.append(f"and {len(bundles) - len(parts):,} more")
    return Lot(
        name=name,
        value=bundles[0].value if problem.additive else None,
        low=max(prior.mean - reach, reserve),
        median=max(prior.mean, reserve),
        high=max(prior.mean + reach, reserve),
        about="" if problem.additive else "; ".join(parts),
    )
