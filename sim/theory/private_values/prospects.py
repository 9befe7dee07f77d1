"""What the auctions still to come are worth to a bidder who has not yet won."""

from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from sim.theory.private_values.beliefs import Bidding, respaced
from sim.theory.private_values.curves import bilinear
from sim.theory.private_values.sale import Kind, LotSale

_VALUES = 97


class Prospects(NamedTuple):
    """For one kind of bidder, who makes the best of all bids from here on."""

    prices_before: Floats
    values: Floats
    utilities: Floats  # (prices, values)

    def at(self, values: Floats, prices_before: Floats) -> Floats:
        rows = np.interp(prices_before, self.prices_before, np.arange(len(self.prices_before)))
        columns = np.interp(values, self.values, np.arange(len(self.values)))
        return bilinear(self.utilities, rows, columns)


def after_the_last(sale: LotSale, kind: Kind) -> Prospects:
    """Nothing is to come. The values are closest together among those that are likely to win."""
    even = np.linspace(kind.lowest_bidding_value, kind.values.high, _VALUES)
    bidders_to_a_lot = sum(each.count for each in sale.kinds) / len(sale.lots)
    values = respaced(even, kind.values.share_below(even) ** bidders_to_a_lot)
    return Prospects(np.zeros(1), values, np.zeros((1, len(values))))


def one_auction_earlier(sale: LotSale, bidding: Bidding, kind: int, later: Prospects) -> Prospects:
    levels, values, costs = bidding.levels, later.values, sale.kinds[kind].costs
    wins = bidding.chances_to_win(kind)
    # With these chances, the best rival bid lies between one level and the next.
    meets = np.diff(wins, axis=1, prepend=0.0)
    rival_bids = np.append(levels[0], (levels[:-1] + levels[1:]) / 2)
    if sale.pays_own_bid:
        pays = wins * costs.of(levels)
    else:
        pays = np.cumsum(meets * costs.of(rival_bids), axis=1)
    on_losing = later.at(values[None, :], rival_bids[:, None])  # (levels, values)
    stakes = values - on_losing

    utilities = meets @ on_losing  # by passing
    for row in range(len(wins)):
        gains = np.cumsum(meets[row, :, None] * stakes, axis=0) - pays[row, :, None]
        utilities[row] += gains.max(axis=0, initial=0.0)
    return Prospects(bidding.beliefs.prices_before, values, utilities)
