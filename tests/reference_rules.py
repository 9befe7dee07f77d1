"""Brute force over raw holdings and whole price histories, under every rule and valuation."""

import functools
import itertools
import math

from policies import ByHoldings, ByPrice, Histogram
from tests.reference import chance


def rival_bids(belief, tick, reserve):
    """(chance, ticks or None, share of a tie that the bidder wins), for each best rival bid."""
    if isinstance(belief, Histogram):
        pairs = zip(belief.prices, belief.weights, strict=True)
        cases = [(w, round(price / tick), belief.tie_share) for price, w in pairs]
    else:
        below = [chance(belief, m * tick) for m in range(round(16 / tick))]
        cases = [(below[0], -1, 1)]
        cases += [(high - low, m, 1) for m, (low, high) in enumerate(itertools.pairwise(below), 1)]
    return [(float(w), m if m >= reserve else None, float(share)) for w, m, share in cases if w]


def final_worth(problem, holdings):
    if problem.additive:
        return sum(b.value for b in problem.bundles if b.resources[0] in holdings)
    complete = [b for b in problem.bundles if {*b.resources, *b.needs} <= holdings and b.value]
    used = max(complete, key=lambda b: b.value, default=None)
    spare = holdings - set(used.resources if used else ())
    refund = sum(problem.money_utility(problem.resale[r]) for r in spare if r in problem.resale)
    return (used.value if used else 0.0) + refund


def has_use_for(problem, stage, holdings):
    """Whether the resource is in a bundle that is still open, and would be used if completed."""
    name, gone = problem.resources[stage], set(problem.resources[:stage]) - holdings
    gone |= {e.name for e in problem.events if e.after in problem.resources[:stage]} - holdings
    order = [(b.value, -i if problem.resale else 0) for i, b in enumerate(problem.bundles)]
    needs = [{*b.resources, *b.needs} for b in problem.bundles]
    done = [rank for rank, own in zip(order, needs, strict=True) if own <= holdings]
    best = (0, 0) if problem.additive else max([(0, 0), *done])
    return any(r > best and name in n and not n & gone for r, n in zip(order, needs, strict=True))


def brute_force(problem, beliefs, policy=None):
    """V(stage, holdings, ticks, (price, won) so far): the optimum, or what `policy` earns."""
    tick, second = problem.tick, problem.auction == "second-price"

    @functools.cache
    def onward(stage, holdings, ticks, history):
        events = [event for event in problem.events if event.after == problem.resources[stage]]
        total = 0.0
        for luck in itertools.product([True, False], repeat=len(events)):
            pairs = list(zip(events, luck, strict=True))
            weight = math.prod(e.chance if lucky else 1 - e.chance for e, lucky in pairs)
            happened = {event.name for event, lucky in pairs if lucky}
            total += weight * value(stage + 1, holdings | happened, ticks, history)
        return total

    @functools.cache
    def auction(stage, holdings, before):
        name = problem.resources[stage]
        belief = beliefs.at(stage, holdings) if isinstance(beliefs, ByHoldings) else beliefs[name]
        belief = belief.after(*before) if isinstance(belief, ByPrice) else belief
        reserve = math.ceil(problem.reserves.get(name, 0) / tick)
        return reserve, rival_bids(belief, tick, reserve)

    @functools.cache
    def value(stage=0, holdings=frozenset(), ticks=problem.levels - 1, history=()):
        if stage == len(problem.resources):
            return float(final_worth(problem, holdings) + problem.money_utility(ticks * tick))
        name, before = problem.resources[stage], history[-1] if history else (None, False)
        if name not in problem.useful:
            return onward(stage, holdings, ticks, history)
        reserve, cases = auction(stage, holdings, before)
        with_it, is_last = holdings | {name}, name == problem.resources[-1]

        def told(price, won):
            if is_last or not tracks_prices:
                return ()
            return (*history, (None if price is None else price * tick, won))

        def q(bid):
            total = 0.0
            for weight, m, share in cases:
                wins = 0 if bid is None else 1 if m is None or bid > m else share * (bid == m)
                if wins:
                    paid = (reserve if m is None else m) if second else bid
                    total += weight * wins * onward(stage, with_it, ticks - paid, told(paid, True))
                if wins < 1:
                    total += weight * (1 - wins) * onward(stage, holdings, ticks, told(m, False))
            return total

        if policy is not None:
            price, won = before
            bid = (policy.after_a_win(price) if won else policy.after(price)).bid(
                stage, holdings, ticks * tick
            )
            return q(None if bid is None else round(bid / tick))
        bids = range(reserve, ticks + 1) if has_use_for(problem, stage, holdings) else ()
        return max(map(q, [None, *bids]))

    by_price = any(isinstance(belief, ByPrice) for belief in beliefs.values())
    tracks_prices = by_price or (policy is not None and policy.after(0) is not policy)
    return value


def sealed_value(problem, beliefs, bids):
    """The expected utility of bids, in money or None, that all go in at once."""
    offers = {
        name: bid for name, bid in zip(problem.resources, bids, strict=True) if bid is not None
    }
    odds = {name: chance(beliefs[name], bid) for name, bid in offers.items()}
    odds |= {event.name: event.chance for event in problem.events}
    total = 0.0
    for luck in itertools.product([True, False], repeat=len(odds)):
        won = {name for name, lucky in zip(odds, luck, strict=True) if lucky}
        weight = math.prod(p if name in won else 1 - p for name, p in odds.items())
        left = problem.endowment - sum(offers.get(name, 0) for name in won)
        total += weight * (final_worth(problem, won) + problem.money_utility(left))
    return total


def best_sealed_value(problem, beliefs):
    amounts = [ticks * problem.tick for ticks in range(problem.levels)]
    options = [
        [None, *(a for a in amounts if r in problem.useful and a >= problem.reserves.get(r, 0))]
        for r in problem.resources
    ]
    legal = (b for b in itertools.product(*options) if sum(filter(None, b)) <= problem.endowment)
    return max(sealed_value(problem, beliefs, bids) for bids in legal)
