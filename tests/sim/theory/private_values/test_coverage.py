import pytest

import scenarios
import sim
from policies import InputError, TooLargeError
from scenarios import Scenario
from sim.theory.private_values.coverage import lot_sale
from tests.sim.theory.private_values.markets import SECOND, market, normal, uniform


class OwnRule(sim.SecondPrice):
    pass


def with_keys(**keys):
    return market([(3, uniform(**keys))], 2)


def two_resources(reserve=0, **keys):
    bidder = {"name": "b", "count": 3, "endowment": 9, "unit_demand": {"a": 1, "b": 1}}
    resources = [{"name": "a"}, {"name": "b", "reserve": reserve}]
    return Scenario(resources=resources, bidders=[bidder | uniform() | keys])


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (scenarios.load("paper"), "'b0'.*stay as listed"),
        (with_keys().vary(auction="simultaneous"), "before any is opened"),
        (with_keys().vary(auction=OwnRule()), "class of your own"),
        (with_keys().vary(resale=True), "a resale"),
        (with_keys(leaves=9), "join or leave"),
        (with_keys(events=[{"name": "rain", "chance": 0.5, "after": "lot"}]), "events"),
        (with_keys(unit_demand=None, additive={"lot": 1}), "more than one lot"),
        (
            with_keys(unit_demand=None, bundles=[{"resources": ["lot", "lot"], "value": 1}]),
            "more than one lot",
        ),
        (with_keys(money_value=0), "does not always cost more"),
        (with_keys(money_value=lambda money: min(money, 1)), "does not always cost more"),
        (with_keys(endowment=0), "no money"),
        (with_keys(low=1), "same in every draw"),
        (market([(3, normal(1, 0))], 2), "same in every draw"),
        (two_resources(reserve=0.1), "different reserves, such as 'a' and 'b'"),
        (two_resources(unit_demand={"a": 1, "b": 2}), "not all worth the same"),
        (two_resources(unit_demand={"a": 1}), "not all worth the same"),
        (two_resources(redraw=uniform()["redraw"] | {"independent": True}), "separate draw"),
        (market([(2, uniform(endowment=0.4))], 1), "'k0 1'.*binds.*up to 0.4999.*is 0.4"),
        (market([(1, uniform()), (1, uniform(endowment=0.9))], 1, SECOND), "'k1'.*binds"),
    ],
)
def test_it_refuses_with_the_reason(scenario, reason):
    with pytest.raises(InputError, match=reason):
        sim.private_equilibrium(scenario)


@pytest.mark.parametrize(
    ("kinds", "lots", "reason"),
    [
        ([(101, uniform())], 2, "100 bidders"),
        ([(20, uniform())], 13, "12 lots"),
        ([(1, uniform(0, top)) for top in range(1, 8)], 1, "6 kinds"),
        ([(4, uniform()), (4, uniform(0, 2))], 5, "4 lots where"),
    ],
)
def test_it_refuses_past_a_limit(kinds, lots, reason):
    with pytest.raises(TooLargeError, match=reason):
        lot_sale(market(kinds, lots))


def test_a_budget_sets_bidders_apart_only_where_it_matters():
    def counts(reserve=0, **keys):
        kinds = [(2, uniform(endowment=3, **keys)), (1, uniform(endowment=0.6, **keys))]
        return [kind.count for kind in lot_sale(market(kinds, 1, reserve=reserve)).kinds]

    assert counts() == [3]
    assert counts(reserve=0.7) == counts(money_value="power:exponent=0.5") == [2, 1]


def test_resources_that_are_alike_count_as_lots():
    assert lot_sale(two_resources()).lots == ("a", "b")
