"""Every figure in a frame is the one that the library computes."""

import json

import numpy as np
import pytest

import scenarios
import sim
from agents.learners.names import LEARNERS
from scenarios.loading import bundled
from sim.dashboard.history import MOST_POINTS
from sim.views.text.phrases import number, percent
from tests.helpers import FIXTURES
from tests.sim.dashboard.frames import listed, panel, played, series, stepped, written


def test_the_charts_hold_the_numbers_of_the_run():
    frame = played("rounds=70&learner=gaussian&stride=50&bidder=relief", steps=3)
    run = sim.run(scenarios.load("transport").vary(rounds=70, learner="gaussian"))
    gains = run.exploitability.groupby("round")["gain"].mean()
    assert frame["is_over"]
    assert frame["headline"] == (
        f"Round 70 of 70: efficiency {percent(run.rounds['efficiency'].iloc[-1])}, "
        f"exploitability {number(gains[70])}"
    )
    assert "schedule" not in frame["details"][0]
    efficiency, exact = series(frame, "efficiency"), series(frame, "exploitability")["exact"]
    assert efficiency["efficiency"]["y"] == listed(run.rounds["efficiency"])
    assert set(efficiency["equilibrium"]["y"]) == {sim.equilibrium("transport").efficiency}
    assert (exact["x"], exact["y"]) == (list(gains.index), pytest.approx(list(gains)))

    rows = panel(frame, "winners")["charts"][0]["rows"]
    for name, cells in series(frame, "winners").items():
        won = run.sales[run.sales["winner"] == name]
        assert (cells["x"], [rows[y] for y in cells["y"]]) == (
            list(won["round"]),
            list(won["resource"]),
        )
        assert cells["texts"] == [f"{name}, for {price:g}" for price in won["price"]]
    for chart in panel(frame, "prices")["charts"]:
        (prices, belief), resource = chart["series"], chart["title"]
        own = run.beliefs.query("bidder == 'relief' and resource == @resource")
        assert prices["y"] == listed(run.sales[run.sales["resource"] == resource]["price"])
        assert (belief["y"], belief["spread"]) == (list(own["mean"]), list(own["sd"]))


def test_a_long_run_is_averaged_and_sampled():
    frame = played("rounds=1400&learner=gaussian&stride=250&exploitability_samples=0", steps=5)
    run = stepped(scenarios.load("transport").vary(rounds=1400, learner="gaussian"), 1250).results()
    means = run.rounds.groupby((run.rounds["round"] - 1) // 4)
    shown, prices = series(frame, "efficiency")["efficiency"], series(frame, "prices")["price"]
    assert shown["x"] == list(means["round"].max())
    assert shown["y"] == pytest.approx(list(means["efficiency"].mean()))
    assert prices["y"] == listed(run.sales.query("resource == 'truck' and round % 4 == 1")["price"])
    assert max(len(shown["x"]), len(prices["x"])) <= MOST_POINTS
    assert frame["headline"].endswith("exploitability not measured")


def test_resales_and_lower_bounds_are_shown_as_such():
    scenario = scenarios.load("paper").vary(resale=True, reserve=0.5, disclosure="all", rounds=20)
    run = sim.run(scenario)
    round = int(run.resales.dropna(subset="winner")["round"].max())
    frame = played("resale=yes&reserve=0.5&disclosure=all&rounds=20", round, "paper")
    resold = run.table("resales", round, round).fillna({"winner": "unsold"})
    assert panel(frame, "sales")["tables"][1]["rows"] == [
        [row.resource, row.seller, row.winner, number(row.price, 8)] for row in resold.itertuples()
    ]
    gains = run.table("exploitability", last=round).groupby("round")["gain"].mean()
    assert f"exploitability at least {number(gains.iloc[-1])}" in frame["headline"]
    assert list(series(frame, "exploitability")) == ["at least"]
    assert "equilibrium" not in series(frame, "efficiency")
    assert "schedule" in frame["details"][0]


def test_the_equilibrium_follows_the_bidders_present(tmp_path):
    text = (FIXTURES / "cases" / "waiting-pays.toml").read_text()
    late = '[[bidders]]\nname = "late"\nendowment = 900\njoins = 3\nadditive = {{ "{}" = 500 }}\n'
    first = scenarios.load(FIXTURES / "cases" / "waiting-pays.toml").resources[0].name
    path = written(tmp_path, text + "\n" + late.format(first))
    expected = [sim.equilibrium(path, round).efficiency for round in range(1, 6)]
    assert len(set(expected)) == 2
    assert series(played("stride=5", served=path), "efficiency")["equilibrium"]["y"] == expected


@pytest.mark.parametrize(
    ("settings", "price"), [({"solver": "uniform:6"}, None), ({"learner": "by_price"}, 9.0)]
)
def test_the_policy_is_the_bidders_own(settings, price):
    ((key, value),) = settings.items()
    query = (
        f"{key}={value}&stride=10&at=fuel&holding=truck&holding=pilot&price_before={price or ''}"
    )
    frame = played(query)
    policy = stepped(scenarios.load("transport").vary(**settings), 10).bidders[0].policy()
    policy, name = policy.after(price), settings.get("solver", "exact")
    values, bids = (series(frame, "policy", chart)[name] for chart in (0, 1))
    assert values["y"] == [policy.value(2, ["truck"], money) for money in values["x"]]
    assert bids["y"] == [policy.bid(2, ["truck"], money) for money in np.arange(121) / 4]


@pytest.mark.parametrize(
    "query",
    [
        *(f"learner={name}" for name in LEARNERS if name != "by_history"),
        "disclosure=named&learner=by_history",
        *(f"scenario={name}&rounds=9" for name in bundled()),
        "auction=second-price",
        "auction=simultaneous",
        "solver.haulier=random",
        "reserve=1000",
    ],
)
def test_every_offer_plays(query):
    frame = played(f"{query}&exploitability_samples=0", steps=2)
    assert (frame["complaint"], frame["headline"][:8]) == ("", "Round 2 ")
    json.dumps(frame, allow_nan=False)


def test_a_bidder_that_goes_by_winners_shows_the_round_that_it_expects():
    settings = {"disclosure": "named", "learner": "by_history", "exploitability_samples": 0}
    query = "&".join(f"{key}={value}" for key, value in settings.items())
    (table,) = panel(played(f"{query}&stride=10"), "policy")["tables"]
    beliefs = stepped(scenarios.load("transport").vary(**settings), 10).bidders[0].beliefs
    assert [row[0] for row in table["rows"]] == list(beliefs)
    assert float(table["rows"][0][1]) == beliefs.prospect([], 120).planned / 4
