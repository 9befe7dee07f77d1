"""Following a table of bids forward through a sale, over every way in which it can go."""

from typing import NamedTuple

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.kernels.jit import kernel


class Sale(NamedTuple):
    transitions: Ints  # (deciding states, 3) the belief, and the states after a win and a loss
    chances: Floats  # (beliefs, levels) that a bid wins
    floors: Ints  # each belief's least allowed bid
    pays_rival_bid: bool


@kernel
def follow(sale: Sale, bids: Bids, arriving: Floats) -> tuple[Floats, float]:
    """The chance of a win in each deciding state, and the ticks that are spent on average.

    `arriving` (states, levels) has the chances at the start. Those further on are filled in.
    """
    wins, spent = np.zeros(len(sale.transitions)), 0.0
    for state in range(len(sale.transitions)):
        belief, win, lose = sale.transitions[state]
        chances, floor = sale.chances[belief], sale.floors[belief]
        for money in range(arriving.shape[1]):
            here, bid = arriving[state, money], bids[state, money]
            if here == 0:
                continue
            if bid < floor:
                arriving[lose, money] += here
                continue
            wins[state] += here * chances[bid]
            arriving[lose, money] += here * (1 - chances[bid])
            cheaper = 0.0
            for price in range(floor if sale.pays_rival_bid else bid, bid + 1):
                paying = here * (chances[price] - cheaper)
                arriving[win, money - price] += paying
                spent += paying * price
                cheaper = chances[price]
    return wins, spent
