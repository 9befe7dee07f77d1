from matplotlib.colors import to_rgb

import sim
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.market_panels import winners
from sim.dashboard.view import View
from sim.views.drawing.style import COLOURS
from tests.helpers import bidder, market


def planner(name, bundles, endowment, expects):
    prior = {"mean": expects, "sd": 0.3}
    return bidder(name, bundles, endowment, learner="fixed", prior=prior)


# `pair` wins a, loses b to `rich`, and resells a to `poor`.
RESOLD = market(
    "ab",
    planner("pair", {"ab": 12}, endowment=20, expects=2),
    planner("poor", {"a": 5}, endowment=2, expects=1),
    planner("rich", {"b": 15}, endowment=20, expects=9),
    tick=1,
    rounds=4,
    resale=True,
    exploitability_samples=0,
)


def holdings(run):
    return {each.name: each.holdings for each in run.summary.bidders}


def test_holdings_are_those_after_the_resale():
    run = sim.run(RESOLD)
    assert run.sales["winner"].tolist()[-2:] == ["pair", "rich"]
    assert holdings(run) == {"pair": [], "poor": ["a"], "rich": ["b"]}
    picture = sim.plots.allocation(run).axes[0].images[0].get_array()
    assert picture.tolist() == [[list(to_rgb(COLOURS[seat]))] * 4 for seat in (1, 2)]


def test_a_resource_that_finds_no_buyer_stays_with_its_seller():
    run = sim.run(market("ab", *RESOLD.bidders[::2], tick=1, rounds=2, resale=True))
    assert run.resales["winner"].isna().tolist() == [True, True]
    assert holdings(run) == {"pair": ["a"], "rich": ["b"]}


def test_the_dashboard_shows_the_buyer_in_the_resale():
    live = LiveMarket(RESOLD.resolve())
    live.play(4)
    view = View(stride=1, seat=0, prices_from="a", at="a", holding=(), price_before=0)
    series = {each["name"]: each for each in winners(live, view)["charts"][0]["series"]}
    assert (series["pair"]["x"], series["poor"]["x"]) == ([], [1, 2, 3, 4])
    assert series["poor"]["texts"][0].endswith("in the resale")
