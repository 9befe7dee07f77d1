import numpy as np
import pytest

import scenarios
import sim
from policies import InputError, TooLargeError
from scenarios.formats.toml import write_toml
from scenarios.formats.toml_reader import read_toml
from scenarios.loading import bundled
from tests import helpers
from tests.helpers import assert_same_tables, bidder, market

GOOD = """
tick = 0.5
[[resources]]
name = "truck"
prior = { mean = 4, sd = 1 }
[[resources]]
name = "fuel"
[[bidders]]
name = "haulier"
endowment = 30
learner = { name = "gaussian", weight = 0.2 }
bundles = [{ resources = ["truck", "fuel"], value = 15 }]
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tick =", "tik =", "unknown key 'tik'; did you mean 'tick'?"),
        (
            "endowment",
            "endowmnet",
            "bidder 'haulier': unknown key 'endowmnet'; did you mean 'endowment'?",
        ),
        (
            '"fuel"]',
            '"feul"]',
            "bidder 'haulier': bundle 1: unknown resource 'feul'; did you mean 'fuel'?",
        ),
        ('name = "fuel"', 'name = "truck"', "resources: duplicate name 'truck'"),
        ('"truck", "fuel"', "", "bidder 'haulier': bundle 1: a bundle cannot be empty"),
        ('"truck", "fuel"', '"fuel", "fuel"', "bundle 1: the bundle names 'fuel' twice"),
        ("= 15", "= -15", "bundle 1: value: must be greater than or equal to 0, got -15"),
        ("= 15", "= nan", "bundle 1: value: must be a finite number"),
        ("= 15", '= "15"', "bundle 1: value: must be a number, got '15'"),
        ("= 30", "= inf", "bidder 'haulier': endowment: must be a finite number"),
        ("= 30", "= true", "endowment: must be a number"),
        ("endowment = 30", "", "bidder 'haulier': endowment: is missing"),
        ("= 30", "= 30\nmoney_value = -1", "bidder 'haulier': money_value: must be greater"),
        ("= 30", "= 30\njoins = 5\nleaves = 5", "leaves (5) must come after joins (5)"),
        ("= 30", "= 30\nsolver = 'vg3:4'", "bidder 'haulier': solver: unknown solver 'vg3:4'"),
        ("= 30", "= 30\nredraw = { distribution = 'uniform' }", "takes low and high"),
        ("sd = 1", "sd = 0", "resource 'truck': prior: sd: must be greater than 0"),
        ("0.2", "2", "learner: weight must be a number from 0 to 1"),
        ("tick = 0.5", "tick = 0", "tick: must be greater than"),
        ("tick = 0.5", "rounds = 2.5", "rounds: must be a whole number"),
        ("tick = 0.5", "ties = 'last'", "ties: must be 'random' or 'first'"),
        ("tick = 0.5", "[generator]", "give it, or them"),
        ("tick = 0.5", "tick = ", "not valid TOML: Invalid value (at line 2"),
        ('"haulier"', '"a\\u001b[2J"', "must not hold control characters"),
    ],
)
def test_errors_name_the_file_the_place_and_the_cause(tmp_path, old, new, message):
    path = tmp_path / "market.toml"
    path.write_text(GOOD.replace(old, new))
    with pytest.raises(InputError) as caught:
        scenarios.load(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert message in str(caught.value)


def test_python_builds_the_same_thing_and_raises_the_same_errors():
    built = scenarios.Scenario(
        tick=0.5,
        resources=[scenarios.Resource(name="truck", prior={"mean": 4, "sd": 1}), {"name": "fuel"}],
        bidders=[bidder("haulier", {("truck", "fuel"): 15}, 30, learner="gaussian:weight=0.2")],
    )
    assert built == read_toml(GOOD)
    with pytest.raises(InputError, match="bidders: duplicate name 'b'"):
        market("a", bidder("b", {"a": 1}), bidder("b", {"a": 2}))


@pytest.mark.parametrize("name", bundled())
def test_bundled_scenarios_survive_conversion(name):
    scenario = scenarios.load(name).vary(rounds=20, order="shuffled")
    assert scenario.description
    assert_same_tables(sim.run(scenario), sim.run(read_toml(write_toml(scenario.resolve()))))


def test_awkward_names_survive_conversion():
    name = 'a "b" \\ ü 😀 #'
    own = bidder(name, {(name,): 3}, priors={name: {"mean": 1, "sd": 1}}, learner="mixture:parts=3")
    resolved = market([name], own).resolve()
    assert read_toml(write_toml(resolved)) == resolved


def test_the_bundled_paper_market_has_the_generators_defaults():
    assert scenarios.load("paper").generator == scenarios.PaperGenerator()


def test_the_generator_takes_the_papers_numbers_as_variances():
    spec = scenarios.load("paper").vary(bidders=1000).resolve()
    bundles = [bundle for each in spec.bidders for bundle in each.bundles]
    values, sizes = [b.value for b in bundles], [len(b.resources) for b in bundles]
    assert (np.mean(values), np.var(values)) == pytest.approx((15, 2), abs=0.15)
    assert (np.mean(sizes), np.var(sizes)) == pytest.approx((3, 1.05), abs=0.1)
    assert all(
        3 <= r.prior.mean <= 6 and r.prior.sd**2 == pytest.approx(0.5) for r in spec.resources
    )


def test_more_bidders_leave_the_earlier_ones_as_they_were():
    paper = scenarios.load("paper")
    assert paper.vary(bidders=10).resolve().bidders[:5] == paper.resolve().bidders
    assert paper.vary(seed=2).resolve().bidders != paper.resolve().bidders


@pytest.mark.parametrize("name", ["paper", "transport"])
def test_settings_reach_every_bidder(name):
    settings = {"learner": "gaussian", "learner.weight": 0.3, "endowment": 7, "bidders": 2}
    base = scenarios.load(name)
    spec = base.vary(order="reversed", **settings).resolve()
    assert [(b.learner.weight, b.endowment) for b in spec.bidders] == [(0.3, 7)] * 2
    assert spec.resources == base.resolve().resources[::-1]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"slover": "exact"}, "did you mean 'solver'"),
        ({"learner.weight": 0.1}, "unknown SettlingLearner setting"),
        ({"bidders": 4}, "from 1 to the 3 listed"),
        ({"generator.bundles": 2}, "need a scenario with a"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        scenarios.load("transport").vary(**settings)


@pytest.mark.parametrize(("value", "tick"), [(0.03, 0.001), (10, 0.25), (3000, 100)])
def test_the_default_tick_follows_the_values(value, tick):
    assert market("a", bidder("b", {"a": value}, 10**6), tick=None).resolve().tick == tick


def test_limits():
    with pytest.raises(TooLargeError, match="more than the limit of 2,048"):
        market([f"r{i}" for i in range(3000)], bidder("b", {("r0",): 1}))
    with pytest.raises(TooLargeError, match=r"bidder 'b0'.*GiB.*larger tick"):
        sim.Market(scenarios.load("paper").vary(tick=4e-6))
    with pytest.raises(TooLargeError, match="together"):
        sim.Market(scenarios.load("paper").vary(tick=1e-4, bidders=500))


def test_a_copy_with_other_resources_has_its_own_problems():
    spec = helpers.market("ab", helpers.bidder("x", {"ab": 1})).resolve()
    assert spec.problem_at(0)[0].resources == ("a", "b")
    turned = spec.model_copy(update={"resources": spec.resources[::-1]})
    assert turned.problem_at(0)[0].resources == ("b", "a")
