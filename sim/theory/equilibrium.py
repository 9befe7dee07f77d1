"""The subgame-perfect outcome when everyone knows everyone's values.

After Paes Leme, Syrgkanis and Tardos, "Sequential Auctions and Externalities" (SODA 2012). Budgets
and ticks are ignored. Going backward over the bidders' joint states, each auction is a first-price
auction in which v[k][w] is what bidder k goes on to gain, in money, if w wins. Winner i, price
setter j and price p are an equilibrium if

    v[k][k] − p ≤ v[k][i] for every k other than i,    v[i][i] − p ≥ v[i][j],    and
    p ≤ the most that j gains by winning rather than losing, so that its bid is not dominated.

Of several, the lowest price is taken, and then the earliest seat; never the highest welfare.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from policies import InputError, Problem, TooLargeError
from policies.arrays import Floats, Ints
from policies.display import Shown
from policies.problem.traits import FIRST_PRICE
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.schema.fields import traits_of
from sim.theory.optimum import Optimum, optimum

MAX_CELLS = 30_000_000  # joint states × bidders²


@dataclass(frozen=True, repr=False)
class Equilibrium(Shown):
    welfare: float
    efficiency: float  # against `optimal_welfare`, which is an upper bound unless proven
    revenue: float
    allocation: dict[str, list[str]]  # every resource is sold, for 0 if need be
    prices: dict[str, float]
    surplus: dict[str, float]  # in utility
    over_budget: list[str]  # bidders who spend more than their endowment
    optimal_welfare: float
    optimum_proven: bool

    _view = "equilibrium"


class Layer(NamedTuple):
    """One auction, at each joint state that a round can reach."""

    states: Ints  # (joint states, bidders)
    onward: Ints  # (joint states, winners) index in the next layer
    winners: Ints
    prices: Floats


def equilibrium(scenario: Source, round: int = 1) -> Equilibrium:
    """For the bidders who play this round, at this round's values."""
    if round < 1:
        raise InputError(f"rounds count from 1, got {round}")
    return equilibrium_of(load(scenario).resolve(), round, None)


def equilibrium_of(spec: ResolvedScenario, round: int, best: Optimum | None) -> Equilibrium:
    seats = [seat for seat, bidder in enumerate(spec.bidders) if bidder.plays(round)]
    _require_defined(spec, seats)
    names = [spec.bidders[seat].name for seat in seats]
    problems = [spec.problem_at(seat, round)[0] for seat in seats]
    holdings: dict[str, list[str]] = {name: [] for name in names}
    prices, at = {}, 0
    for resource, layer in zip(spec.resources, solve_layers(problems), strict=True):
        holdings[names[layer.winners[at]]].append(resource.name)
        prices[resource.name], at = float(layer.prices[at]), layer.onward[at, layer.winners[at]]
    values, surplus, over_budget = [], {}, []
    for (name, held), problem in zip(holdings.items(), problems, strict=True):
        used, spent = problem.bundle_of(held), math.fsum(prices[each] for each in held)
        values.append(used.value if used else 0.0)
        surplus[name] = values[-1] - problem.money_utility(spent)
        if spent > problem.endowment * (1 + 1e-12):
            over_budget.append(name)
    best, welfare = best or optimum(spec, round), math.fsum(values)
    return Equilibrium(
        welfare=welfare,
        efficiency=welfare / best.benchmark if best.benchmark > 0 else 1.0,
        revenue=math.fsum(prices.values()),
        allocation={name: held for name, held in holdings.items() if held},
        prices=prices,
        surplus=surplus,
        over_budget=over_budget,
        optimal_welfare=best.benchmark,
        optimum_proven=best.proven,
    )


def solve_layers(problems: Sequence[Problem]) -> list[Layer]:
    graphs, count = [problem.graph for problem in problems], len(problems)
    # All the graphs end to end, with final states leading to themselves.
    offsets = np.cumsum([0, *map(len, graphs)])
    stage = np.concatenate([graph.stage for graph in graphs])
    win, lose, reward = np.arange(offsets[-1]), np.arange(offsets[-1]), np.zeros(offsets[-1])
    for graph, offset, problem in zip(graphs, offsets, problems, strict=False):
        deciding = slice(offset, offset + len(graph.win))
        win[deciding], lose[deciding] = offset + graph.links[:, 1], offset + graph.links[:, 2]
        reward[deciding] = graph.rewards / problem.money_utility(1.0)
    worth = np.concatenate([p.graph.worth / p.money_utility(1.0) for p in problems])

    reached, states, cells = [], offsets[None, :-1], 0
    for now in range(len(problems[0].resources)):
        _require_room(cells := cells + len(states) * count**2)
        deciding = stage[states] == now
        after = np.repeat(np.where(deciding, lose[states], states)[:, None], count, axis=1)
        after[:, range(count), range(count)] = np.where(deciding, win[states], states)
        distinct, onward = _distinct(after.reshape(-1, count), offsets)
        reached.append((states, onward.reshape(-1, count), np.where(deciding, reward[states], 0)))
        states = distinct

    layers, payoffs = [], worth[states]
    tolerance = 1e-11 * max(problem.graph.most / problem.money_utility(1.0) for problem in problems)
    for states, onward, rewards in reversed(reached):
        v, each = payoffs[onward].transpose(0, 2, 1), np.arange(len(states))
        v[:, range(count), range(count)] += rewards
        winners, prices = _lowest_equilibria(v, tolerance)
        payoffs = v[each, :, winners]
        payoffs[each, winners] -= prices
        layers.append(Layer(states - offsets[:-1], onward, winners, prices))
    return layers[::-1]


def _lowest_equilibria(v: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """For (auctions, k, w) payoffs. If all would rather lose, the first seat gets it for 0."""
    count = v.shape[1]
    edge = v.diagonal(axis1=1, axis2=2)[:, :, None] - v  # what k gains by winning in place of w
    least, most = edge.max(axis=1), edge.max(axis=2)  # price for a winner; bid for a price setter
    supports = np.minimum(edge, most[:, None, :]) >= least[:, :, None] - tolerance
    supports[:, range(count), range(count)] = False
    prices = np.where(supports.any(axis=2), least, np.inf)
    lowest = prices.min(axis=1)
    winners = (prices <= lowest[:, None] + tolerance).argmax(axis=1)
    return winners, np.where(np.isfinite(lowest) & (lowest > tolerance), lowest, 0.0)


def _distinct(states: Ints, offsets: Ints) -> tuple[Ints, Ints]:
    """The distinct rows, and which of them each row is."""
    keys, span = np.zeros(len(states), dtype=np.int64), 1
    for column, size in enumerate(np.diff(offsets).tolist()):
        if span * size >= 2**63:
            keys, span = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, span = keys * size + (states[:, column] - offsets[column]), span * size
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return states[first], which


def _require_defined(spec: ResolvedScenario, seats: Sequence[int]) -> None:
    bidders = [spec.bidders[seat] for seat in seats]
    rule = traits_of(spec.auction)
    obstacles = {
        "no bidder plays this round": not bidders,
        f"the auction is {rule.name}": not rule.are_among(FIRST_PRICE.listed),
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
    _require_room(len(spec.resources) * len(seats) ** 2)


def _require_room(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLargeError(
            f"the equilibrium needs more joint states × bidders² than the limit of {MAX_CELLS:,}; "
            "use fewer bidders or resources"
        )
