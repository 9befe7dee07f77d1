"""What one bidder could gain by leaving its curves, measured on fresh draws.

As long as a bidder loses, its rivals' winning bids are what they would be without it, and once it
wins it is done. So its rivals play alone, and it has only to choose which of their bids to beat. A
best response is a table, with any bid for each range of values and of the price before. It is
fitted to one sample by dynamic programming. On that sample it gains too much, having fitted the
noise; on a second sample it gains too little, for the same reason. The truth lies between, but
for what a table misses by lumping prices together. A coarser table shows how much that is.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from policies.arrays import Floats, Ints
from sim.theory.intervals import Interval, interval
from sim.theory.private_values.curves import Profile
from sim.theory.private_values.play import (
    BATCH_ROUNDS,
    BATCHES,
    NO_BID,
    bids_of,
    draws_needed,
    even_draws,
    play,
)
from sim.theory.private_values.sale import LotSale

_VALUE_RANGES = 256
_PRICE_RANGES = 48
_FEWER_PRICE_RANGES = 16
_BIDS = 400


class Gains(NamedTuple):
    """Means over each batch of rounds, in utility: (batches,)."""

    surplus: Floats  # under the bidder's curves
    fresh: Floats  # what the best response adds, on draws that it has not seen
    fitted: Floats  # on those that it was fitted to, with an allowance for what it misses

    @property
    def gain(self) -> Interval:
        """The gain on fresh draws, and the range that the true gain lies in.

        A bidder can keep to its curves, so a response that loses to them gains 0. Its loss shows
        how much the check can miss, so the range reaches at least that far.
        """
        least, most = interval(self.fresh), interval(self.fitted)
        high = max(most.high, least.high, -least.low, 0.0)
        return Interval(max(least.mean, 0.0), max(least.low, 0.0), high)


class _RoundsMet(NamedTuple):
    """Rounds as one bidder meets them."""

    value_ranges: Ints  # (rounds,)
    values: Floats  # (rounds,)
    weights: Floats  # (rounds,) high values are drawn more often, and count for less
    rival_bids: Floats  # (stages, rounds) the best
    tied: Ints  # (stages, rounds) how many rivals made it

    def prices_before(self, stage: int) -> Floats:
        return self.rival_bids[stage - 1] if stage else np.full(len(self.values), NO_BID)


class _ResponseTable(NamedTuple):
    """A best response in one auction. It wins its ties, as by bidding a hair more."""

    edges: Floats  # between the ranges of the price before
    bids: Floats  # (price ranges, value ranges)


def gains_of(sale: LotSale, profile: Profile, kind: int, rng: np.random.Generator) -> Gains:
    """For one bidder of this kind, while all others keep to the curves."""
    training = _sample(sale, profile, kind, rng)
    testing = _sample(sale, profile, kind, rng)
    response = _best_response(sale, kind, training, _PRICE_RANGES)
    coarser = _best_response(sale, kind, training, _FEWER_PRICE_RANGES)

    surplus = _surplus_by_curves(sale, profile, kind, testing)
    fresh = _surplus_by_tables(sale, response, kind, testing) - surplus
    at_best = _surplus_by_tables(sale, response, kind, training)
    # A table three times as fine gained this much, so no finer one is likely to gain as much again.
    missed = at_best - _surplus_by_tables(sale, coarser, kind, training)
    fitted = at_best + missed - _surplus_by_curves(sale, profile, kind, training)
    return Gains(surplus=surplus, fresh=fresh, fitted=fitted)


def _value_at(sale: LotSale, kind: int, places: Floats) -> Floats:
    """Places from 0 to 1 run down from the top value, slowly at first: high values win most."""
    return sale.kinds[kind].values.quantile(1 - np.maximum(places**2, 1e-15))


def _sample(sale: LotSale, profile: Profile, kind: int, rng: np.random.Generator) -> _RoundsMet:
    rivals = [each.count - (index == kind) for index, each in enumerate(sale.kinds)]
    numbers = 1 + draws_needed(sale, rivals)
    batches = [even_draws(rng, numbers, BATCH_ROUNDS) for _ in range(BATCHES)]
    played = [play(sale, profile, rivals, draws[1:]) for draws in batches]
    places = np.concatenate([draws[0] for draws in batches])
    return _RoundsMet(
        value_ranges=(places * _VALUE_RANGES).astype(np.int64),
        values=_value_at(sale, kind, places),
        weights=2 * places,
        rival_bids=np.hstack([rounds.winning_bids for rounds in played]),
        tied=np.hstack([rounds.tied for rounds in played]),
    )


def _best_response(
    sale: LotSale, kind: int, sample: _RoundsMet, price_ranges: int
) -> list[_ResponseTable]:
    """By stage. Values and rivals' bids are independent, so every value meets every round."""
    values = _value_at(sale, kind, (np.arange(_VALUE_RANGES) + 0.5) / _VALUE_RANGES)
    bidder = sale.kinds[kind]
    tables: list[_ResponseTable] = []
    later_edges, later = np.empty(0), np.zeros((1, len(values)))  # (price ranges, value ranges)
    for stage in reversed(range(len(sale.lots))):
        rival_bids, before = sample.rival_bids[stage], sample.prices_before(stage)
        edges = _cuts(before, price_ranges)
        ranges = np.searchsorted(edges, before)
        tables.insert(0, _ResponseTable(edges, np.full((len(edges) + 1, len(values)), NO_BID)))
        continuations = np.zeros_like(tables[0].bids)
        for row in np.unique(ranges):
            met = np.sort(rival_bids[ranges == row])
            # The bids to choose from. Between two, every rival bid leads to the same next range.
            bids = np.unique([sale.reserve, *_cuts(met, _BIDS), *later_edges, met[-1]])
            bids = bids[bids > NO_BID]
            beaten = np.searchsorted(met, bids, side="right")
            if sale.pays_own_bid:
                paid = beaten * bidder.costs.of(bids)
            else:
                costs = bidder.costs.of(np.maximum(met, sale.reserve))
                paid = np.append(0.0, np.cumsum(costs))[beaten]
            on_losing = later[np.searchsorted(later_edges, bids)]
            newly_beaten = np.diff(beaten, prepend=0)
            gains = np.cumsum(newly_beaten[:, None] * (values - on_losing), axis=0) - paid[:, None]
            gains[bids > bidder.endowment] = -np.inf
            best = gains.max(axis=0)
            tables[0].bids[row] = np.where(best > 0, bids[gains.argmax(axis=0)], NO_BID)
            continuations[row] = (newly_beaten @ on_losing + np.maximum(best, 0.0)) / len(met)
        later_edges, later = edges, continuations
    return tables


def _cuts(bids: Floats, count: int) -> Floats:
    """Up to so many amounts among these bids: half at even shares of them, half evenly spaced."""
    made = np.sort(bids[bids > NO_BID])
    if not len(made):
        return made
    shares = np.linspace(0, 1, count // 2, endpoint=False)
    by_share = made[(shares * len(made)).astype(np.int64)]
    return np.unique([*by_share, *(made[0] + shares * (made[-1] - made[0]))])


def _surplus_by_curves(sale: LotSale, profile: Profile, kind: int, sample: _RoundsMet) -> Floats:
    bids = [
        bids_of(sale.kinds[kind], curves[kind], sample.values, sample.prices_before(stage))
        for stage, curves in enumerate(profile)
    ]
    return _surplus(sale, kind, sample, bids, tie_shares=1 / (sample.tied + 1))


def _surplus_by_tables(
    sale: LotSale, tables: Sequence[_ResponseTable], kind: int, sample: _RoundsMet
) -> Floats:
    bids = [
        table.bids[np.searchsorted(table.edges, sample.prices_before(stage)), sample.value_ranges]
        for stage, table in enumerate(tables)
    ]
    return _surplus(sale, kind, sample, bids, tie_shares=np.ones(sample.tied.shape))


def _surplus(
    sale: LotSale, kind: int, sample: _RoundsMet, bids: Sequence[Floats], tie_shares: Floats
) -> Floats:
    """(batches,) for a bidder who makes these bids, by stage, until it wins."""
    surplus, unserved = np.zeros(len(sample.values)), np.ones(len(sample.values))
    for own, rival, tie_share in zip(bids, sample.rival_bids, tie_shares, strict=True):
        wins = np.where(own == rival, tie_share, own > rival) * (own > NO_BID)
        price = np.maximum(own if sale.pays_own_bid else rival, sale.reserve)
        surplus += unserved * wins * (sample.values - sale.kinds[kind].costs.of(price))
        unserved *= 1 - wins
    means: Floats = (surplus * sample.weights).reshape(BATCHES, -1).mean(axis=1)
    return means
