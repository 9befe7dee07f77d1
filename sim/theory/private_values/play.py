"""Playing bid curves on fresh draws, many rounds at once.

Nothing here uses the solver's beliefs or tables. The plain twin is the market itself, with bidders
who follow `script`. `test_unlike_bidders_play_their_bids_and_the_markets_prices_match` holds the
two together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from policies.arrays import Floats, Ints
from sim.theory.private_values.curves import Curves, Profile
from sim.theory.private_values.sale import Kind, LotSale

NO_BID = -np.inf

BATCHES = 8  # each is scrambled apart, so that their spread gives a standard error
BATCH_ROUNDS = 2**15


class DrawnRounds(NamedTuple):
    """Arrays are (stages, rounds). Where a lot goes unsold, its bid is `NO_BID`."""

    winning_bids: Floats
    tied: Ints  # how many made the winning bid
    prices: Floats  # 0 where unsold
    winning_values: Floats  # 0 where unsold
    optimum: Floats  # (rounds,)


def bids_of(kind: Kind, curves: Curves, values: Floats, prices_before: Floats) -> Floats:
    """`NO_BID` where a lot is not worth the reserve."""
    bids = np.minimum(curves.at(values, prices_before), kind.endowment)
    return np.where(values >= kind.least_value, bids, NO_BID)


def even_draws(rng: np.random.Generator, numbers: int, rounds: int) -> Floats:
    """(numbers, rounds) uniform draws, spread more evenly than chance would. Sobol's, scrambled."""
    points = qmc.Sobol(numbers, bits=32, seed=rng).random(rounds)
    return np.ascontiguousarray(points.T) + 2.0**-33  # never 0


def draws_needed(sale: LotSale, counts: Sequence[int]) -> int:
    """For a round among these many of each kind."""
    return sum(_drawn(sale, count) for count in counts) + len(sale.lots)


def play(sale: LotSale, profile: Profile, counts: Sequence[int], draws: Floats) -> DrawnRounds:
    """Rounds among these many of each kind, one for each column of the draws."""
    stages, rounds = len(sale.lots), draws.shape[1]
    luck = draws[-stages:]
    values, kind_of = _highest_values(sale, counts, draws[:-stages])
    played = DrawnRounds(
        winning_bids=np.full((stages, rounds), NO_BID),
        tied=np.zeros((stages, rounds), np.int64),
        prices=np.zeros((stages, rounds)),
        winning_values=np.zeros((stages, rounds)),
        optimum=np.sort(values, axis=0)[-stages:].sum(axis=0),
    )
    if not len(values):
        return played

    each_round = np.arange(rounds)
    served = np.zeros(values.shape, bool)
    before = np.full(rounds, NO_BID)
    for stage in range(stages):
        bids = np.empty_like(values)
        for index, kind in enumerate(sale.kinds):
            own = kind_of == index
            bids[own] = bids_of(kind, profile[stage][index], values[own], before)
        bids[served] = NO_BID
        top = bids.max(axis=0)
        sold = top > NO_BID
        tied_so_far = np.cumsum(bids == top, axis=0)
        winner = (tied_so_far > luck[stage] * tied_so_far[-1]).argmax(axis=0)
        bids[winner, each_round] = NO_BID
        price = top if sale.pays_own_bid else np.maximum(bids.max(axis=0), sale.reserve)

        served[winner, each_round] |= sold
        played.winning_bids[stage] = before = top
        played.tied[stage] = tied_so_far[-1] * sold
        played.prices[stage] = np.where(sold, price, 0.0)
        played.winning_values[stage] = np.where(sold, values[winner, each_round], 0.0)
    return played


def _drawn(sale: LotSale, count: int) -> int:
    """Curves rise, so only a kind's few highest values can win a lot or set a price."""
    return min(count, len(sale.lots) + 1)


def _highest_values(sale: LotSale, counts: Sequence[int], draws: Floats) -> tuple[Floats, Ints]:
    """(bidders, rounds) values, and (bidders,) their kinds."""
    values = np.empty_like(draws)
    kind_of: list[int] = []
    for index, (kind, count) in enumerate(zip(sale.kinds, counts, strict=True)):
        rank = np.ones(draws.shape[1])
        for higher in range(_drawn(sale, count)):
            row = len(kind_of)
            rank = rank * draws[row] ** (1 / (count - higher))  # the highest of those who are left
            values[row] = kind.values.quantile(rank)
            kind_of.append(index)
    return values, np.array(kind_of, np.int64)
