import warnings

import pandas as pd
import pytest

import sim
from policies import InputError
from scenarios import Scenario, load
from scenarios.formats.toml_reader import read_toml
from scenarios.loading import bundled
from scenarios.scenario import learners_in
from scenarios.schema.fields import learner_label
from scenarios.schema.validation import to_data
from tests.helpers import cli, cli_json


def learners(scenario):
    return [learner_label(bidder.learner) for bidder in scenario.resolve().bidders]


@pytest.mark.parametrize("name", ["paper", "transport"])
def test_a_learner_at_the_top_is_that_of_every_bidder(name):
    named = read_toml('learner = "gaussian"\n' + bundled()[name].replace("\nlearner =", "\n#"))
    assert to_data(named) == to_data(load(name).vary(learner="gaussian"))
    assert set(learners(named.vary(learner="fixed"))) == {"fixed"}


def test_a_bidders_own_learner_comes_before_the_one_at_the_top():
    wants = {"endowment": 5, "additive": {"van": 3}}
    bidders = [{"name": "a", **wants}, {"name": "b", "learner": "fixed", **wants}]
    keys = {"resources": [{"name": "van"}], "bidders": bidders}
    assert learners(Scenario(learner="gaussian", **keys)) == ["gaussian", "fixed"]
    with pytest.raises(InputError, match=r"^learner: .*gausian"):
        Scenario(learner="gausian", **keys | {"bidders": bidders[1:]})


SLOTS = """
rounds = 3
[[resources]]
name = "slot"
units = 2
reserve = 1
[[resources]]
name = "Gate no. 1"
[[bidders]]
name = "airline"
count = 2
endowment = 20
events = [{ name = "licence", chance = 0.5, after = "slot" }]
bundles = [{ resources = ["slot", "Gate no. 1"], value = 9 }]
[[bidders]]
name = "generator"
endowment = 10
additive = { slot = 2 }
"""


def reserves(scenario):
    return {resource.name: resource.reserve for resource in scenario.resolve().resources}


def test_a_list_gives_the_order_of_sale():
    listed = load("transport").vary(rounds=5)
    backwards = [resource.name for resource in listed.resources][::-1]
    for order in backwards, ",".join(backwards), " + ".join(backwards):
        assert listed.vary(order=order).resolve() == listed.vary(order="reversed").resolve()
    from_file = read_toml(f"order = {backwards}\n" + bundled()["transport"])
    assert list(reserves(from_file)) == backwards
    assert Scenario(**to_data(from_file)) == from_file


def test_an_order_names_resources_or_their_lots():
    slots = read_toml(SLOTS)
    assert list(reserves(slots.vary(order=["Gate no. 1", "slot"])))[1:] == ["slot 1", "slot 2"]
    apart = slots.vary(order=["slot 2", "Gate no. 1", "slot 1"])
    assert list(reserves(apart)) == ["slot 2", "Gate no. 1", "slot 1"]
    assert apart.resolve().bidders[0].events[0].after == "slot 1"  # the last one sold


def test_a_reserve_reaches_one_resource_or_one_lot():
    slots = read_toml(SLOTS).vary(**{"slot 2.reserve": 3, "slot.reserve": 2})
    assert reserves(slots) == {"slot 1": 2, "slot 2": 3, "Gate no. 1": 0}
    assert reserves(slots.vary(**{"Gate no. 1.reserve": 4}))["Gate no. 1"] == 4
    assert set(reserves(slots.vary(reserve=5)).values()) == {5}
    assert Scenario(**to_data(slots)).resolve() == slots.resolve()


def test_a_setting_reaches_one_bidder_and_the_others_keep_their_seats():
    settings = {"airline 2.learner": "gaussian", "airline.endowment": 7, "generator.endowment": 3}
    varied = read_toml(SLOTS).vary(learner="fixed", **settings)
    assert learners(varied) == ["fixed", "gaussian", "fixed"]
    assert [(b.name, b.endowment) for b in varied.resolve().bidders] == [
        ("airline 1", 7),
        ("airline 2", 7),
        ("generator", 3),
    ]


def test_a_generator_keeps_its_exceptions_for_every_seed():
    settings = {"r2.reserve": 2, "b1.endowment": 9, "b0.solver": "bends:6", "b3.learner": "fixed"}
    varied = load("paper").vary(learner="gaussian", **settings)
    assert learners_in(varied) == ["gaussian", "fixed"]
    for seed in 1, 2:
        listed_first = load("paper").vary(learner="gaussian", seed=seed).resolve().vary(**settings)
        stored = Scenario(**to_data(varied.vary(seed=seed)))
        assert stored.resolve() == listed_first.resolve()
    assert set(reserves(varied.vary(reserve=1)).values()) == {1}
    tuned = varied.vary(**{"b3.learner": "announced", "learner.weight": 0.5})
    assert {bidder.learner.weight for bidder in tuned.resolve().bidders} == {0.5}


@pytest.mark.parametrize(
    ("name", "settings", "complaint"),
    [
        ("transport", {"order": "revresed"}, "order: must be 'listed'"),
        ("transport", {"order": ["truck", "fuel"]}, "order: leaves out 'helicopter'"),
        ("transport", {"order": ["truck", "truck"]}, "order: repeats 'truck'"),
        ("paper", {"order": ["truk"]}, "order: unknown resource 'truk'"),
        ("transport", {"fule.reserve": 1}, "fule.reserve: unknown resource 'fule'"),
        ("transport", {"fuel.reserve": -1}, "fuel.reserve: reserve: must be greater"),
        ("transport", {"fuel.solver": "exact"}, "fuel.solver: unknown bidder 'fuel'"),
        ("transport", {"relief.budget": 1}, "relief.budget: unknown setting of one"),
        ("paper", {"b5.endowment": 1}, "b5.endowment: .*unknown bidder 'b5'"),
        ("paper", {"r10.reserve": 1}, "r10.reserve: .*unknown resource 'r10'"),
    ],
)
def test_a_bad_setting_is_named(name, settings, complaint):
    with pytest.raises(InputError, match=complaint):
        load(name).vary(**settings)


def test_flags_and_designs_take_settings_for_one_item(tmp_path):
    order = "fuel+truck+pilot+driver+helicopter"
    short = load("transport").vary(rounds=4, learner="by_holdings")
    wanted = sim.run(short.vary(order=order, **{"fuel.reserve": 9})).summary.revenue
    assert wanted != sim.run(short).summary.revenue
    assert wanted != sim.run(short.vary(order=order)).summary.revenue

    flags = ["transport", "--rounds", "4", "--learner", "by_holdings"]
    settings = ["--set", f"order={order.replace('+', ',')}", "--set", "fuel.reserve=9"]
    assert cli_json("run", *flags, *settings)["revenue"] == wanted
    varying = ["--vary", f"order=listed,{order}", "--vary", "fuel.reserve=9"]
    cli("sweep", *flags, *varying, "--seeds", "1", "--workers", "1", "--out", tmp_path)
    assert pd.read_parquet(tmp_path / "runs.parquet")["revenue"].iloc[1] == wanted
    design = f"order={order}+fuel.reserve=9"
    study = sim.designs(short, ["listed", design], seeds=1, workers=1)
    assert study.runs.set_index("design")["revenue"][design] == wanted
    assert f"VCG ({design})" in set(study.runs["design"])


def test_a_scenarios_card_tells_of_its_order_and_exceptions():
    order = [f"r{index}" for index in range(9, -1, -1)]
    card = load("paper").vary(order=order, **{"b1.endowment": 9})._repr_html_()
    assert "in the order r9, r8" in card
    assert "the endowment of b1" in card


def swept(*flags, out):
    quick = ("--seeds", 1, "--rounds", 8, "--workers", 1, "--out", out)
    result = cli("sweep", "transport", *flags, *quick)
    assert result.exit_code == 0, result.stderr
    return pd.read_parquet(out / "runs.parquet"), result.stderr


@pytest.mark.parametrize(
    ("fixed", "key", "values"),
    [
        ({"learner.weight": 0.9}, "learner", ["gaussian", "announced"]),
        ({"fuel.reserve": 9}, "reserve", [0, 1]),
        ({"relief.endowment": 0}, "endowment", [20, 30]),
    ],
)
def test_a_narrow_setting_holds_beside_a_wide_one_that_is_varied(fixed, key, values, tmp_path):
    [(name, value)] = fixed.items()
    vary = f"{key}={','.join(map(str, values))}"
    runs, said = swept("--set", f"{name}={value}", "--vary", vary, out=tmp_path)

    def revenues(**settings):
        markets = [load("transport").vary(rounds=8, **settings, **{key: each}) for each in values]
        return [sim.run(market).summary.revenue for market in markets]

    assert runs["revenue"].tolist() == revenues(**fixed) != revenues()
    assert "warning" not in said


@pytest.mark.parametrize(
    ("command", "setting"),
    [
        ("sweep transport --set reserve=1 --vary reserve=2", "reserve"),
        ("sweep tight --set generator.bidders=3 --vary bidders=2", "generator.bidders"),
        ("sweep transport --set rounds=3", "rounds that came first"),
        ("sweep transport --solver split --learner gaussian", "learner"),
        ("sweep transport --set rotation=1", "rotation"),
        ("sweep tight --set generator.reserve=1 --set reserve=2", "generator.reserve"),
        ("sweep private --set count=2 --set bidders=3", "count"),
        ("compare transport --set relief.solver=split --no-live --solvers vg1:3", "relief.solver"),
        ("designs transport --set fuel.reserve=1 --designs reserve=2", "fuel.reserve, in the"),
        ("designs transport --designs reserve=2+reserve=3", "reserve that came first"),
    ],
)
def test_a_command_says_when_a_setting_has_no_effect(command, setting, tmp_path, blank_pictures):
    quick = ("--seeds", 1, "--rounds", 2, "--workers", 1, "--out", tmp_path)
    with warnings.catch_warnings(action="always"):
        result = cli(*command.split(), *quick)
    assert result.exit_code == 0, result.stderr
    assert f"warning: the setting {setting}" in result.stderr


@pytest.mark.parametrize("name", ["generator", "learner"])
def test_a_lot_can_have_any_name_and_a_reserve(name):
    wants = {"name": "a", "endowment": 5, "additive": {name: 3}}
    market = Scenario(resources=[{"name": name}], bidders=[wants])
    assert market.vary(**{f"{name}.reserve": 2}).resources[0].reserve == 2


def test_a_derived_endowment_follows_the_value_of_money(tmp_path, blank_pictures):
    path = tmp_path / "bids.csv"
    path.write_text("bidder,bundle,value,budget\nann,a+b,10,\nbob,a,6,12\n")

    def endowments(scenario):
        return [bidder.endowment for bidder in scenario.vary(money_value=0.1).resolve().bidders]

    assert [bidder.endowment for bidder in load(path).bidders] == [20, 12]
    assert endowments(load(path)) == endowments(load(path).vary(rounds=2, reserve=1)) == [200, 12]
    assert endowments(load(path).vary(endowment=20)) == [20, 20]
    assert endowments(load(path).resolve()) == [20, 12]
    # So it does in the scenario that a study's page holds, to repeat the study with.
    sim.sweep(load(path).vary(rounds=2), 1, out=tmp_path / "study", workers=1)
    assert endowments(load(sim.report(tmp_path / "study"))) == [200, 12]
