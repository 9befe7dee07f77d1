"""A round's auctions as one bidder weighed them."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from policies import ByHoldings, ByPrice, Histogram, Policy
from policies.beliefs.distributions import Belief, Beliefs
from policies.problem.money import ticks_to_meet
from policies.problem.traits import Trait

if TYPE_CHECKING:
    from agents import Bidder

_NUMBERS = ["bid", "belief_mean", "belief_sd", "chance", "value_if_won", "value_if_lost"]
_MOST_PRICES = 400


class _Moment(NamedTuple):
    stage: int
    holdings: tuple[str, ...]  # with the events that have happened
    money: float
    before: float | None  # the price of the useful auction before


def reasons(
    agent: "Bidder", sales: pd.DataFrame, bids: pd.DataFrame, happened: Collection[str]
) -> pd.DataFrame:
    problem, policy = agent.problem, agent.policy()
    own_bids = bids[bids["bidder"] == agent.name].set_index("resource")["bid"].to_dict()
    top_bids = bids.groupby("resource")["bid"].max().to_dict()
    now, rows = _Moment(0, (), problem.endowment, None), []
    for sale in sales.to_dict("records"):
        resource, won = sale["resource"], sale["winner"] == agent.name
        row = {key: sale[key] for key in ("resource", "winner", "price")}
        held = tuple(name for name in now.holdings if name in problem.resources)
        row |= {"holdings": held, "money": now.money, "bid": own_bids.get(resource)}
        if policy is not None and resource in problem.useful:
            row |= _prospects(policy, agent.beliefs, now, row["bid"])
            if problem.events:
                row |= _pending(agent, now)
            now = now._replace(before=sale["price"] if won else top_bids.get(resource))
        row["learned"] = {e.name: e.name in happened for e in problem.events if e.after == resource}
        gained = [resource] * won + [name for name, did in row["learned"].items() if did]
        money = max(now.money - sale["price"], 0.0) if won else now.money
        now = _Moment(now.stage + 1, (*now.holdings, *gained), money, now.before)
        rows.append(row)
    columns = ["resource", "winner", "price", "holdings", "money", *_NUMBERS]
    columns += ["pending", "bid_if_sure", "learned"] if problem.events else []
    numbers = [name for name in (*_NUMBERS, "bid_if_sure") if name in columns]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(numbers, float))


def _prospects(
    policy: Policy, beliefs: Beliefs, now: _Moment, bid: float | None
) -> dict[str, float]:
    problem = policy.problem
    resource = problem.resources[now.stage]
    belief: Belief = beliefs[resource]
    if isinstance(beliefs, ByHoldings) and Trait.SEQUENTIAL in problem.traits:
        belief = beliefs.at(now.stage, now.holdings)
    elif isinstance(belief, ByPrice):
        belief = belief.after(now.before)

    def onward(won: bool, price: float | None) -> float:
        """Expected over the events that follow this auction."""
        cases = [(1.0, (*now.holdings, resource) if won else now.holdings)]
        for event in problem.events:
            if event.after == resource:
                lucky = [(chance * event.chance, (*held, event.name)) for chance, held in cases]
                cases = lucky + [(chance * (1 - event.chance), held) for chance, held in cases]
        money, informed = max(now.money - (price or 0.0) * won, 0.0), policy.after(price)
        return sum(chance * informed.value(now.stage + 1, held, money) for chance, held in cases)

    won, lost = onward(True, bid or 0.0), onward(False, None)
    if Trait.PAYS_RIVAL_BID in problem.traits or policy.after(0.0) is not policy:
        reserve = ticks_to_meet(problem.reserves.get(resource, 0), problem.tick) * problem.tick
        cases = list(_rival_bids(belief, bid, problem.tick, reserve))
        if (losing := sum(lose for _, _, lose in cases)) > 1e-12:
            lost = sum(lose * onward(False, price) for price, _, lose in cases if lose) / losing
        if (
            Trait.PAYS_RIVAL_BID in problem.traits
            and (winning := sum(w for _, w, _ in cases)) > 1e-12
        ):
            paid = [(win, reserve if price is None else price) for price, win, _ in cases if win]
            won = sum(win * onward(True, price) for win, price in paid) / winning
    return {
        "belief_mean": belief.mean,
        "belief_sd": belief.sd,
        "chance": 0.0 if bid is None else belief.win_probability(bid),
        "value_if_won": won,
        "value_if_lost": lost,
    }


def _rival_bids(
    belief: Belief, bid: float | None, tick: float, reserve: float
) -> Iterator[tuple[float | None, float, float]]:
    """Each best rival bid, None for none, with the chances of beating it and of losing to it."""
    if isinstance(belief, Histogram):
        prices, weights, share = list(belief.prices), list(belief.weights), belief.tie_share
    else:
        low, high = (max(belief.mean + side * 9 * belief.sd, 0) / tick for side in (-1, 1))
        ticks = np.unique(np.linspace(math.floor(low), math.ceil(high), _MOST_PRICES).round())
        prices = sorted({*(ticks * tick).tolist(), bid or 0.0})
        weights, share = np.diff([0, *map(belief.win_probability, prices)]).tolist(), 1.0
    for price, weight in zip(prices, weights, strict=True):
        tied = bid is not None and math.isclose(price, bid, rel_tol=1e-9)
        wins = 0.0 if bid is None else share if tied else float(price < bid)
        yield None if price < reserve - 1e-9 * tick else price, weight * wins, weight * (1 - wins)


def _pending(agent: "Bidder", now: _Moment) -> dict[str, Any]:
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
