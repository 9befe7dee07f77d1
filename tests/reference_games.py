"""Best responses and equilibria over raw histories, sharing no code with `sim.theory`."""

import functools
import itertools
import math

from agents import Turn
from agents.turn import Account, Call
from tests.reference_rules import final_worth


def as_function(bidder):
    """From (stage, own holdings, money, prices, winning bids, winners) to a bid, or None."""
    if bidder.by_winners() is not None:

        def as_in_the_market(stage, holdings, money, prices, tops, winners=()):
            twin, problem = bidder.understudy(None), bidder.problem
            twin.plan()
            account = Account(problem.purse, round(money / problem.tick), holdings)
            for t in range(stage + 1):  # only the last answer counts
                call = Call(1, t, problem.resources[t], 0.0, winners=winners[:t])
                ticks = twin.answer(call, account, ())
            return None if ticks < 0 else ticks * problem.tick

        return as_in_the_market

    if (policy := bidder.policy()) is None:

        def scripted(stage, holdings, money, prices, tops, winners=()):
            problem = bidder.problem
            turn = Turn(
                1, stage, problem.resources[stage], holdings, money, prices, problem, None, {}
            )
            return bidder.script(turn._replace(winners=winners))

        return scripted

    def planned(stage, holdings, money, prices, tops, winners=()):
        names = policy.problem.resources
        earlier = [t for t in range(stage) if names[t] in policy.problem.useful]
        told = [(prices if names[t] in holdings else tops)[t] for t in earlier]
        return policy.after(told[-1] if told else None).bid(stage, holdings, money)

    return planned


def utility_against(model, seat, respond):
    """In the next round. `respond(winners, usual, every)` lists the bids that it may try."""
    spec, tick = model.spec, model.spec.tick
    functions = [as_function(bidder) for bidder in model.bidders]
    names = [resource.name for resource in spec.resources]

    def account(who, winners, prices):
        won = [t for t, winner in enumerate(winners) if winner == who]
        spent = sum(prices[t] for t in won)
        return tuple(names[t] for t in won), spec.bidders[who].endowment - spent

    @functools.cache
    def value(winners=(), prices=(), tops=()):
        stage, (holdings, money) = len(winners), account(seat, winners, prices)
        if stage == len(names):
            problem = model.bidders[seat].problem
            return final_worth(problem, set(holdings)) + problem.money_utility(money)
        reserve = math.ceil(spec.resources[stage].reserve / tick) * tick
        named = tuple(None if k is None else spec.bidders[k].name for k in winners)
        usual = [
            f(stage, *account(k, winners, prices), prices, tops, named)
            for k, f in enumerate(functions)
        ]

        def outcome(bid):
            offers = dict(enumerate(usual)) | {seat: bid}
            offers = {k: b for k, b in offers.items() if b is not None and b >= reserve}
            if not offers:
                return value((*winners, None), (*prices, None), (*tops, None))
            second, top = sorted([reserve, *offers.values()])[-2:]
            tied = [k for k, b in offers.items() if b == top][: 1 if spec.ties == "first" else None]
            price = second if spec.auction == "second-price" else top
            return sum(value((*winners, k), (*prices, price), (*tops, top)) for k in tied) / len(
                tied
            )

        every = [None, *(t * tick for t in range(int(money / tick) + 1))]
        return max(map(outcome, respond(winners, usual[seat], every)))

    return value()


def own_and_best(model, seat):
    own = utility_against(model, seat, lambda winners, usual, every: [usual])
    return own, utility_against(model, seat, lambda winners, usual, every: every)


def sealed_own_and_best(model, seat, made):
    """`made` has each resource's bids by seat."""
    spec, problem = model.spec, model.bidders[seat].problem

    def utility(bids):
        odds = []
        for bid, others in zip(bids, made, strict=True):
            offers = {k: b for k, b in (others | {seat: bid}).items() if b is not None}
            tied = sorted(k for k, b in offers.items() if b == max(offers.values()))
            tied = tied[: 1 if spec.ties == "first" else None]
            odds.append(1 / len(tied) if seat in tied else 0)
        total = 0.0
        for luck in itertools.product([True, False], repeat=len(bids)):
            weight = math.prod(p if won else 1 - p for p, won in zip(odds, luck, strict=True))
            if weight:
                left = problem.endowment - sum(itertools.compress(bids, luck))
                held = set(itertools.compress(problem.resources, luck))
                total += weight * (final_worth(problem, held) + problem.money_utility(left))
        return total

    amounts = [ticks * spec.tick for ticks in range(problem.levels)]
    options = [[None, *(a for a in amounts if a >= each.reserve)] for each in spec.resources]
    legal = (b for b in itertools.product(*options) if sum(filter(None, b)) <= problem.endowment)
    return utility([each.get(seat) for each in made]), max(map(utility, legal))
