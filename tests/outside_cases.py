"""Small markets of every kind that an outsider can sit in, and ways to play them."""

from dataclasses import dataclass

import seqauction as sa
from tests.helpers import bidder, market

UNIFORM = {"distribution": "uniform", "low": 0.5, "high": 1.5}


@dataclass(frozen=True)
class AllPay(sa.FirstPrice):
    def decide(self, bids, reserve, draw):
        sale = super().decide(bids, reserve, draw)
        return sale._replace(fees={seat: bid for seat, bid in bids.items() if seat != sale.winner})


def small(me=None, rival=None, **keys):
    """The first bidder, `me`, has a budget that binds."""
    planning = {"learner": "gaussian", "prior": {"mean": 2, "sd": 1}}
    own = {"bundles": {"ab": 9, "c": 3}, "endowment": 6} | planning | (me or {})
    listed = own.pop("bundles")
    first = bidder("me", listed, **own) if isinstance(listed, dict) else None
    return market(
        "abc",
        first or sa.BidderSpec(name="me", bundles=listed, **own),
        bidder("ann", {"ac": 8, "b": 2}, endowment=8, **planning | (rival or {})),
        bidder("bob", {"bc": 7}, endowment=8, solver="random"),
        **{"rounds": 12, "exploitability_samples": 0} | keys,
    )


_PERMIT = {
    "events": [sa.Event("permit", 0.5, after="b")],
    "bundles": [sa.Bundle(["a"], 9, needs=["permit"]), sa.Bundle(["c"], 3)],
}

MARKETS = {
    "plain": small(),
    "second price": small(auction="second-price", disclosure="all").vary(reserve=1),
    "named": small(disclosure="named", ties="first"),
    "simultaneous": small(auction="simultaneous"),
    "resale": small(resale=True, disclosure="named"),
    "events": small(me=_PERMIT),
    "redrawn": small(me={"redraw": UNIFORM}, rival={"redraw": UNIFORM}),
    "curved": small(me={"money_value": "power:exponent=0.5", "endowment": 6.2}),
    "coming and going": small(rival={"joins": 3, "leaves": 8}),
    "own rule": small(auction=AllPay()),
}


def episodes(env, policy, count, seed=1):
    """Of a Gymnasium environment. Each is a list of (observation, reward, info), from its reset."""
    played = []
    for number in range(count):
        observation, info = env.reset(seed=None if number else seed)
        steps, over = [(observation, 0.0, info)], False
        while not over:
            observation, reward, over, truncated, info = env.step(policy(observation))
            assert not truncated
            steps.append((observation, reward, info))
        played.append(steps)
    return played


def erratic(observation):
    """A fixed policy of `small` markets that any change in its observation is likely to upset."""
    weights = [(7 * place) % 11 + 1 for place in range(len(observation))]
    return int(97 * float(observation @ weights)) % 14
