"""Following a table of bids forward through a sale, over every way in which it can go.

Let A(s, d) be the chance of arriving in state s with d ticks, z the bid there, and F(z) the chance
that it wins. States are numbered so that each comes before those that it leads to, and so one pass
hands all of A on:

    after a loss              A(lose, d) += A(s, d) · (1 − F(z))
    a win, first price        A(win, d − z) += A(s, d) · F(z)
    a win, second price       A(win, d − m) += A(s, d) · (F(m) − F(m − 1)), for each price m ≤ z
"""

from typing import NamedTuple

import numpy as np

from policies.arrays import Bids, Floats, Ints
from policies.kernels.jit import kernel


class PackedSale(NamedTuple):
    transitions: Ints  # (deciding states, 3) the belief, and the states after a win and a loss
    chances: Floats  # (beliefs, levels) that a bid wins
    floors: Ints  # each belief's least allowed bid
    pays_rival_bid: bool


@kernel
def follow(sale: PackedSale, bids: Bids, arriving: Floats) -> tuple[Floats, float]:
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
