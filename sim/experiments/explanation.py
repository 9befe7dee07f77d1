"""Why a bidder bid as it did in one round."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from agents.bidder import Bidder
from policies import InputError, Policy
from policies.prices import Belief
from sim.market import Market
from sim.results import Run
from sim.rounds.lineup import Lineup


@dataclass(frozen=True)
class Explanation:
    """`auctions` has a row for each auction: how it went, and how the bidder saw it.

    `bid` is the bidder's own. `chance` is the chance of winning that it gave that bid, and
    `value_if_won` and `value_if_lost` the utility that it then expected to end the round with.
    For a pass, `value_if_won` is what winning for nothing would have been worth.
    """

    round: int
    bidder: str
    auctions: pd.DataFrame
    bids: pd.DataFrame  # everyone's
    outcome: dict[str, Any]


class _Replay(Market):
    def _best(self, lineup: Lineup) -> tuple[float, bool]:
        return 0.0, True  # bidders never see the optimum, and it can take long


def explain(run: Run, round: int, bidder: str | None = None) -> Explanation:
    """Plays the run again up to `round`, so it works however the tables were thinned.

    The default bidder is the first who played that round.
    """
    spec = run.scenario
    if not 1 <= round <= run.played:
        raise InputError(f"round must be from 1 to {run.played}, got {round}")
    seat = spec.seat_of(bidder or next((b.name for b in spec.bidders if b.plays(round)), None))
    name = spec.bidders[seat].name
    if not spec.bidders[seat].plays(round):
        raise InputError(f"bidder {name!r} does not play in round {round}")

    market = _Replay(spec, bids_every=max(round - 1, 1), beliefs_every=0)
    while market.round < round - 1:
        market.step()
        market.take_tables(at_least=100_000)
    agent = market.bidders[seat]
    beliefs = agent.beliefs
    market.step()
    agent.beliefs = beliefs  # those that it bid on, not those that the round taught it
    replayed = market.results()
    sales, bids, outcomes = (replayed.table(t, round, round) for t in ("sales", "bids", "outcomes"))
    if not sales.equals(run.table("sales", round, round)):
        raise InputError(
            f"round {round} does not play out as it was logged, so it cannot be explained; "
            "use the versions that run.json lists"
        )
    own = bids[bids["bidder"] == name].set_index("resource")["bid"].to_dict()
    outcome = outcomes[outcomes["bidder"] == name].iloc[0].drop(["round", "bidder"]).to_dict()
    return Explanation(
        round, name, _reasons(agent, sales, own), bids, {str(k): v for k, v in outcome.items()}
    )


def _reasons(agent: Bidder, sales: pd.DataFrame, own_bids: dict[Any, float]) -> pd.DataFrame:
    policy, money = agent.policy(), agent.problem.endowment
    holdings: tuple[str, ...] = ()
    rows = []
    for stage, sale in enumerate(sales.to_dict("records")):
        resource, bid = sale["resource"], own_bids.get(sale["resource"])
        row = {key: sale[key] for key in ("resource", "winner", "price")}
        row |= {"holdings": holdings, "money": money, "bid": bid}
        if policy is not None and resource in agent.problem.useful:
            row |= _prospects(policy, agent.beliefs[resource], stage, holdings, money, bid)
        rows.append(row)
        if sale["winner"] == agent.name:
            holdings, money = (*holdings, resource), max(money - sale["price"], 0.0)
    numbers = ["bid", "belief_mean", "belief_sd", "chance", "value_if_won", "value_if_lost"]
    columns = ["resource", "winner", "price", "holdings", "money", *numbers]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(numbers, float))


def _prospects(
    policy: Policy,
    belief: Belief,
    stage: int,
    holdings: tuple[str, ...],
    money: float,
    bid: float | None,
) -> dict[str, float]:
    with_it = (*holdings, policy.problem.resources[stage])
    return {
        "belief_mean": belief.mean,
        "belief_sd": belief.sd,
        "chance": 0.0 if bid is None else belief.win_probability(bid),
        "value_if_won": policy.value(stage + 1, with_it, max(money - (bid or 0.0), 0.0)),
        "value_if_lost": policy.value(stage + 1, holdings, money),
    }
