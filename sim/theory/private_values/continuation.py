"""Continuation values: what the auctions still to come are worth to a bidder who has not yet won.

Let U(v, p) be that, for the value v and the price before p, and U' the same one auction later. The
best rival bid is m with the chance P(m | p), and is the next price before if the bidder loses. So a
pass is worth Σ P(m | p) · U'(v, m), and a bid b adds

    gain(b) = Σ over m ≤ b of P(m | p) · (v − U'(v, m)) − the expected cost of paying.

U is the pass plus the greatest gain, if that is above 0. It is a table (prices before, values).
Bids and rival bids share one list of levels, so a running sum gives the gain of every bid at once.
"""

from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from sim.theory.private_values.beliefs import Bidding, respaced
from sim.theory.private_values.curves import bilinear
from sim.theory.private_values.sale import Kind, LotSale

_VALUES = 97


class ContinuationValues(NamedTuple):
    """For one kind of bidder, who makes the best of all bids from here on."""

    prices_before: Floats
    values: Floats
    utilities: Floats  # (prices, values)

    def at(self, values: Floats, prices_before: Floats) -> Floats:
        rows = np.interp(prices_before, self.prices_before, np.arange(len(self.prices_before)))
        columns = np.interp(values, self.values, np.arange(len(self.values)))
        return bilinear(self.utilities, rows, columns)


def after_the_last(sale: LotSale, kind: Kind) -> ContinuationValues:
    """Nothing is to come. The values are closest together among those that are likely to win."""
    even = np.linspace(kind.lowest_bidding_value, kind.values.high, _VALUES)
    bidders_to_a_lot = sum(each.count for each in sale.kinds) / len(sale.lots)
    values = respaced(even, kind.values.share_below(even) ** bidders_to_a_lot)
    return ContinuationValues(np.zeros(1), values, np.zeros((1, len(values))))


def one_auction_earlier(
    sale: LotSale, bidding: Bidding, kind: int, later: ContinuationValues
) -> ContinuationValues:
    levels, values, costs = bidding.levels, later.values, sale.kinds[kind].costs
    wins = bidding.chances_to_win(kind)  # (prices before, levels)
    # P(m | p), for a best rival bid between one level and the next.
    rival_chances = np.diff(wins, axis=1, prepend=0.0)
    rival_bids = np.append(levels[0], (levels[:-1] + levels[1:]) / 2)
    if sale.pays_own_bid:
        expected_costs = wins * costs.of(levels)
    else:
        expected_costs = np.cumsum(rival_chances * costs.of(rival_bids), axis=1)
    on_losing = later.at(values[None, :], rival_bids[:, None])  # (levels, values)
    stakes = values - on_losing

    utilities = rival_chances @ on_losing  # by passing
    for price in range(len(wins)):
        won = np.cumsum(rival_chances[price, :, None] * stakes, axis=0)  # (levels, values)
        gains = won - expected_costs[price, :, None]
        utilities[price] += gains.max(axis=0, initial=0.0)
    return ContinuationValues(bidding.beliefs.prices_before, values, utilities)
