"""Small markets that use what came with release 0.3."""

import seqauction as sa
from tests.releases.v0_2.markets import LOTS, market

_BY_HISTORY = {"learner": "by_history", "disclosure": "named", "rounds": 60}

MARKETS = {
    "by-history": market(**_BY_HISTORY),
    "by-history-mixed": market(**_BY_HISTORY).vary(
        reserve=1, **{"late.learner": "by_holdings", "ends.solver": "split"}
    ),
    "named": market(disclosure="named", learner="by_holdings"),
    "single-settings": market(order=["c", "a", "b"], **{"b.reserve": 2, "late.endowment": 5}),
    "lots-with-reserves": LOTS.vary(learner="by_holdings", **{"slot 2.reserve": 1.5}),
}


def private(auction, *highs, lots=1):
    """A kind of bidder for each highest value, or three alike."""
    bidders = [
        {
            "name": f"up to {high}",
            "count": 3 if len(highs) == 1 else 1,
            "endowment": 5,
            "unit_demand": {"lot": 1},
            "redraw": {"distribution": "uniform", "low": 0, "high": high},
        }
        for high in highs
    ]
    resources = [{"name": "lot", "units": lots}]
    return sa.Scenario(auction=auction, tick=0.01, resources=resources, bidders=bidders)


PRIVATE = {
    "first-price": private("first-price", 1, lots=2),
    "second-price": private("second-price", 1, lots=2),
    "reserve": private("first-price", 1).vary(reserve=0.4),
    "unlike": private("first-price", 1, 2),
}
