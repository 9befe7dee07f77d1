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
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.scenario import has_draws
from scenarios.schema.fields import traits_of
from sim.engine.outcomes import efficiency
from sim.theory.optimum import Optimum, optimum

KNOWN_TRAITS = (Trait.SEQUENTIAL, Trait.PAYS_OWN_BID)
MAX_CELLS = 30_000_000  # joint states × bidders²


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

    _view = "equilibrium"


class Layer(NamedTuple):
    """One auction, at each joint state that a round can reach."""

    states: Ints  # (joint states, bidders)
    onward: Ints  # (joint states, winners) index in the next layer
    winners: Ints
    prices: Floats


class _Graphs(NamedTuple):
    """All the bidders' graphs end to end, in money, with final states leading to themselves."""

    offsets: Ints  # where each bidder's states begin, and the last one's end
    stage: Ints
    win: Ints
    lose: Ints
    reward: Floats
    worth: Floats


class _Reached(NamedTuple):
    """A `Layer` before it is solved."""

    states: Ints
    onward: Ints
    rewards: Floats  # (joint states, bidders) for a win


def equilibrium(scenario: Source, round: int = 1) -> Equilibrium:
    """Find the subgame-perfect outcome when all values are known. Budgets and ticks are ignored.

    Args:
        scenario: A scenario, a file, or the name of a bundled one.
        round: Counts from 1. It settles who plays, and any values that are drawn.

    Returns:
        The allocation, prices and surpluses. Where an auction has several equilibria, the one
        with the lowest price is taken, and then the earliest bidder.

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
    return equilibrium_of(load(scenario).resolve(), round, None)


def equilibrium_of(spec: ResolvedScenario, round: int, best: Optimum | None) -> Equilibrium:
    seats = [seat for seat, bidder in enumerate(spec.bidders) if bidder.plays(round)]
    _require_defined(spec, seats)
    names = [spec.bidders[seat].name for seat in seats]
    problems = [spec.problem_at(seat, round)[0] for seat in seats]
    holdings: dict[str, list[str]] = {name: [] for name in names}
    prices, at = {}, 0
    for resource, layer in zip(spec.resources, solve_layers(problems), strict=True):
        winner = layer.winners[at]
        holdings[names[winner]].append(resource.name)
        prices[resource.name] = float(layer.prices[at])
        at = layer.onward[at, winner]
    values, surplus, over_budget = [], {}, []
    for (name, held), problem in zip(holdings.items(), problems, strict=True):
        used = problem.bundle_of(held)
        spent = math.fsum(prices[each] for each in held)
        values.append(used.value if used else 0.0)
        surplus[name] = values[-1] - problem.money_utility(spent)
        if spent > problem.endowment * (1 + 1e-12):
            over_budget.append(name)
    best = best or optimum(spec, round)
    welfare = math.fsum(values)
    return Equilibrium(
        welfare=welfare,
        efficiency=efficiency(welfare, best.benchmark),
        revenue=math.fsum(prices.values()),
        allocation={name: held for name, held in holdings.items() if held},
        prices=prices,
        surplus=surplus,
        over_budget=over_budget,
        optimal_welfare=best.benchmark,
        optimum_proven=best.proven,
        one_draw=has_draws(spec),
    )


def solve_layers(problems: Sequence[Problem]) -> list[Layer]:
    """Every auction's equilibrium, from the last auction back."""
    graphs, seats = _end_to_end(problems), range(len(problems))
    reached, final_states = _reach(graphs, len(problems[0].resources))
    tolerance = 1e-11 * max(problem.graph.most / problem.money_utility(1.0) for problem in problems)
    layers, payoffs = [], graphs.worth[final_states]
    for states, onward, rewards in reversed(reached):
        each = np.arange(len(states))
        v = payoffs[onward].transpose(0, 2, 1)
        v[:, seats, seats] += rewards
        winners, prices = _lowest_equilibria(v, tolerance)
        payoffs = v[each, :, winners]
        payoffs[each, winners] -= prices
        layers.append(Layer(states - graphs.offsets[:-1], onward, winners, prices))
    return layers[::-1]


def _end_to_end(problems: Sequence[Problem]) -> _Graphs:
    offsets = np.cumsum([0, *(len(problem.graph) for problem in problems)])
    win, lose, reward = np.arange(offsets[-1]), np.arange(offsets[-1]), np.zeros(offsets[-1])
    for problem, offset in zip(problems, offsets[:-1], strict=True):
        graph = problem.graph
        deciding = slice(offset, offset + len(graph.win))
        win[deciding] = offset + graph.links[:, 1]
        lose[deciding] = offset + graph.links[:, 2]
        reward[deciding] = graph.rewards / problem.money_utility(1.0)
    stage = np.concatenate([problem.graph.stage for problem in problems])
    worth = np.concatenate([p.graph.worth / p.money_utility(1.0) for p in problems])
    return _Graphs(offsets=offsets, stage=stage, win=win, lose=lose, reward=reward, worth=worth)


def _reach(graphs: _Graphs, stages: int) -> tuple[list[_Reached], Ints]:
    """The joint states that each auction can open in, and those that the round can end in."""
    states = graphs.offsets[None, :-1]
    count = states.shape[1]
    reached, cells = [], 0
    for stage in range(stages):
        cells += len(states) * count**2
        _require_room(cells)
        deciding = graphs.stage[states] == stage
        won = np.where(deciding, graphs.win[states], states)
        lost = np.where(deciding, graphs.lose[states], states)
        after = np.repeat(lost[:, None], count, axis=1)  # (joint states, winners, bidders)
        after[:, range(count), range(count)] = won
        distinct, onward = _distinct(after.reshape(-1, count), graphs.offsets)
        rewards = np.where(deciding, graphs.reward[states], 0)
        reached.append(_Reached(states, onward.reshape(-1, count), rewards))
        states = distinct
    return reached, states


def _lowest_equilibria(v: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """For (auctions, k, w) payoffs. If all would rather lose, the first seat gets it for 0."""
    count = v.shape[1]
    edge = v.diagonal(axis1=1, axis2=2)[:, :, None] - v  # what k gains by winning in place of w
    least = edge.max(axis=1)  # that each winner must pay, for nobody to outbid it
    most = edge.max(axis=2)  # that each price setter would bid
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
        if span * size >= 2**63:  # number the keys afresh, before they overflow
            _, keys = np.unique(keys, return_inverse=True)
            span = len(keys)
        keys = keys * size + (states[:, column] - offsets[column])
        span *= size
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return states[first], which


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
    _require_room(len(spec.resources) * len(seats) ** 2)


def _require_room(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLargeError(
            f"the equilibrium needs more joint states × bidders² than the limit of {MAX_CELLS:,}; "
            "use fewer bidders or resources"
        )
