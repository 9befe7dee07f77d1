import json
import socket

import numpy as np
import pytest
from playwright.sync_api import expect

import scenarios
import sim
from agents.learners.names import LEARNERS
from policies import InputError
from scenarios.loading import bundled
from sim.dashboard.history import MOST_POINTS
from sim.dashboard.session import Session
from sim.views.text.phrases import number, percent
from tests.helpers import COMMAND, FIXTURES, free_port, is_listening, started, wait_until

NAME = "<img src=x onerror=alert(1)>{{7*7}}&a=%41"
RESOURCE = "IPY_MODEL_<script>alert(1)</script>"

expect.set_options(timeout=60_000)


def played(query, steps=1, served="transport"):
    session = Session(str(served), query)
    for _ in range(steps):
        session.step()
    return session.frame()


def panel(frame, name):
    return next(each for each in frame["panels"] if each["id"] == name)


def series(frame, name, chart=0):
    return {each["name"]: each for each in panel(frame, name)["charts"][chart]["series"]}


def listed(column):
    return column.astype(object).where(column.notna(), None).tolist()


def stepped(scenario, rounds):
    market = sim.Market(scenario)
    for _ in range(rounds):
        market.step()
    return market


def written(folder, text):
    (path := folder / "market.toml").write_text(text)
    return path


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


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("scenario", str(FIXTURES / "cases" / "bound.toml"), "scenario"),
        ("seed", "²", "whole number"),
        ("rounds", "0", "rounds"),
        ("reserve", "nan", "amount"),
        ("solver", "uniform:99999999", "solver"),
        ("solver.nobody", "exact", "nobody"),
        ("tick", "1e-9", "setting"),
        ("auction", "simultaneous", "price before"),
    ],
)
def test_a_refused_setting_says_why_and_changes_nothing(key, value, reason):
    session = Session("transport", "learner=by_price&exploitability_samples=0")
    session.step()
    before = session.frame()
    session.change(key, [value])
    after = session.frame()
    assert reason in after["complaint"]
    assert after | {"complaint": "", "serial": before["serial"]} == before
    linked = Session("transport", f"learner=by_price&{key}={value}").frame()
    assert (reason in linked["complaint"], linked["query"]) == (True, "")


def test_a_round_that_fails_stops_the_market(monkeypatch):
    step = sim.Market.step

    def fail_in_round_3(market):
        if market.round == 2:
            raise InputError("too large")
        step(market)

    monkeypatch.setattr(sim.Market, "step", fail_in_round_3)
    frame = played("stride=5", steps=2)
    assert frame["headline"].startswith("Round 2 of")
    assert frame["is_over"]
    assert frame["complaint"] == "Round 3 could not be played: too large"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).press("Enter")


def expect_round(page, run, round):
    expect(page.locator(".status")).to_contain_text(f"Round {round} of {run.played}")
    if round:
        efficiency = percent(run.rounds["efficiency"][round - 1])
        expect(page.locator(".status")).to_contain_text(f"efficiency {efficiency}")
        winners = run.table("sales", round, round)["winner"].fillna("unsold").tolist()
        expect(page.locator("#sales td:nth-child(2)")).to_have_text(winners)


def expect_reading(page, name, across, down, text):
    chart = page.locator(f"#{name} .chart").first
    box = chart.locator("canvas").bounding_box()
    chart.locator("canvas").hover(position={"x": across * box["width"], "y": down * box["height"]})
    expect(chart.locator(".reading")).to_contain_text(text)


def test_the_page_shows_what_the_library_computes(page, tmp_path):
    text = bundled()["transport"].replace('"haulier"', f'"{NAME}"')
    path, port = written(tmp_path, text.replace('"truck"', f'"{RESOURCE}"')), free_port()
    with started(*COMMAND, "serve", path, "--port", port, "--no-browser") as server:
        wait_until(lambda: is_listening(port))
        page.goto(f"http://127.0.0.1:{port}")
        run = sim.run(path)
        for round in range(3):
            expect_round(page, run, round)
            press(page, "Step")
        expect_round(page, run, 3)
        sale = run.table("sales", 3, 3).iloc[0]
        belief = run.table("beliefs", 3, 3).iloc[0]
        expect_reading(page, "efficiency", 0.9, 0.5, f"ency: {percent(run.rounds.efficiency[2])}")
        expect_reading(page, "winners", 0.85, 0.12, f"{RESOURCE}: {NAME}, for {sale['price']:g}")
        expect_reading(page, "prices", 0.9, 0.5, f"round 3 price: {sale['price']:g}")
        expect_reading(page, "prices", 0.9, 0.5, f"{belief['mean']:.4g} ± {belief['sd']:.4g}")

        for width in 390, 800, 1400:
            page.set_viewport_size({"width": width, "height": 900})
            controls, plots = (page.locator(part).bounding_box() for part in ("aside", "main"))
            beside = controls["x"] + controls["width"] <= plots["x"]
            assert beside or controls["y"] + controls["height"] <= plots["y"]
            assert plots["x"] + plots["width"] <= width

        page.get_by_label("Its solver").select_option("uniform:6")
        page.get_by_label("Learner").select_option("gaussian")
        enter(page, "Seed", "seven")
        expect(page.get_by_role("alert")).to_contain_text("must be a whole number")
        enter(page, "Seed", " 42")
        enter(page, "Rounds", "120")
        page.get_by_label("Rounds per step").select_option("50")
        page.wait_for_url("**stride=50")
        page.reload()
        expect(page.get_by_label("Its solver")).to_have_value("uniform:6")
        expect(page.get_by_text(f"{NAME}'s policy")).to_be_visible()
        path.write_text(path.read_text().replace("endowment", 'solver = "uniform:6"\nendowment', 1))
        run = sim.run(scenarios.load(path).vary(seed=42, learner="gaussian", rounds=120))
        press(page, "Step")
        expect_round(page, run, 50)
        press(page, "Reset")
        expect_round(page, run, 0)
        press(page, "Play")
        expect_round(page, run, 120)
        for name in "Step", "Play":
            expect(page.get_by_role("button", name=name)).to_be_disabled()

        page.goto("about:blank")
        server.kill()
        assert "Traceback" not in server.communicate()[1]


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        with started(*COMMAND, "serve", "--port", taken.getsockname()[1], "--no-browser") as server:
            assert "try another --port" in server.communicate()[1]
        assert server.returncode == 2


def test_a_table_is_read_as_the_flags_say_and_the_page_says_how():
    session = Session(str(FIXTURES / "inputs" / "matrix.csv"), reading={"values": "additive"})
    session.change("stride", ["2"])
    frame = session.frame()
    assert not frame["complaint"]
    assert frame["details"][-1].endswith("3 resources in 2 rows. A bidder's values add up.")
    session.change("scenario", ["transport"])
    frame = session.frame()
    assert not frame["complaint"]
    assert "add up" not in frame["details"][-1]
