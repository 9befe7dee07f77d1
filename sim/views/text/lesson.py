"""What a person at a seat is told: before a round, at each auction, and afterwards."""

import math
from collections.abc import Sequence
from functools import partial

from agents import Seen, Turn
from policies import Bundle, Problem
from policies.problem.traits import Trait
from scenarios import ResolvedScenario
from scenarios.schema.fields import traits_of
from sim.environments.lesson import Decision, Review
from sim.theory.exploitability.gain import Gain
from sim.views.text.listings import Listing, counted, names
from sim.views.text.numbers import computed, in_full, number


def amount(money: float) -> str:
    """In full, since the person may want to type it back."""
    return in_full(money, commas=False)


def welcome(spec: ResolvedScenario, seat: int) -> list[str]:
    own, traits = spec.bidders[seat], traits_of(spec.auction)
    rivals = [bidder.name for bidder in spec.bidders if bidder is not own]
    clauses = [Trait.CUSTOM] if Trait.CUSTOM in traits else traits.listed[::-1]
    tie_winner = "the bidder listed first" if spec.ties == "first" else "a random bidder"
    lines = [
        f"You are {own.name}, " + (f"against {names(rivals)}." if rivals else "with no rival."),
        " and ".join(clauses).capitalize() + ".",
        f"A tie goes to {tie_winner}.",
    ]
    if spec.resale:
        lines.append("What a winner cannot use is sold again at the end of the round.")
    lines.append(
        f"Bid in steps of {amount(spec.tick)}, or type pass. To stop, type quit or press Ctrl-D."
    )
    return lines


def bundles(problem: Problem) -> Listing:
    rows = [[_bundle(bundle), _utility(bundle.value, problem)] for bundle in problem.bundles]
    note = "The values add up." if problem.additive else "Only the best that you complete counts."
    return Listing("Your bundles", ["resources", "value"], rows, note=note)


def opening(problem: Problem) -> list[str]:
    lines = [f"You have {amount(problem.endowment)} to spend. {_worth_of_money(problem)}"]
    for event in problem.events:
        lines.append(
            f"{event.name} happens with chance {number(event.chance)}, "
            f"as you learn after {event.after}."
        )
    return [*lines, f"Order of sale: {names(problem.resources, most=40)}."]


def results_so_far(turn: Turn, first: int, held_before: Sequence[str]) -> list[str]:
    """Of the auctions from stage `first` on, and of any resale since it had these holdings."""
    lines = []
    for stage in range(first, len(turn.prices)):
        resource, price = turn.problem.resources[stage], turn.prices[stage]
        if price is None:
            lines.append(f"{resource} went unsold.")
        elif resource in turn.holdings:
            lines.append(f"You won {resource} for {amount(price)}.")
        else:
            winner = turn.winners[stage] if turn.winners else "A rival"
            lines.append(f"{winner} won {resource} for {amount(price)}.")
    for resource in turn.problem.resources[:first]:
        if (resource in turn.holdings) != (resource in held_before):
            deal = "sold" if resource in held_before else "bought"
            lines.append(f"You {deal} {resource} in the resale.")
    return lines


def standing(turn: Turn) -> str:
    problem = turn.problem
    place = "Resale" if turn.resale else f"Auction {turn.stage + 1} of {len(problem.resources)}"
    parts = [f"{place}: {turn.resource}"]
    if turn.resource not in problem.useful:
        parts[0] += ", which is in none of your bundles"
    if turn.reserve:
        parts.append(f"The reserve is {amount(turn.reserve)}")
    if Trait.SIMULTANEOUS in problem.traits:
        parts.append(f"Your other bids leave {amount(turn.money)}")
    else:
        held = names(turn.holdings, most=40) if turn.holdings else "nothing"
        parts.append(f"You hold {held}, and have {amount(turn.money)} left")
    if turn.events:
        parts.append(f"{names(turn.events)} happened")
    return ". ".join(parts) + "."


def auctions(review: Review) -> Listing:
    seen = review.seen
    asked_again = {each.turn.resource: each for each in review.decisions if each.turn.resale}
    rows = [
        _row(each.turn.resource, each, seen.auctions[each.turn.resource], review)
        for each in review.decisions
        if not each.turn.resale
    ]
    for resource, resold in seen.resales.items():
        rows.append(_row(f"{resource} (resale)", asked_again.get(resource), resold.seen, review))
    if Trait.SIMULTANEOUS in seen.problem.traits:
        note = "The planner's bids are the set that it would have made."
    else:
        note = "The planner's bid is for where you stood: with your holdings and your money."
    headings = ["resource", "winner", "price", "your bid", "planner's bid"]
    if any(auction.rival_bids for auction in seen.auctions.values()):
        headings.append("rivals' bids")
    rows = [row[: len(headings)] for row in rows]
    return Listing(f"Round {seen.round}", headings, rows, left=2, note=note)


def earned(review: Review) -> str:
    seen = review.seen
    got = "no bundle"
    if seen.bundle is not None:
        got = f"{_bundle(seen.bundle)}, worth {_utility(seen.bundle.value, seen.problem)},"
    paid = f"paid {amount(review.spent)}"
    if review.spent < 0:
        paid = f"made {amount(-review.spent)} by resale"
    cost = (seen.bundle.value if seen.bundle else 0.0) - seen.surplus
    if not math.isclose(cost, review.spent, abs_tol=1e-9 * seen.problem.tick):
        paid += f", which was worth {_utility(abs(cost), seen.problem)} to you"
    return f"You earned {_utility(seen.surplus, seen.problem)}: you got {got} and {paid}."


def benchmarks(review: Review, spec: ResolvedScenario) -> list[str]:
    best = review.best
    if best is None:
        return ["No best response could be worked out for this market."]
    surplus = partial(_utility, problem=review.seen.problem)
    knowing = "how each rival would bid in this round"
    if best.exact:
        over_ties = " on average over ties" if spec.ties == "random" else ""
        lines = [
            f"A best response, knowing {knowing}, would have earned "
            f"{surplus(best.best_response)}{over_ties}.{_response(best, spec)}",
            f"The planner, playing the whole round, would have earned "
            f"{surplus(best.utility)}{over_ties}.",
        ]
    else:
        # The planner's own play, and staying out, are among the responses.
        found = max(best.best_response, best.utility, 0.0)
        about = "" if math.isnan(best.low) else "about "
        lines = [
            f"The best response that was found would have earned {about}{surplus(found)} on "
            "average. The search was not complete, so a better one may exist.",
            f"The planner, playing the whole round, would have earned "
            f"{about}{surplus(best.utility)} on average.",
        ]
    if review.rival_made_trial:
        lines.append("A rival made a trial in this round. These two figures are against its plan.")
    return lines


def farewell(surpluses: Sequence[float]) -> str:
    if not surpluses:
        return "No round was finished."
    total = computed(math.fsum(surpluses), beside=max(map(abs, surpluses)))
    return f"In {counted(len(surpluses), 'round')} you earned {total}."


def _utility(utility: float, problem: Problem) -> str:
    """Finer than a tick, since the person may want to bid just that."""
    digits = max(4, len(f"{abs(utility) / problem.tick:.0f}") + 1)
    return computed(0.0 if abs(utility) <= problem.noise else utility, digits)


def _bundle(bundle: Bundle) -> str:
    needs = f", if {' and '.join(bundle.needs)}" if bundle.needs else ""
    return " + ".join(bundle.resources) + needs


def _worth_of_money(problem: Problem) -> str:
    purse = problem.purse
    if purse.linear:
        return f"Each unit that you keep is worth {computed(purse.utility(1.0))} to you."
    half = purse.idle - purse.utility(problem.endowment / 2)
    return (
        f"To spend half of it costs you {computed(half)} in value, "
        f"and all of it {computed(purse.idle - purse.broke)}."
    )


def _bid(bid: float | None) -> str:
    return "pass" if bid is None else amount(bid)


def _row(label: str, decision: Decision | None, auction: Seen, review: Review) -> list[str]:
    """With no decision, the person was the seller."""
    named = review.seen.named.get(label)
    winner = named.winner if named and named.winner else "a rival"
    if auction.won or auction.price is None:
        winner = "you" if auction.won else "unsold"
    price = "–" if auction.price is None else amount(auction.price)
    bids = ["you sell", "–"] if decision is None else [_bid(decision.bid), _bid(decision.planned)]
    rival_bids = [amount(bid) for bid in sorted(auction.rival_bids, reverse=True)]
    return [label, winner, price, *bids, names(rival_bids)]


def _response(best: Gain, spec: ResolvedScenario) -> str:
    if best.bids is None:
        return ""
    if not best.bids:
        return " It stays out."
    bids = [f"{amount(bid)} for {spec.resources[stage].name}" for stage, bid in best.bids.items()]
    return f" It bids {names(bids, most=12)}."
