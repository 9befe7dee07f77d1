"""What bid curves come to on fresh draws: prices, revenue and efficiency."""

from typing import NamedTuple

import numpy as np

from sim.theory.intervals import SHARE, Interval, interval, within
from sim.theory.private_values.curves import Profile
from sim.theory.private_values.play import (
    BATCH_ROUNDS,
    BATCHES,
    NO_BID,
    draws_needed,
    even_draws,
    play,
)
from sim.theory.private_values.sale import LotSale
from sim.theory.private_values.solver import SolvedCurves

# As a share of an auction's range of bids. Closed forms show errors of under half of it.
_SOLVER_ERROR = 5e-4


class Figures(NamedTuple):
    """Means per round, with 95% intervals."""

    prices: dict[str, Interval]  # over the rounds with a sale, for the lots that ever sell
    sold: dict[str, float]
    revenue: Interval
    efficiency: Interval


def with_solver_error(figures: Figures, sale: LotSale, solution: SolvedCurves) -> Figures:
    """With intervals that also allow for how far the curves may be from the equilibrium's."""
    error, margins = _SOLVER_ERROR + solution.change, {}
    for lot, curves in zip(sale.lots, solution.profile, strict=True):
        margins[lot] = error * float(np.ptp(np.concatenate([own.bids.ravel() for own in curves])))
    # Among bidders who are alike, any rising curve gives each lot to the same one.
    efficiency = _widened(figures.efficiency, error if len(sale.kinds) > 1 else 0.0)
    return figures._replace(
        prices={lot: _widened(price, margins[lot]) for lot, price in figures.prices.items()},
        revenue=_widened(figures.revenue, sum(margins[lot] * figures.sold[lot] for lot in margins)),
        efficiency=efficiency._replace(high=min(efficiency.high, 1.0)),
    )


def _widened(figure: Interval, margin: float) -> Interval:
    return Interval(figure.mean, max(figure.low - margin, 0.0), figure.high + margin)


def figures_of(sale: LotSale, profile: Profile, rng: np.random.Generator) -> Figures:
    """The intervals are for the draws, and take the curves as they are."""
    counts = [kind.count for kind in sale.kinds]
    paid, sold = np.empty((len(sale.lots), BATCHES)), np.empty((len(sale.lots), BATCHES))
    efficiency = np.empty(BATCHES)
    for batch in range(BATCHES):
        draws = even_draws(rng, draws_needed(sale, counts), BATCH_ROUNDS)
        rounds = play(sale, profile, counts, draws)
        paid[:, batch] = rounds.prices.mean(axis=1)
        sold[:, batch] = (rounds.winning_bids > NO_BID).mean(axis=1)
        welfare, optimum = rounds.winning_values.sum(axis=0), rounds.optimum
        shares = np.divide(welfare, optimum, out=np.ones(BATCH_ROUNDS), where=optimum > 0)
        efficiency[batch] = min(shares.mean(), 1.0)

    prices = {}
    for lot, lot_paid, lot_sold in zip(sale.lots, paid, sold, strict=True):
        with_a_sale = lot_sold > 0
        if with_a_sale.any():
            prices[lot] = interval(lot_paid[with_a_sale] / lot_sold[with_a_sale])
    return Figures(
        prices=prices,
        sold=dict(zip(sale.lots, sold.mean(axis=1).tolist(), strict=True)),
        revenue=interval(paid.sum(axis=0)),
        efficiency=within(interval(efficiency), SHARE, efficiency),
    )
