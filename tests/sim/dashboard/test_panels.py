"""Every figure in a frame is the one that the library computes."""

import json
from urllib.parse import urlencode

import numpy as np
import pytest

import scenarios
import sim
from agents.learners.names import LEARNERS
from policies import PASS
from scenarios.loading import bundled
from sim.dashboard.history import MOST_POINTS
from sim.views.text.numbers import computed, number, percent, with_spread
from tests.helpers import FIXTURES
from tests.sim.dashboard.frames import listed, panel, played, rows, series, stepped, written


def test_the_charts_hold_the_numbers_of_the_run():
    frame = played("rounds=70&learner=gaussian&stride=50&bidder=relief", steps=3)
    run = sim.run(scenarios.load("transport").vary(rounds=70, learner="gaussian"))
    gains = run.exploitability.groupby("round")["gain"].mean()
    assert frame["is_over"]
    last, ideal = run.rounds.iloc[-1], sim.equilibrium("transport")
    assert (frame["name"], frame["progress"]) == ("transport", "Round 70 of 70")
    assert frame["description"] == scenarios.load("transport").description
    assert {each["id"]: each["figure"] for each in frame["panels"] if "figure" in each} == {
        "efficiency": percent(last["efficiency"]),
        "revenue": f"{last['revenue']:g}",
        "exploitability": number(gains[70], 3),
    }
    assert panel(frame, "efficiency")["detail"] == f"Welfare {last['welfare']:g} of 28 in round 70"
    assert "settling" not in str(frame["details"])
    revenue = series(frame, "revenue")
    assert revenue["revenue"]["y"] == listed(run.rounds["revenue"])
    assert revenue["revenue"]["texts"] == [f"{each:g}" for each in run.rounds["revenue"]]
    assert set(revenue["equilibrium"]["y"]) == {ideal.revenue}
    efficiency, exact = series(frame, "efficiency"), series(frame, "exploitability")["exact"]
    assert efficiency["efficiency"]["y"] == listed(run.rounds["efficiency"])
    assert set(efficiency["equilibrium"]["y"]) == {ideal.efficiency}
    assert (exact["x"], exact["y"]) == (list(gains.index), pytest.approx(list(gains)))

    resources = panel(frame, "winners")["charts"][0]["rows"]
    for name, cells in series(frame, "winners").items():
        won = run.sales[run.sales["winner"] == name]
        assert (cells["x"], [resources[y] for y in cells["y"]]) == (
            list(won["round"]),
            list(won["resource"]),
        )
        assert cells["texts"] == [f"{name}, for {price:g}" for price in won["price"]]
    for chart in panel(frame, "prices")["charts"]:
        (prices, belief), resource = chart["series"], chart["title"]
        own = run.beliefs.query("bidder == 'relief' and resource == @resource")
        assert prices["y"] == listed(run.sales[run.sales["resource"] == resource]["price"])
        assert (belief["y"], belief["spread"]) == (list(own["mean"]), list(own["sd"]))
        assert belief["texts"] == list(map(with_spread, own["mean"], own["sd"]))


def test_a_long_run_is_averaged_and_sampled():
    frame = played("rounds=1400&learner=gaussian&stride=250&exploitability_samples=0", steps=3)
    settings = {"rounds": 1400, "learner": "gaussian", "exploitability_samples": 0}
    run = stepped(scenarios.load("transport").vary(**settings), 750).results()
    means = run.rounds.groupby((run.rounds["round"] - 1) // 4)
    shown, prices = series(frame, "efficiency")["efficiency"], series(frame, "prices")["price"]
    assert shown["x"] == list(means["round"].max())
    assert shown["y"] == pytest.approx(list(means["efficiency"].mean()))
    assert prices["y"] == listed(run.sales.query("resource == 'truck' and round % 4 == 1")["price"])
    assert max(len(shown["x"]), len(prices["x"])) <= MOST_POINTS
    assert series(frame, "revenue")["revenue"]["y"] == pytest.approx(list(means["revenue"].mean()))


@pytest.mark.parametrize(
    ("query", "steps", "expected"),
    [
        ("", 0, "bidders policy"),
        ("scenario=private", 0, "bidders"),
        (
            "exploitability_samples=0&solver=split",
            1,
            "efficiency revenue bidders sales winners prices",
        ),
    ],
)
def test_empty_panels_are_left_out(query, steps, expected):
    assert [each["id"] for each in played(query, steps)["panels"]] == expected.split()


def test_resales_and_lower_bounds_are_shown_as_such():
    scenario = scenarios.load("paper").vary(resale=True, reserve=0.5, disclosure="all", rounds=8)
    run = sim.run(scenario)
    round = int(run.resales.dropna(subset="winner")["round"].max())
    frame = played("resale=yes&reserve=0.5&disclosure=all&rounds=8", round, "paper")
    resold = run.table("resales", round, round).fillna({"winner": "unsold", "runner_up": ""})
    assert panel(frame, "sales")["tables"][1]["rows"] == [
        [
            row.resource,
            row.seller,
            row.winner,
            computed(row.price),
            [f"{row.runner_up_bid:g} ({row.runner_up})" if row.runner_up else "none"],
        ]
        for row in resold.itertuples()
    ]
    gains = run.table("exploitability", last=round).groupby("round")["gain"].mean()
    assert panel(frame, "exploitability")["figure"] == f"at least {number(gains.iloc[-1], 3)}"
    assert list(series(frame, "exploitability")) == ["at least"]
    assert "equilibrium" not in series(frame, "efficiency")
    assert "settling" in frame["details"][-1]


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
    policy, name = policy.after(price), settings.get("solver", "exact") + " solver"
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
    assert (frame["complaint"], frame["progress"][:8]) == ("", "Round 2 ")
    json.dumps(frame, allow_nan=False)


def test_a_bidder_that_goes_by_winners_shows_the_round_that_it_expects():
    settings = {"disclosure": "named", "learner": "by_history", "exploitability_samples": 0}
    query = urlencode(settings)
    table = rows(played(f"{query}&stride=10"), "policy")
    beliefs = stepped(scenarios.load("transport").vary(**settings), 10).bidders[0].beliefs
    assert [row["resource"] for row in table] == list(beliefs)
    winners, ticks_left = [], 120
    for row in table:
        prospect = beliefs.prospect(winners, ticks_left)
        belief, rival, bid = prospect
        assert row["bid"] == ("pass" if bid == PASS else f"{prospect.planned / 4:g}")
        assert row["best rival bid"] == (number(belief.mean, 3) if belief.mean >= 0 else "none")
        wins = bid != PASS and bid / 4 > belief.mean
        winners.append("haulier" if wins else rival)
        ticks_left -= bid if wins else 0
        assert row["winner"] == (winners[-1] or "–")


def test_a_simultaneous_sale_lists_the_bids_that_are_made_next():
    query = "auction=simultaneous&exploitability_samples=0"
    scenario = scenarios.load("transport").vary(auction="simultaneous", exploitability_samples=0)
    made = stepped(scenario, 2).results().bids.query("round == 2 and bidder == 'haulier'")
    shown = {row["resource"]: row["bid"] for row in rows(played(query), "policy")}
    assert len(made)
    assert shown == dict.fromkeys(shown, "pass") | {
        row.resource: f"{row.bid:g}" for row in made.itertuples()
    }


def test_a_round_with_a_trial_says_whose():
    settings = {"disclosure": "named", "learner": "by_history", "exploitability_samples": 0}
    trials = stepped(scenarios.load("transport").vary(**settings), 100).results().table("trials")
    round = int(trials["round"].min())
    who = ", ".join(trials[trials["round"] == round]["bidder"].unique())
    note = panel(played(urlencode(settings), round), "sales")["note"]
    assert f"To explore, {who} tried" in note


def test_an_optimum_that_is_not_proven_gives_a_bound(tmp_path):
    text = """
    optimum_seconds = 1e-9
    exploitability_samples = 0
    generator = { bidders = 12, resources = 20, reserve = 1 }
    """
    path = written(tmp_path, text)
    last, shown = stepped(path, 1).metrics, panel(played("", served=path), "efficiency")
    assert not last.optimum_proven
    assert shown["figure"] == f"at least {percent(last.efficiency)}"
    assert f"of at most {computed(last.optimal_welfare)} in" in shown["detail"]
