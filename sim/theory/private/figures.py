"""What bid curves come to on fresh draws: prices, revenue and efficiency."""

from typing import NamedTuple

import numpy as np

from sim.theory.intervals import SHARE, Interval, interval, within
from sim.theory.private.curves import Profile
from sim.theory.private.play import BATCH_ROUNDS, BATCHES, NO_BID, draws_needed, even_draws, play
from sim.theory.private.sale import LotSale


class Figures(NamedTuple):
    """Means per round. The intervals are for the draws, and take the curves as they are."""

    prices: dict[str, Interval]  # over the rounds with a sale, for the lots that ever sell
    sold: dict[str, float]
    revenue: Interval
    efficiency: Interval


def figures_of(sale: LotSale, profile: Profile, rng: np.random.Generator) -> Figures:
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
