"""The controls, the page's address, and what is refused."""

import pytest

import sim
from policies import InputError
from scenarios.loading import bundled
from sim.dashboard.served import Served
from sim.dashboard.session import Session
from tests.helpers import FIXTURES
from tests.sim.dashboard.frames import control, opened, played, written

MIXED = """
rounds = 40
seed = 7
auction = "dutch"
resources = [{ name = "van", reserve = 1.5 }, { name = "fuel" }]

[[bidders]]
name = "ann"
endowment = 9
learner = "gaussian:weight=0.3"
solver = "uniform:9"
additive = { van = 6, fuel = 2 }

[[bidders]]
name = "bob"
count = 2
endowment = 9
learner = "histogram"
unit_demand = { van = 5, fuel = 4 }
"""
OTHER_VALUES = {
    "Learner": "fixed",
    "Solver": "bends:6",
    "Auction": "second-price",
    "Disclosure": "named",
    "Resale": "yes",
    "Reserve": "2",
    "Seed": "5",
    "Rounds": "77",
    "Exploitability samples": "1",
    "Its solver": "split",
}


def shown(frame):
    return {each["label"]: each["values"][0] for each in frame["controls"]}


def test_the_controls_show_the_values_in_force(tmp_path):
    path = written(tmp_path, MIXED)
    frame = opened(served=path).frame()
    assert shown(frame) == {
        "Scenario": "",
        "Learner": "",
        "Solver": "",
        "Auction": "first-price",
        "Disclosure": "price",
        "Resale": "no",
        "Reserve": "",
        "Seed": "7",
        "Rounds": "40",
        "Exploitability samples": str(sim.run(path).exploitability["round"].nunique()),
        "Bidder to inspect": "ann",
        "Its solver": "uniform:9",
    }
    learner, reserve = control(frame, "Learner"), control(frame, "Reserve")
    assert learner["options"][0] == ("", "differs by bidder")
    assert learner["note"] == "gaussian:weight=0.3 for ann; histogram for bob 1, bob 2"
    assert (reserve["hint"], reserve["note"]) == ("differs by resource", "1.5 for van; 0 for fuel")


@pytest.mark.parametrize(
    "text",
    [MIXED, MIXED.replace("histogram", "gaussian:weight=0.3"), bundled()["paper"]],
    ids=["bidders differ", "a learner with settings", "generated"],
)
def test_a_control_that_is_set_back_gives_the_scenarios_own_market(text, tmp_path):
    path = written(tmp_path, text)
    session = opened(served=path)
    first = session.frame()
    for label, other in OTHER_VALUES.items():
        key, own = (control(first, label)[part] for part in ("key", "values"))
        session.change(key, [other])
        changed = session.frame()
        assert (shown(changed)[label], changed["complaint"]) == (other, "")
        options = dict(control(changed, label)["options"])
        assert own[0] in options or not options
        session.change(key, own)
        assert session.frame()["query"] == ""
    assert session.frame()["controls"] == first["controls"]
    session.step()
    assert session.frame()["panels"] == played("", served=path)["panels"]


def test_the_value_in_force_does_not_restart_the_market():
    session = opened()
    session.step()
    before = session.frame()
    for each in before["controls"]:
        session.change(each["key"], each["values"])
    assert session.frame()["panels"] == before["panels"]


def test_the_solver_is_every_bidders():
    session = opened("solver.relief=random")
    assert control(session.frame(), "Solver")["note"] == (
        "exact for haulier, surveyor; random for relief"
    )
    session.change("solver", ["exact"])
    assert session.frame()["query"] == ""


def test_the_flags_hold_for_the_served_scenario_and_another_opens_as_written():
    session = Session(Served("transport", changes={"learner": "fixed", "seed": 4}), "rounds=9")
    labels = "Learner", "Seed", "Rounds"
    assert [shown(session.frame())[label] for label in labels] == ["fixed", "4", "9"]
    session.change("scenario", ["private"])
    assert [shown(session.frame())[label] for label in labels] == ["by_price", "1", "20000"]
    assert session.frame()["query"] == "scenario=private"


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
    session = opened("learner=by_price&exploitability_samples=0")
    session.step()
    before = session.frame()
    session.change(key, [value])
    after = session.frame()
    assert reason in after["complaint"]
    assert after | {"complaint": "", "serial": before["serial"], "changes": 0} == before
    linked = opened(f"learner=by_price&{key}={value}").frame()
    assert (reason in linked["complaint"], linked["query"]) == (True, "")


def test_a_round_that_fails_stops_the_market(monkeypatch):
    step = sim.Market.step

    def fail_in_round_3(market):
        if market.round == 2:
            raise InputError("too large")
        step(market)

    monkeypatch.setattr(sim.Market, "step", fail_in_round_3)
    frame = played("stride=5", steps=2)
    assert frame["progress"].startswith("Round 2 of")
    assert frame["is_over"]
    assert frame["complaint"] == "Round 3 could not be played: too large"


def test_a_table_is_read_as_the_flags_say_and_the_page_says_how():
    session = Session(Served(str(FIXTURES / "inputs" / "matrix.csv"), {"values": "additive"}))
    session.change("stride", ["2"])
    frame = session.frame()
    assert not frame["complaint"]
    assert frame["details"][-1].endswith("3 resources in 2 rows. A bidder's values add up.")
    session.change("scenario", ["transport"])
    frame = session.frame()
    assert not frame["complaint"]
    assert "add up" not in frame["details"][-1]
