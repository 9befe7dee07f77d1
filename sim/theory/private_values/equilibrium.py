"""The equilibrium with private values: solved, checked, and ready to play."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from agents.bidders.scripts import Script
from policies import InputError
from policies.display import Shown
from policies.errors import at_place, unknown
from policies.problem.problem import stage_among
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.resolving.streams import Stream, stream
from scenarios.scenario import with_solvers
from sim.theory.intervals import Interval
from sim.theory.private_values.check import Gains, gains_of
from sim.theory.private_values.coverage import lot_sale, require_budgets_slack
from sim.theory.private_values.figures import figures_of, with_solver_error
from sim.theory.private_values.script import EquilibriumBids
from sim.theory.private_values.solver import solve

MOST_CHANGE = 0.002  # of the bids' range, in the solver's last sweep
# Shares of a bidder's surplus, or of the mean surplus if that is more.
MOST_GAIN = 0.002
MOST_POSSIBLE_GAIN = 0.01


@dataclass(frozen=True, repr=False, eq=False)
class PrivateEquilibrium(Shown):
    """What `private_equilibrium` found. Figures are means per round.

    Attributes:
        converged: Whether the solver converged, and its bids passed the check by best responses.
            If not, the figures describe bids that may be no equilibrium.
        prices: In money, by resource, over the rounds in which it sells. None if it never does.
        sold: The share of rounds in which each resource sells.
        revenue: In money.
        efficiency: The mean of each round's welfare over its optimum.
        exploitability: What a best response gained on fresh draws, in utility: the mean over
            bidders, and at least 0.
        intervals: At 95%, for "revenue", "efficiency" and "exploitability". The first two allow
            for the solver's own error, as well as for the draws.
        price_intervals: Likewise, by resource.
        surplus: By bidder, in utility.
        gains: What a best response gained, by bidder and in utility.
        sweeps: How many times the solver improved the bids.
        change: How far the sweep that gave these bids moved them, as a share of their range.
        scenario: The market that was solved.
        pays_own_bid: Whether its rule is a first price.
        strategies: By bidder. Those who are alike share one.

    Example:
        >>> import seqauction
        >>> found = seqauction.private_equilibrium(seqauction.load("private").vary(units=1))
        >>> found.converged, round(found.revenue, 2)
        (True, 0.5)
    """

    _view = "private_equilibrium"

    converged: bool
    prices: dict[str, float | None]
    sold: dict[str, float]
    revenue: float
    efficiency: float
    exploitability: float
    intervals: dict[str, tuple[float, float]]
    price_intervals: dict[str, tuple[float, float]]
    surplus: dict[str, float]
    gains: dict[str, float]
    sweeps: int
    change: float
    scenario: ResolvedScenario
    pays_own_bid: bool
    strategies: dict[str, EquilibriumBids]

    @property
    def kinds(self) -> list[EquilibriumBids]:
        """The strategies, each once."""
        return list(dict.fromkeys(self.strategies.values()))

    def bid(
        self, bidder: str, stage: int | str, value: float, price_before: float | None = None
    ) -> float | None:
        """What a bidder who has not yet won bids, in money and not rounded to a tick.

        Args:
            bidder: Its name.
            stage: The auction's place in the round, from 0, or its lot's name.
            value: What a lot is worth to it in this round, in utility.
            price_before: The winning bid of the auction before, under a second price too. None in
                the first auction, and after a lot went unsold.

        Returns:
            The bid, or None to pass, where a lot is not worth the reserve.
        """
        strategy = self._strategy_of(bidder)
        stage = stage_among(list(self.prices), stage, last=len(self.prices) - 1)
        _require_amount("value", value)
        if price_before is not None:
            _require_amount("price_before", price_before)
        return strategy.bid(stage, value, price_before)

    def script(self, bidder: str | None = None) -> Script:
        """A bidder's bids, to give as its `solver`. If all are alike, it needs no name."""
        if bidder is None:
            if len(self.kinds) > 1:
                raise InputError("the bidders are unlike: name one, or use as_scenario()")
            bidder = next(iter(self.strategies))
        return self._strategy_of(bidder)

    def as_scenario(self) -> ResolvedScenario:
        """The market that was solved, with every bidder playing its script."""
        return with_solvers(self.scenario, self.strategies)

    def _strategy_of(self, bidder: str) -> EquilibriumBids:
        if not isinstance(bidder, str) or bidder not in self.strategies:
            raise InputError(unknown("bidder", bidder, self.strategies))
        return self.strategies[bidder]


def private_equilibrium(scenario: Source) -> PrivateEquilibrium:
    """The Bayes–Nash equilibrium of a sale of identical lots to bidders who each want one.

    Each bidder knows its own value, and how the others' are drawn. Between auctions it sees the
    last winning bid, and not who made it. Look at `converged` before you use the figures.

    Args:
        scenario: A scenario, a file, or the name of a bundled one: first-price or second-price
            auctions among bidders with a `redraw`. Its seed fixes the draws that give the figures,
            and has no part in the bids. Ticks are ignored.

    Raises:
        InputError: For a market that is not covered, with the reason.

    Example:
        >>> import seqauction
        >>> found = seqauction.private_equilibrium("private")
        >>> round(found.bid("bidder 1", 0, 0.9, None), 2), round(found.prices["lot 2"], 2)
        (0.3, 0.25)
    """
    scenario = load(scenario)
    sale = lot_sale(scenario)
    solution = solve(sale)
    strategies: dict[str, EquilibriumBids] = {}
    for index, kind in enumerate(sale.kinds):
        own = EquilibriumBids(kind, tuple(curves[index] for curves in solution.profile))
        with at_place(f"bidder {kind.poorest!r}"):
            require_budgets_slack(kind, own.curves)
        strategies |= dict.fromkeys(kind.names, own)

    rng = stream(scenario.seed, Stream.PRIVATE_EQUILIBRIUM)
    figures = with_solver_error(figures_of(sale, solution.profile, rng), sale, solution)
    checks: dict[str, Gains] = {}
    for index, kind in enumerate(sale.kinds):
        checks |= dict.fromkeys(kind.names, gains_of(sale, solution.profile, index, rng))

    spec = scenario.resolve()
    names = [bidder.name for bidder in spec.bidders]
    surplus = {name: float(checks[name].surplus.mean()) for name in names}
    gains = {name: checks[name].gain for name in names}
    exploitability = Interval(*np.mean(list(gains.values()), axis=0).tolist())
    prices = figures.prices
    return PrivateEquilibrium(
        converged=solution.change <= MOST_CHANGE and _gain_little(gains, surplus),
        prices={lot: prices[lot].mean if lot in prices else None for lot in sale.lots},
        sold=figures.sold,
        revenue=figures.revenue.mean,
        efficiency=figures.efficiency.mean,
        exploitability=exploitability.mean,
        intervals=_ends(
            {
                "revenue": figures.revenue,
                "efficiency": figures.efficiency,
                "exploitability": exploitability,
            }
        ),
        price_intervals=_ends(prices),
        surplus=surplus,
        gains={name: gain.mean for name, gain in gains.items()},
        sweeps=solution.iterations,
        change=solution.change,
        scenario=spec,
        pays_own_bid=sale.pays_own_bid,
        strategies={name: strategies[name] for name in names},
    )


def _gain_little(gains: dict[str, Interval], surplus: dict[str, float]) -> bool:
    mean_surplus = sum(surplus.values()) / len(surplus)
    for name, gain in gains.items():
        scale = max(surplus[name], mean_surplus)
        if not (gain.mean <= MOST_GAIN * scale and gain.high <= MOST_POSSIBLE_GAIN * scale):
            return False
    return True


def _ends(intervals: dict[str, Interval]) -> dict[str, tuple[float, float]]:
    """A lot that sold in only one batch of draws has no interval."""
    known = {name: each for name, each in intervals.items() if not math.isnan(each.low)}
    return {name: (each.low, each.high) for name, each in known.items()}


def _require_amount(name: str, amount: Any) -> None:
    if not isinstance(amount, Real) or not 0 <= float(amount) < math.inf:
        raise InputError(f"{name} must be a finite number that is not negative, got {amount!r:.80}")
