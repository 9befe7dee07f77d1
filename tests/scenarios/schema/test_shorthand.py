import pytest

import scenarios
import sim
from policies import Bundle, Event, InputError, PowerUtility, TooLargeError
from scenarios import BidderSpec, Redraw, Resource, Scenario
from scenarios.formats.toml import write_toml
from scenarios.formats.toml_reader import read_toml
from scenarios.schema.fields import learner_label, solver_label

BRIEF = """
rounds = 5
auction = "second-price"
[[resources]]
name = "slot"
units = 3
reserve = 1
[[resources]]
name = "gate"
[[bidders]]
name = "airline"
count = 2
endowment = 20
solver = ["exact", "uniform:4"]
money_value = { name = "power", exponent = 0.5 }
events = [{ name = "licence", chance = 0.5, after = "slot" }]
bundles = [{ resources = ["slot", "slot", "gate"], needs = ["licence"], value = 9 }]
[[bidders]]
name = "charter"
endowment = 10
redraw = { distribution = "uniform", low = 0, high = 1, independent = true }
unit_demand = { slot = 4, gate = 2 }
[[bidders]]
name = "broker"
endowment = 10
additive = { slot = 1, gate = 3 }
"""


def one(resources, **keys):
    return Scenario(resources=resources, bidders=[{"name": "b", "endowment": 9} | keys])


def test_a_brief_market_is_spelled_out():
    spec = read_toml(BRIEF).resolve()
    first, second, charter, broker = spec.bidders
    assert [each.name for each in spec.resources] == ["slot 1", "slot 2", "slot 3", "gate"]
    assert [(b.name, str(b.solver)) for b in (first, second)] == [
        ("airline 1", "exact"),
        ("airline 2", "uniform:4"),
    ]
    assert [b.resources[:2] for b in first.bundles] == [
        ("slot 1", "slot 2"),
        ("slot 1", "slot 3"),
        ("slot 2", "slot 3"),
    ]
    assert (first.events[0].after, first.money_value) == ("slot 3", PowerUtility(0.5))
    assert charter.bundles[2:] == (Bundle(["slot 3"], 4), Bundle(["gate"], 2))
    assert broker.additive == {"slot 1": 1, "slot 2": 1, "slot 3": 1, "gate": 3}
    assert read_toml(write_toml(spec)) == spec


def test_identical_lots_share_a_draw(tmp_path):
    sim.run(read_toml(BRIEF), tmp_path)
    drawn = sim.open_run(tmp_path).values.pivot(index="round", columns="bundle", values="value")
    assert list(drawn) == [1, 2]  # a lot with a draw of its own would have a row of its own
    assert (drawn[1] / 4 != drawn[2] / 2).all()


def test_alike_bidders_have_their_own_draws():
    run = sim.run(scenarios.load("private").vary(rounds=1, bidders=5, units=4))
    assert (run.values["value"].nunique(), len(run.sales)) == (5, 4)


@pytest.mark.parametrize("solver", ["exact", "bends:5", "split", "random"])
def test_additive_values_over_a_hundred_resources(solver):
    names = [f"r{i}" for i in range(120)]
    values = [{name: (i * (k + 2)) % 7 for i, name in enumerate(names)} for k in range(3)]
    everyone = [
        {"name": f"b{k}", "endowment": 300, "additive": own} for k, own in enumerate(values)
    ]
    scenario = Scenario(
        rounds=3, resources=[{"name": n} for n in names], bidders=everyone, exploitability_samples=0
    )
    run = sim.run(scenario.vary(solver=solver, learner="by_holdings"))
    assert len(scenario.problem()[0].graph) <= 121
    assert run.summary.optimal_welfare == sum(max(own[name] for own in values) for name in names)
    won = run.table("sales", 3).dropna(subset="winner").itertuples()
    assert (
        run.rounds["welfare"].iloc[-1] == sum(values[int(s.winner[1])][s.resource] for s in won) > 0
    )


def test_lists_are_assigned_in_turn_and_can_be_rotated():
    mixed = scenarios.load("paper").vary(
        solver="exact,uniform:6", learner=["fixed", "gaussian", "histogram"]
    )
    assigned = [
        (solver_label(b.solver), learner_label(b.learner))
        for b in mixed.vary(rotation=1).resolve().bidders
    ]
    assert assigned[:3] == [
        ("uniform:6", "gaussian"),
        ("exact", "histogram"),
        ("uniform:6", "fixed"),
    ]
    assert [b.bundles for b in mixed.resolve().bidders] == [
        b.bundles for b in scenarios.load("paper").resolve().bidders
    ]


LOTS = [{"name": "a", "units": 2}]


@pytest.mark.parametrize(
    ("resources", "keys", "message"),
    [
        (
            LOTS,
            {"additive": {"a": 1}, "unit_demand": {"a": 1}},
            "give one of additive and unit_demand",
        ),
        (LOTS, {}, "bundles: is missing"),
        (LOTS, {"additive": {"b": 1}}, "bidder 'b': additive: unknown resource 'b'"),
        (LOTS, {"additive": {"a": 1, "a 1": 2}}, "also one of its lots"),
        (LOTS, {"bundles": [{"resources": ["a"] * 3, "value": 1}]}, "names 'a' 3 times"),
        (
            LOTS,
            {"bundles": [{"resources": ["a"], "needs": ["x"], "value": 1}]},
            "unknown event 'x'",
        ),
        ([*LOTS, {"name": "a 1"}], {"additive": {"a": 1}}, "duplicate name 'a 1'"),
        (LOTS, {"additive": {"a": 1}, "money_value": "powr:exponent=1"}, "did you mean 'power'"),
        (LOTS, {"additive": {"a": 1}, "money_value": {"name": "power"}}, "needs its exponent"),
    ],
)
def test_faults_are_named(resources, keys, message):
    with pytest.raises(InputError, match=message):
        one(resources, **keys).resolve()


def test_too_many_combinations_of_lots_are_refused_before_they_are_made():
    with pytest.raises(TooLargeError, match="ways"):
        one(
            [{"name": "a", "units": 200}], bundles=[{"resources": ["a"] * 20, "value": 1}]
        ).resolve()
    with pytest.raises(TooLargeError, match="more lots"):
        one([{"name": n, "units": 2000} for n in "ab"], additive={"a": 1})


def test_python_says_what_toml_says():
    airline = BidderSpec(
        "airline",
        count=2,
        endowment=20,
        solver=["exact", "uniform:4"],
        money_value=PowerUtility(0.5),
        events=[Event("licence", 0.5, after="slot")],
        bundles=[Bundle(["slot", "slot", "gate"], 9, needs=["licence"])],
    )
    redraw = Redraw("uniform", low=0, high=1, independent=True)
    charter = BidderSpec("charter", endowment=10, redraw=redraw, unit_demand={"slot": 4, "gate": 2})
    broker = BidderSpec("broker", endowment=10, additive={"slot": 1, "gate": 3})
    built = Scenario(
        rounds=5,
        auction="second-price",
        resources=[Resource("slot", units=3, reserve=1), Resource("gate")],
        bidders=[airline, charter, broker],
    )
    assert built == read_toml(BRIEF)
    with pytest.raises(TypeError, match="needs a keyword for every argument but name"):
        Resource("slot", 3)
    with pytest.raises(TypeError, match="got name twice"):
        Resource("slot", name="gate")
