"""A round's auctions as one bidder weighed them."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from agents.bidders.bidder import Bidder
from policies import Policy
from policies.beliefs.base import Before, Belief, Beliefs, Dependence, RoundSoFar
from policies.beliefs.by_history import ByHistory
from policies.beliefs.distributions import point_masses
from policies.beliefs.kinds import round_beliefs
from policies.problem.money import as_money, ticks_to_meet, to_ticks
from policies.problem.traits import Trait
from policies.solvers.policy import informed

_NUMBERS = ["bid", "belief_mean", "belief_sd", "chance", "value_if_won", "value_if_lost"]
_KNOWN_TRAITS = (Trait.SEQUENTIAL, Trait.SIMULTANEOUS, Trait.PAYS_OWN_BID, Trait.PAYS_RIVAL_BID)


class _Moment(NamedTuple):
    """Where the bidder stands as an auction opens."""

    stage: int
    holdings: tuple[str, ...]  # with the events that have happened
    money: float
    history: RoundSoFar


class _Case(NamedTuple):
    """One best rival bid that the bidder thought possible."""

    rival: float | None  # None for no rival bid
    won: float  # the chance that it is this, and the bidder wins
    lost: float  # the chance that it is this, and the bidder loses


def reasons(
    agent: Bidder, sales: pd.DataFrame, bids: pd.DataFrame, happened: Collection[str]
) -> pd.DataFrame:
    problem, policy, by_winners = agent.problem, agent.policy(), agent.by_winners()
    own_bids = bids[bids["bidder"] == agent.name].set_index("resource")["bid"].to_dict()
    top_bids = bids.groupby("resource")["bid"].max().to_dict()
    prices = sales["price"].tolist()
    winning_bids = [top_bids.get(name) for name in problem.resources]
    winners = [None if pd.isna(name) else name for name in sales["winner"]]
    now, rows = _Moment(0, (), problem.endowment, RoundSoFar(problem, (), prices, winning_bids)), []
    for sale in sales.to_dict("records"):
        resource, price, won = sale["resource"], sale["price"], sale["winner"] == agent.name
        row = {key: sale[key] for key in ("resource", "winner", "price")}
        held = tuple(name for name in now.holdings if name in problem.resources)
        row |= {"holdings": held, "money": now.money, "bid": own_bids.get(resource)}
        row["learned"] = {e.name: e.name in happened for e in problem.events if e.after == resource}
        if by_winners is not None:
            row |= _prospects_by_winners(by_winners, winners[: now.stage], now, row["bid"])
        elif policy is not None and resource in problem.useful:
            row |= _prospects(policy, agent.beliefs, now, row["bid"])
            if problem.events:
                row |= _pending(agent, now)
        rows.append(row)

        holdings = (*now.holdings, resource) if won else now.holdings
        holdings += tuple(name for name, did in row["learned"].items() if did)
        money = max(now.money - price, 0.0) if won else now.money
        now = _Moment(now.stage + 1, holdings, money, replace(now.history, holdings=holdings))

    columns = ["resource", "winner", "price", "holdings", "money", *_NUMBERS]
    columns += ["pending", "bid_if_sure", "learned"] if problem.events else []
    columns += [] if by_winners is None else ["top_rival", "planned_bid"]
    numbers = [name for name in (*_NUMBERS, "bid_if_sure", "planned_bid") if name in columns]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(numbers, float))


def _prospects(
    policy: Policy, beliefs: Beliefs, now: _Moment, bid: float | None
) -> dict[str, float]:
    problem, believed = policy.problem, round_beliefs(beliefs)
    problem.traits.require_among(_KNOWN_TRAITS, "an explanation")
    resource = problem.resources[now.stage]
    belief = believed[resource]
    if Trait.SEQUENTIAL in problem.traits:
        belief = believed.given(resource, now.history)

    def onward(won: bool, price: float | None) -> float:
        """Expected over the events that follow this auction."""
        cases = [(1.0, (*now.holdings, resource) if won else now.holdings)]
        for event in problem.events:
            if event.after == resource:
                lucky = [(chance * event.chance, (*held, event.name)) for chance, held in cases]
                cases = lucky + [(chance * (1 - event.chance), held) for chance, held in cases]
        money = max(now.money - (price or 0.0), 0.0) if won else now.money
        knowing = informed(policy, None if price is None else Before(price, won))
        return sum(chance * knowing.value(now.stage + 1, held, money) for chance, held in cases)

    if_won, if_lost = onward(True, bid or 0.0), onward(False, None)
    pays_rival_bid = Trait.PAYS_RIVAL_BID in problem.traits
    if pays_rival_bid or Dependence.PRICE_BEFORE in believed.depends_on:
        reserve = ticks_to_meet(problem.reserves.get(resource, 0), problem.tick) * problem.tick
        cases = list(_rival_bids(belief, bid, problem.tick, reserve))
        losing, winning = sum(case.lost for case in cases), sum(case.won for case in cases)
        if losing > 1e-12:
            if_lost = sum(c.lost * onward(False, c.rival) for c in cases if c.lost) / losing
        if pays_rival_bid and winning > 1e-12:
            paid = [(c.won, reserve if c.rival is None else c.rival) for c in cases if c.won]
            if_won = sum(chance * onward(True, price) for chance, price in paid) / winning
    return {
        "belief_mean": belief.mean,
        "belief_sd": belief.sd,
        "chance": 0.0 if bid is None else belief.win_probability(bid),
        "value_if_won": if_won,
        "value_if_lost": if_lost,
    }


def _prospects_by_winners(
    beliefs: ByHistory, winners: list[str | None], now: _Moment, bid: float | None
) -> dict[str, Any]:
    problem = beliefs.problem
    ticks = to_ticks(now.money, problem.tick)
    belief, top_rival, planned = beliefs.prospect(winners, ticks)
    if_won, if_lost = beliefs.values_after(winners, ticks, round((bid or 0.0) / problem.tick))
    banked = problem.graph.banked(now.stage, now.holdings)
    return {
        "belief_mean": belief.mean,
        "belief_sd": belief.sd,
        "chance": 0.0 if bid is None else belief.win_probability(bid),
        "value_if_won": banked + if_won,
        "value_if_lost": banked + if_lost,
        "top_rival": top_rival,
        "planned_bid": as_money(planned, problem.tick),
    }


def _rival_bids(belief: Belief, bid: float | None, tick: float, reserve: float) -> Iterator[_Case]:
    masses = point_masses(belief, tick, bid or 0.0)
    for price, weight in zip(masses.prices, masses.weights, strict=True):
        if bid is None:
            wins = 0.0
        elif math.isclose(price, bid, rel_tol=1e-9):
            wins = masses.tie_share
        else:
            wins = float(price < bid)
        rival = None if price < reserve - 1e-9 * tick else price
        yield _Case(rival, won=weight * wins, lost=weight * (1 - wins))


def _pending(agent: Bidder, now: _Moment) -> dict[str, Any]:
    problem = agent.problem
    over = () if Trait.SIMULTANEOUS in problem.traits else problem.resources[: now.stage]
    pending = {event.name: event.chance for event in problem.events if event.after not in over}
    if not pending:
        return {"pending": pending}
    events = [replace(e, chance=1.0) if e.name in pending else e for e in problem.events]
    sure = agent.understudy(agent.rng)
    sure.problem = replace(problem, events=events)
    policy = sure.policy()
    return {
        "pending": pending,
        "bid_if_sure": policy and policy.bid(now.stage, now.holdings, now.money),
    }
