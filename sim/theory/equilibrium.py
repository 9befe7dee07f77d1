"""The subgame-perfect outcome when everyone knows everyone's values. `joint_game` solves it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, permutations
from typing import NamedTuple

from policies import InputError, Problem
from policies.display import Shown
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.scenario import has_draws
from scenarios.schema.fields import traits_of
from sim.engine.outcomes import efficiency
from sim.theory.joint_game import MAX_CELLS, JointGame, SolvedRound, require_few_cells
from sim.theory.optimum import Optimum, optimum

KNOWN_TRAITS = (Trait.SEQUENTIAL, Trait.PAYS_OWN_BID)
_EVERY_LISTING_UP_TO = 5  # bidders


@dataclass(frozen=True, repr=False)
class Equilibrium(Shown):
    """What rational bidders who know each other's values come to, as `equilibrium` finds it.

    Attributes:
        welfare: The sum of the bidders' values for `allocation`, in utility.
        efficiency: `welfare` over `optimal_welfare`.
        revenue: The sum of `prices`, in money.
        allocation: The resources of each winner. Every resource is sold, for 0 if need be.
        prices: By resource, in money.
        surplus: By bidder, in utility.
        over_budget: The bidders who spend more than their endowment.
        optimal_welfare: The optimum or, unless `optimum_proven`, an upper bound on it.
        optimum_proven: Whether the optimum was proven in time.
        one_draw: Whether values are drawn each round. This is then one draw played with all values
            known, and not the equilibrium of the market with private values.
        budgets_may_bind: Whether a budget could bind anywhere in the game, even after bids that
            are never made. If so, the equilibrium with budgets may be another.
        tie_decided: Whether listing the bidders in another order was found to change a price, or
            what a bidder's holdings are worth.
    """

    welfare: float
    efficiency: float
    revenue: float
    allocation: dict[str, list[str]]
    prices: dict[str, float]
    surplus: dict[str, float]
    over_budget: list[str]
    optimal_welfare: float
    optimum_proven: bool
    one_draw: bool = False
    budgets_may_bind: bool = False
    tie_decided: bool = False

    _view = "equilibrium"


class _Sales(NamedTuple):
    holdings: list[list[str]]  # by bidder
    values: list[float]  # of those holdings
    prices: dict[str, float]


def equilibrium(scenario: Source, round: int = 1) -> Equilibrium:
    """Find the subgame-perfect outcome when all values are known. Budgets and ticks are ignored.

    Args:
        scenario: A scenario, a file, or the name of a bundled one.
        round: Counts from 1. It settles who plays, and any values that are drawn.

    Returns:
        The allocation, prices and surpluses. Where an auction has several equilibria, the one
        with the lowest price is taken, and then the earliest bidder. Look at `budgets_may_bind`
        and `tie_decided` before you rely on them.

    Raises:
        InputError: Unless the auctions are sequential and first-price, with no reserve, resale or
            events, and utility is linear in money.
        TooLargeError: If the bidders have too many joint states.

    Example:
        >>> import seqauction
        >>> seqauction.equilibrium("transport").revenue
        16.0
    """
    if round < 1:
        raise InputError(f"rounds count from 1, got {round}")
    return equilibrium_of(load(scenario).resolve(), round, None, tries_listings=True)


def equilibrium_of(
    spec: ResolvedScenario, round: int, best: Optimum | None, *, tries_listings: bool = False
) -> Equilibrium:
    """`tie_decided` is worked out only if it `tries_listings`, since that takes many solves."""
    seats = [seat for seat, bidder in enumerate(spec.bidders) if bidder.plays(round)]
    _require_defined(spec, seats)
    names = [spec.bidders[seat].name for seat in seats]
    problems = [spec.problem_at(seat, round)[0] for seat in seats]
    game = JointGame(problems)
    solved = game.solve()
    holdings, values, prices = sales = _sales_of(solved, problems)
    surplus, over_budget = {}, []
    for name, held, value, problem in zip(names, holdings, values, problems, strict=True):
        spent = math.fsum(prices[each] for each in held)
        surplus[name] = value - problem.money_utility(spent)
        if spent > problem.endowment * (1 + 1e-12):
            over_budget.append(name)
    # A bidder who can only just meet a price cannot outbid it.
    needs_all = solved.needs >= [each.endowment - game.tolerance for each in problems]
    best = best or optimum(spec, round)
    welfare = math.fsum(values)
    return Equilibrium(
        welfare=welfare,
        efficiency=efficiency(welfare, best.benchmark),
        revenue=math.fsum(prices.values()),
        allocation={name: held for name, held in zip(names, holdings, strict=True) if held},
        prices=prices,
        surplus=surplus,
        over_budget=over_budget,
        optimal_welfare=best.benchmark,
        optimum_proven=best.proven,
        one_draw=has_draws(spec),
        budgets_may_bind=bool((needs_all & (solved.needs > 0)).any()),
        tie_decided=tries_listings and solved.has_ties and _listing_matters(game, problems, sales),
    )


def _sales_of(solved: SolvedRound, problems: Sequence[Problem]) -> _Sales:
    resources, path = problems[0].resources, solved.path()
    holdings: list[list[str]] = [[] for _ in problems]
    for resource, (winner, _) in zip(resources, path, strict=True):
        holdings[winner].append(resource)
    used = [problem.bundle_of(held) for problem, held in zip(problems, holdings, strict=True)]
    return _Sales(
        holdings=holdings,
        values=[bundle.value if bundle else 0.0 for bundle in used],
        prices={resource: price for resource, (_, price) in zip(resources, path, strict=True)},
    )


def _listing_matters(game: JointGame, problems: Sequence[Problem], listed: _Sales) -> bool:
    """Whether another order of the bidders changes a price, or the worth of any holdings."""
    for listing in islice(_other_listings(len(problems)), max(MAX_CELLS // game.cells, 1)):
        other = _sales_of(game.solve(listing), problems)
        gaps = [abs(other.prices[name] - price) for name, price in listed.prices.items()]
        if other.values != listed.values or max(gaps) > game.tolerance:
            return True
    return False


def _other_listings(count: int) -> Iterator[Sequence[int]]:
    seats = range(count)
    yield seats[::-1]
    if count <= _EVERY_LISTING_UP_TO:
        yield from permutations(seats)
        return
    for seat in seats:
        others = [other for other in seats if other != seat]
        yield [seat, *others]
        yield [*others, seat]


def _require_defined(spec: ResolvedScenario, seats: Sequence[int]) -> None:
    bidders = [spec.bidders[seat] for seat in seats]
    rule = traits_of(spec.auction)
    obstacles = {
        "no bidder plays this round": not bidders,
        f"the auction is {rule.name}": not rule.are_among(KNOWN_TRAITS),
        "there is resale": spec.resale,
        "there are reserve prices": any(resource.reserve for resource in spec.resources),
        "a bidder has events": any(bidder.events for bidder in bidders),
        "a bidder's money_value is curved, or 0": any(
            callable(bidder.money_value) or not bidder.money_value for bidder in bidders
        ),
    }
    for obstacle, present in obstacles.items():
        if present:
            raise InputError(
                "the equilibrium is computed for plain sequential first-price auctions, with "
                f"utility that is linear in money; here {obstacle}"
            )
    require_few_cells(len(spec.resources) * len(seats) ** 2)
