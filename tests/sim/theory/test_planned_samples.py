"""The short cut for sampled rounds, against the market's own auctioneer."""

import numpy as np
import pytest

import scenarios
import sim
from policies import Bundle, Event, Exact, Histogram
from scenarios import BidderSpec, Resource
from sim.theory.exploitability.monte_carlo.planned_samples import PlannedSample, all_follow_plans
from sim.theory.exploitability.samples import Sample
from tests.helpers import always, bidder, market

REDRAW = {"distribution": "uniform", "low": 0, "high": 1.5, "independent": True}


def mixed(**keys):
    """Budgets that bind, a graph that changes with the draw, and every way to plan."""
    everyone = [
        bidder("p", {"a": 4, "bc": 7, "c": 3}, 4, redraw=REDRAW, learner="by_price"),
        bidder("h", {"ab": 8, "c": 3}, 5.2, redraw=REDRAW, learner="by_holdings"),
        bidder("f", {"b": 4, "ac": 6}, 4, money_value=0.8, learner="histogram"),
        BidderSpec(name="s", endowment=3, additive={"a": 2, "c": 3}, redraw=REDRAW),
    ]
    resources = [Resource(name="a"), Resource(name="b", reserve=1.2), Resource(name="c")]
    return scenarios.Scenario(resources=resources, bidders=everyone, tick=0.5, **keys)


def start_after(rounds, scenario):
    model = sim.Market(scenario.vary(exploitability_samples=0))
    for _ in range(rounds):
        model.step()
    lineup = model.open_round()
    return model._round_start(model.round, lineup)


@pytest.mark.parametrize(
    "scenario",
    [mixed(), mixed(auction="second-price"), mixed(ties="first"), scenarios.load("private")],
    ids=["first-price", "second-price", "ties-first", "private"],
)
def test_plans_play_as_the_bidders_would(scenario):
    start = start_after(20, scenario)
    assert all_follow_plans(start)
    deviator = start.lineup.bidders[0].understudy(None)
    deviator.switch_to(Exact(), dict.fromkeys(deviator.interests, Histogram([0.2, 1], [1, 1])))
    winners = set()
    for seed in range(40):
        quick, plain = (
            kind(start, np.random.default_rng(seed), {}) for kind in (PlannedSample, Sample)
        )
        for deviators in {}, {0: deviator}:
            ours, theirs = quick.play(deviators), plain.play(deviators)
            assert (ours.auctions.sales, ours.utilities) == (
                theirs.auctions.sales,
                theirs.utilities,
            )
            winners.add(tuple(sale.winner for sale in ours.auctions.sales))
    assert len(winners) > 5


def test_all_else_goes_to_the_auctioneer():
    plain = bidder("x", {"a": 3}, 3)
    bundles, events = [Bundle(["a"], 3, needs=["rain"])], [Event("rain", 0.5, after="a")]
    others = [
        market("a", plain, resale=True),
        market("a", plain, auction="simultaneous"),
        market("a", plain, bidder("y", {"a": 3}, 3, solver=always(1))),
        market("a", plain, BidderSpec(name="y", endowment=3, bundles=bundles, events=events)),
    ]
    assert not any(all_follow_plans(start_after(0, scenario)) for scenario in others)
