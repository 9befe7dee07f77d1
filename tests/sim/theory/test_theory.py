"""The equilibrium with complete information, and VCG."""

import functools
import itertools
import json

import numpy as np
import pytest

import scenarios
import sim
from policies import InputError, TooLargeError
from scenarios import Scenario
from sim.theory.joint_game import JointGame
from tests.helpers import FIXTURES, bidder, cli, market
from tests.reference import best_welfare, worth

SMALL = scenarios.load("paper").vary(**{"generator.resources": 5, "generator.size_mean": 2})


@pytest.mark.parametrize("bidders", [2, 3, 4])
@pytest.mark.parametrize("seed", range(6))
def test_no_one_shot_deviation_pays_after_any_history(seed, bidders):
    spec = SMALL.vary(seed=seed, bidders=bidders).resolve()
    problems = [spec.problem_at(seat)[0] for seat in range(bidders)]
    layers = JointGame(problems).solve().auctions
    names, seats = problems[0].resources, range(bidders)

    @functools.cache
    def payoffs(winners):
        """In money, over raw histories, leaving out what was paid before."""
        held = [[names[t] for t, w in enumerate(winners) if w == k] for k in seats]
        if len(winners) == len(names):
            return [worth(p.bundles, own) / 0.7 for p, own in zip(problems, held, strict=True)]
        layer = layers[len(winners)]
        joint = [p.graph.locate(len(winners), own) for p, own in zip(problems, held, strict=True)]
        at = layer.states.tolist().index(joint)
        i, price = layer.winners[at], layer.prices[at]
        v = [[payoffs((*winners, w))[k] for w in seats] for k in seats]
        assert all(v[k][k] - price <= v[k][i] + 1e-9 for k in seats if k != i)  # nobody outbids
        setters = [j for j in seats if j != i and v[i][i] - price >= v[i][j] - 1e-9]
        assert any(price <= v[j][j] - min(v[j]) + 1e-9 for j in setters)  # nor does i drop out
        return [v[k][i] - price * (k == i) for k in seats]

    found = sim.equilibrium(spec)
    assert [0.7 * each for each in payoffs(())] == pytest.approx(list(found.surplus.values()))
    assert found.welfare == pytest.approx(sum(found.surplus.values()) + 0.7 * found.revenue)


def test_waiting_pays():
    found = sim.equilibrium(FIXTURES / "cases" / "waiting-pays.toml")
    assert found.allocation == {"a": ["A"], "b": ["C"], "c": ["B"]}
    assert (found.prices, found.welfare, found.efficiency) == (
        {"A": 0, "B": 9, "C": 0},
        21,
        21 / 29,
    )
    assert found.surplus == {"a": 1, "b": 10, "c": 1, "d": 0}


def additive(**values):
    everyone = [{"name": name, "endowment": 6, "additive": own} for name, own in values.items()]
    return Scenario(resources=[{"name": name} for name in "ab"], bidders=everyone, rounds=4)


def test_additive_values_go_to_the_highest_at_the_second_value():
    scenario = additive(x={"a": 5, "b": 9}, y={"a": 3, "b": 4}, z={"a": 4, "b": 1})
    found = sim.equilibrium(scenario)
    assert (found.allocation, found.prices) == ({"x": ["a", "b"]}, {"a": 4, "b": 4})
    assert found.over_budget == ["x"]
    assert sim.vcg(scenario).payments == {"x": 8}
    summary = sim.run(scenario).summary
    assert (summary.equilibrium_revenue, summary.equilibrium_over_budget) == (8, True)


def test_a_lone_bidder_pays_nothing():
    found = sim.equilibrium(market("ab", bidder("b", {"ab": 5})))
    assert (found.efficiency, found.revenue) == (1, 0)


@pytest.mark.parametrize(
    "keys",
    [
        {"auction": "second-price"},
        {"reserve": 1},
        {"resale": True},
        {"money_value": "power:exponent=0.5"},
    ],
    ids=str,
)
def test_it_is_refused_where_it_is_not_defined_and_null_in_the_summary(keys):
    scenario = scenarios.load("transport").vary(rounds=2, **keys)
    with pytest.raises(InputError, match="plain sequential first-price"):
        sim.equilibrium(scenario)
    assert sim.run(scenario).summary.equilibrium_efficiency is None


def test_a_market_that_is_too_large_is_refused():
    with pytest.raises(TooLargeError, match="joint states"):
        sim.equilibrium(scenarios.load("paper").vary(bidders=60))


@pytest.mark.parametrize("seed", range(8))
def test_vcg_payments_equal_enumeration(seed):
    spec = SMALL.vary(seed=seed, bidders=4).resolve()
    found, wants = sim.vcg(spec), {b.name: b.bundles for b in spec.bidders}
    assert found.allocation == sim.optimum(spec).allocation
    for name, held in found.allocation.items():
        without = best_welfare([own for other, own in wants.items() if other != name])
        harm = without - (best_welfare(wants.values()) - worth(wants[name], held))
        assert found.payments[name] == pytest.approx(harm / 0.7, abs=1e-9)
    assert found.revenue == pytest.approx(sum(found.payments.values()))


def test_vcg_goes_by_values_in_money():
    rich, poor = bidder("rich", {"a": 4}, money_value=0.5), bidder("poor", {"a": 6}, money_value=2)
    found = sim.vcg(market("a", rich, poor))
    assert (found.welfare, found.payments) == (4, {"rich": 3})


def test_under_vcg_a_winner_pays_at_least_the_reserve():
    scenario = scenarios.load(FIXTURES / "cases" / "vcg-reserve.toml")
    assert sim.vcg(scenario).payments == {"A": 8}
    unsold = sim.vcg(market("a", bidder("b", {"a": 10})).vary(reserve=11))
    assert (unsold.allocation, unsold.welfare, unsold.revenue) == ({}, 0, 0)


@pytest.mark.parametrize("seed", range(8))
def test_vcg_with_reserves_equals_enumeration_with_the_seller_as_a_bidder(seed):
    rng = np.random.default_rng(seed)
    reserves = dict(zip("abcd", rng.uniform(0, 4, 4).tolist(), strict=True))
    everyone = []
    for name in "xyz":
        sets = ["".join(rng.permutation(list("abcd"))[: rng.integers(1, 4)]) for _ in range(3)]
        values = {each: rng.uniform(1, 9) for each in sets}
        everyone.append(bidder(name, values, money_value=rng.uniform(0.5, 1.5)))

    def in_money(name, owners):
        held = [resource for resource, owner in zip("abcd", owners, strict=True) if owner == name]
        if name == "seller":
            return sum(reserves[resource] for resource in held)
        own = everyone["xyz".index(name)]
        return worth(own.bundles, held) / own.money_value

    def best(names):
        ways = itertools.product(names, repeat=4)
        return max((sum(in_money(name, way) for name in names), way) for way in ways)

    total, owners = best(["seller", *"xyz"])
    expected = {
        name: best({"seller", *"xyz"} - {name})[0] - (total - in_money(name, owners))
        for name in set(owners) - {"seller"}
    }
    resources = [{"name": name, "reserve": reserve} for name, reserve in reserves.items()]
    found = sim.vcg(Scenario(resources=resources, bidders=everyone))
    assert found.payments == pytest.approx(expected)


@pytest.mark.parametrize(("name", "drawn"), [("private", True), ("transport", False)])
def test_a_result_for_one_draw_of_the_values_says_so(name, drawn):
    for find in sim.equilibrium, sim.vcg:
        found = find(name)
        assert found.one_draw is drawn
        assert ("one draw" in repr(found)) == ("one draw" in found._repr_html_()) == drawn
    assert f"one_draw={drawn}" in repr(sim.optimum(name))
    run = sim.run(scenarios.load(name).vary(rounds=2, exploitability_samples=0))
    assert run.optimum.one_draw is drawn
    for command in ["equilibrium", name], ["optimum", name], ["optimum", name, "--vcg"]:
        assert ("one draw" in " ".join(cli(*command).stdout.split())) == drawn
        printed = cli(*command, "--json")
        assert json.loads(printed.stdout)["one_draw"] is drawn
        assert ("one draw" in " ".join(printed.stderr.split())) == drawn


def test_with_two_bidders_the_order_of_seats_can_decide_the_welfare():
    pair = bidder("x", {"a": 5}, money_value=1), bidder("y", {"a": 10}, money_value=2)
    found = [sim.equilibrium(market("a", *seats)) for seats in (pair, pair[::-1])]
    assert [(each.welfare, each.revenue) for each in found] == [(5, 5), (10, 5)]


def test_where_vcg_stands_beside_the_optimum_it_says_how_it_counts_a_reserve():
    words = "VCG counts a reserve as the seller's own value"
    assert words in cli("optimum", FIXTURES / "cases" / "vcg-reserve.toml", "--vcg").stdout
    assert words not in cli("optimum", "transport", "--vcg").stdout
    short = scenarios.load("transport").vary(rounds=2, exploitability_samples=0)
    for designs, said in (["listed"], False), (["listed", "reserve=5"], True):
        assert (words in sim.designs(short, designs, seeds=1, workers=1).to_markdown(1)) == said


@pytest.mark.parametrize(("endowment", "over_budget"), [(6, []), (5.5, ["x"])])
def test_under_vcg_a_winner_may_pay_all_that_it_has(endowment, over_budget):
    scenario = market("a", bidder("x", {"a": 10}, endowment), bidder("y", {"a": 6}))
    assert sim.vcg(scenario).over_budget == over_budget
