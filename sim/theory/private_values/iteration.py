"""One improvement of all the bid curves. The equilibrium is a fixed point of this.

First it goes forward through the auctions, for the beliefs that the old curves imply. Then it goes
backward. Let U(v, p) be what the later auctions are worth to a bidder with the value v, after a
price p. If it just loses this auction, the price is its own bid b(v). So its *stake* is

    stake(v) = v − U(v, b(v)).

The auction is then solved as a single one in which stakes take the place of values: under a second
price each bids its stake, and under a first, `first_price` finds the bids. The new curves give U
for the auction before.

Values, stakes and bids are arrays (kinds, prices before, KNOTS).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats
from sim.theory.private_values.beliefs import RivalBeliefs, beliefs_after, bidding_under, prior
from sim.theory.private_values.continuation import (
    ContinuationValues,
    after_the_last,
    one_auction_earlier,
)
from sim.theory.private_values.curves import Curves, Profile
from sim.theory.private_values.first_price import first_price_bids
from sim.theory.private_values.sale import Kind, LotSale

KNOTS = 201

_STEP = 0.7  # the share of the way to their new curves that unlike bidders move


class Iterate(NamedTuple):
    profile: Profile
    moves: list[Floats]  # by stage; see `_moves`

    @property
    def change(self) -> float:
        """The most that an auction's bids moved: a root mean square, over their range."""
        return max(float(np.linalg.norm(moves)) for moves in self.moves)


def iterate(sale: LotSale, profile: Profile) -> Iterate:
    alike, last = len(sale.kinds) == 1, len(sale.lots) - 1
    beliefs = [prior([kind.count for kind in sale.kinds])]
    for curves in profile[:-1]:
        before = _heeded(beliefs[-1]) if alike else beliefs[-1]
        beliefs.append(beliefs_after(bidding_under(before, sale.kinds, curves)))

    improved: list[list[Curves]] = []
    moves: list[Floats] = []
    continuations = [after_the_last(sale, kind) for kind in sale.kinds]
    for stage in range(last, -1, -1):
        old, heeded = profile[stage], _heeded(beliefs[stage])
        new = _solve_auction(sale, heeded, old, continuations)
        moves.insert(0, _moves(sale.kinds, heeded, old, new))
        if stage < last and not alike:
            new = [_toward(start, end) for start, end in zip(old, new, strict=True)]
        improved.insert(0, new)
        if stage == 0:
            break
        if stage < last:
            prices = _same_news(sale.kinds, heeded, old, new, continuations[0].prices_before)
            continuations = [later._replace(prices_before=prices) for later in continuations]
        bidding = bidding_under(beliefs[stage], sale.kinds, new)
        continuations = [
            one_auction_earlier(sale, bidding, kind, later)
            for kind, later in enumerate(continuations)
        ]
    return Iterate(improved, moves)


def _heeded(beliefs: RivalBeliefs) -> RivalBeliefs:
    """The beliefs for which curves are made. Among bidders all alike, one curve serves.

    There a bound on everyone's values scales each chance to win by one factor, and moves no bid.
    """
    if beliefs.remaining.shape[1] == 1:
        return prior(beliefs.remaining[0].tolist())
    return beliefs.thinned()


def _solve_auction(
    sale: LotSale,
    beliefs: RivalBeliefs,
    old: Sequence[Curves],
    continuations: Sequence[ContinuationValues],
) -> list[Curves]:
    prices = beliefs.prices_before
    values = np.empty((len(sale.kinds), len(prices), KNOTS))
    stakes, bids = np.empty_like(values), np.empty_like(values)
    for index, kind in enumerate(sale.kinds):
        # Under a second price a bidder bids its stake, so even a value past the bound has a bid.
        bounds = beliefs.bounds[:, index] if sale.pays_own_bid else np.ones(len(prices))
        values[index] = _knots(kind, bounds)
        just_lost_at = old[index].at(values[index], prices[:, None])
        stakes[index] = values[index] - continuations[index].at(values[index], just_lost_at)
        bids[index] = kind.costs.price_for(stakes[index])

    if sale.pays_own_bid:
        for row in range(len(prices)):
            bids[:, row] = first_price_bids(
                sale.kinds,
                reserve=sale.reserve,
                remaining=beliefs.remaining,
                weights=beliefs.weights[row],
                values=values[:, row],
                stakes=stakes[:, row],
            )
    rising = np.maximum.accumulate(np.maximum(bids, sale.reserve), axis=2)
    return [
        Curves(kind.values, prices, kind.lowest_bidding_value, knots[:, -1].copy(), own)
        for kind, knots, own in zip(sale.kinds, values, rising, strict=True)
    ]


def _knots(kind: Kind, bounds: Floats) -> Floats:
    """(bounds, knots) values up to each bound."""
    lowest, top = kind.lowest_bidding_value, kind.values.high
    highest = np.clip(kind.values.quantile(bounds), lowest + 1e-6 * (top - lowest), top)
    return np.linspace(lowest, highest, KNOTS, axis=1)


def _toward(old: Curves, new: Curves) -> Curves:
    before = old.at(new.knots_after(new.prices_before), new.prices_before[:, None])
    return replace(new, bids=before + _STEP * (new.bids - before))


def _same_news(
    kinds: Sequence[Kind],
    beliefs: RivalBeliefs,
    old: Sequence[Curves],
    new: Sequence[Curves],
    prices: Floats,
) -> Floats:
    """The winning bids that rank under the new curves as these prices did under the old."""
    was, now = bidding_under(beliefs, kinds, old), bidding_under(beliefs, kinds, new)
    matched = np.interp(was.log_shares(), now.log_shares(), now.levels)
    return np.interp(prices, was.levels, matched)


def _moves(
    kinds: Sequence[Kind], beliefs: RivalBeliefs, old: Sequence[Curves], new: Sequence[Curves]
) -> Floats:
    """Changes of bid, as shares of the bids' range, and times the root of each bid's chance."""
    prices = beliefs.prices_before[:, None]
    ranks = (np.arange(KNOTS) + 0.5) / KNOTS
    present = beliefs.weights @ beliefs.remaining
    chances = beliefs.chances[:, None] * present / present.sum(axis=1, keepdims=True) / KNOTS
    span = max(own.bids.max() for own in new) - min(own.bids.min() for own in new)
    moves = []
    for index, kind in enumerate(kinds):
        values = kind.values.quantile(beliefs.bounds[:, index, None] * ranks)
        move = new[index].at(values, prices) - old[index].at(values, prices)
        moves.append(move * np.sqrt(chances[:, index, None]))
    return np.ravel(moves) / (span or 1.0)
