"""Small markets that between them use every learner, solver and rule."""

import seqauction as sa
from tests.releases.v0_2 import own

UNIFORM = {"distribution": "uniform", "low": 0.5, "high": 1.5}


def bundles(**values):
    return [{"resources": list(letters), "value": value} for letters, value in values.items()]


def market(first=None, second=None, third=None, **settings):
    """Three bidders who contend for three resources, each changed by its dictionary."""
    bidders = [
        {"name": "pair", "endowment": 8, "bundles": bundles(ab=12.3, c=3.7)} | (first or {}),
        {"name": "late", "endowment": 12, "bundles": bundles(bc=10.9, a=4.2)} | (second or {}),
        {"name": "ends", "endowment": 6, "bundles": bundles(ac=9.4, b=3.1)} | (third or {}),
    ]
    scenario = sa.Scenario(
        rounds=10,
        tick=0.5,
        exploitability_samples=2,
        resources=[{"name": name, "prior": {"mean": 2.5, "sd": 1}} for name in "abc"],
        bidders=[{"learner": "gaussian"} | bidder for bidder in bidders],
    )
    return scenario.vary(**settings)


PERMIT = {
    "events": [{"name": "permit", "chance": 0.6, "after": "a"}],
    "bundles": [{"resources": ["a", "b"], "needs": ["permit"], "value": 17}, *bundles(c=3.7)],
}
PRIVATE = sa.load("private").vary(rounds=16, final_rounds=8, tick=0.05, exploitability_samples=1)
LOTS = sa.Scenario(
    rounds=8,
    exploitability_samples=1,
    resources=[{"name": "slot", "units": 2}, {"name": "gate"}],
    bidders=[
        {
            "name": "airline",
            "count": 2,
            "endowment": 8,
            "bundles": [{"resources": ["slot", "gate"], "value": 9}],
        },
        {"name": "charter", "endowment": 5, "unit_demand": {"slot": 4, "gate": 2}},
        {"name": "broker", "endowment": 5, "additive": {"slot": 2.5, "gate": 3}},
    ],
)

MARKETS = {
    "by-holdings": market(learner="by_holdings", rounds=20),
    "by-holdings-all": market(learner="by_holdings", disclosure="all", ties="first", rounds=20),
    "by-price": PRIVATE,
    "by-price-hidden": market(learner="by_price"),
    "gaussian": market(),
    "announced": market(learner="announced", order="reversed"),
    "settling": market(learner={"name": "settling", "horizon": 6, "patience": 2}, rounds=16),
    "histogram": market(learner="histogram", disclosure="all"),
    "mixture": market(learner="mixture", order="shuffled", seed=3),
    "fixed": market(learner="fixed", rounds=4),
    "grids": market(solver=["uniform:4", "vg1:4", "vg2:4"]),
    "grids-by-holdings": market(solver=["bends:4", "vg2:5"], learner="by_holdings"),
    "second-price": market(auction="second-price", learner="by_holdings", reserve=1),
    "second-price-mixed": market(
        {"solver": "bends:5"},
        {"learner": "by_price"},
        {"learner": "histogram"},
        auction="second-price",
        disclosure="all",
    ),
    "simultaneous": market(auction="simultaneous", learner="by_holdings"),
    "simultaneous-mixed": market({"solver": "split"}, auction="simultaneous", reserve=1),
    "resale": market(resale=True, learner="by_holdings"),
    "resale-second-price": market({"learner": "by_price"}, resale=True, auction="second-price"),
    "events": market(PERMIT, learner="by_holdings"),
    "reserves": market(reserve=2.2, learner=["by_holdings", "histogram", "mixture"]),
    "redrawn": market(
        {"redraw": UNIFORM | {"independent": True}, "learner": "histogram"},
        {"redraw": {"distribution": "normal", "mean": 1, "sd": 0.2}, "learner": "by_holdings"},
    ),
    "entry-and-exit": market({"leaves": 8}, {"joins": 3}, learner="by_holdings"),
    "scripts": market({"solver": "split"}, {"solver": "random"}),
    "curved-utility": market(
        {"money_value": {"name": "power", "exponent": 0.8}},
        {"money_value": {"name": "exponential", "aversion": 0.05}, "solver": "vg1:5"},
        {"money_value": 0.7},
    ),
    "lots": LOTS,
    "generated": sa.load("tight").vary(
        rounds=6, bidders=3, learner="by_holdings", **{"generator.resources": 5}
    ),
    "own-learner": market({"learner": own.RecentHigh()}),
    "own-learner-derived": market({"learner": own.EveryOtherRound()}),
    "own-bidder": market(third={"solver": own.Follower}),
    "own-solver": market({"solver": own.Wary()}),
    "own-policy": market({"solver": own.Thrifty()}),
    "own-rule": market(auction=own.HalfPrice()),
    "own-rule-derived": market(auction=own.EntryFee()),
    "own-script": market(third={"solver": own.by_name}),
    "own-utility": market({"money_value": own.square_root}),
    "own-everything": market(
        {"solver": own.Wary(), "money_value": own.square_root},
        {"learner": own.EveryOtherRound()},
        {"solver": own.Follower},
        auction=own.EntryFee(),
    ),
}
