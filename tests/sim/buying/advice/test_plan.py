import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

import seqauction as sa
from sim.buying.advice import ticks
from tests.advice_cases import haulage, model, plan_for, shortlist


def true_prices(lots, count):
    """(lots, count) prices of equal chance if the lot sells, and each lot's chance that it does."""
    return model().quantile(lots, (np.arange(count) + 0.5) / count), model().sold_chance(lots)


def assert_near(mean, sample):
    assert abs(mean - np.mean(sample)) <= 3 * np.std(sample) / math.sqrt(len(sample))


@pytest.mark.parametrize(("at_most", "budget"), [(None, 4500), (1, 4500), (None, 3000)])
def test_two_lots_match_a_calculation_in_continuous_money(at_most, budget):
    lots = shortlist().iloc[[4, 8]]
    (first, second), sold = true_prices(lots, 1500)
    first, second = 1.2 * first, 1.2 * second  # with the premium

    def from_second(money):
        return sold[1] * np.mean(np.where(second <= money, np.maximum(3250 - second, 0), 0))

    winning = 4200 - first + [0 if at_most else from_second(budget - cost) for cost in first]
    gains = np.where(first <= budget, np.maximum(winning - from_second(budget), 0), 0)
    plan = plan_for(lots, budget=budget, at_most=at_most, premium=0.2, tick=None)
    expected = from_second(budget) + sold[0] * gains.mean()
    assert plan.expected_surplus == pytest.approx(expected, rel=0.005)
    assert plan.limit("62") == pytest.approx(first[gains > 0].max() / 1.2, abs=2 * plan.tick)


def test_a_sealed_bid_is_the_best_of_all_bids():
    lots, bids = shortlist().iloc[[4]], np.arange(0, 4000, 25)
    gains = model().cdf(lots, bids)[0] * model().sold_chance(lots) * (4200 - 1.1 * bids)
    plan = plan_for(lots, auction="dutch", premium=0.1)
    assert plan.limit("62") == bids[gains.argmax()]
    assert plan.expected_surplus == pytest.approx(gains.max())


def test_a_coarse_tick_does_not_bias_the_prices():
    """Rounding up or down would be off by half a tick, which is an eighth of the surplus."""
    lots = shortlist().iloc[[4]]
    (prices,), (sold,) = true_prices(lots, 4000)
    expected = sold * np.maximum(4200 - prices, 0).mean()
    assert plan_for(lots, tick=420).expected_surplus == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    "keys",
    [
        {"budget": 5000, "at_most": "3,Fell=1", "premium": 0.15},
        {"budget": 1700},
        {"budget": 4000, "auction": "dutch", "premium": 0.1},
    ],
)
def test_what_it_expects_is_what_following_it_brings(keys):
    lots, count = shortlist().iloc[3:10], 1024
    plan, premium = plan_for(lots, tick=None, **keys), keys.get("premium", 0)
    draws = qmc.Sobol(len(lots), seed=1).random(count).T
    prices = []
    for index, sold in enumerate(model().sold_chance(lots)):
        shares = np.minimum(draws[index] / sold, 1 - 1e-9)
        drawn = model().quantile(lots.iloc[[index]], shares)[0]
        prices.append(np.where(draws[index] < sold, drawn, np.inf))
    values, sales = dict(zip(lots["lot"], lots["value"], strict=True)), []
    for sale in np.transpose(prices).tolist():
        won = {}
        for lot, price in zip(values, sale, strict=True):
            limit = plan.limit(lot, won)
            if limit is not None and limit >= price:
                won[lot] = limit if "auction" in keys else price
        sales.append(won)
    spent = np.array([sum(won.values()) * (1 + premium) for won in sales])
    assert spent.max() <= keys["budget"]
    assert_near(plan.expected_spending, spent)
    assert_near(plan.expected_surplus, [sum(map(values.get, won)) for won in sales] - spent)
    assert plan.chance_of_nothing == pytest.approx(np.mean(spent == 0), abs=0.015)
    bought = [np.mean([lot in won for won in sales]) for lot in values]
    np.testing.assert_allclose(plan.lots["chance"], bought, atol=0.03)


@pytest.mark.parametrize("auction", ["first-price", "english"])
def test_a_scenarios_bidder_gets_its_own_policy_and_a_true_outlook(auction):
    problem, priors = haulage(auction).problem()
    policy, plan = sa.Exact().solve(problem, priors), sa.advise(haulage(auction), bidder="haulier")
    assert plan.expected_surplus == pytest.approx(policy.value() - 11)
    rng, spent, worth, counts = np.random.default_rng(0), [], [], []
    for _ in range(1200):
        won, happened = {}, []
        for stage, name in enumerate(problem.resources):
            limit = plan.limit(name, won, happened)
            assert limit == policy.bid(stage, [*won, *happened], 11 - sum(won.values()))
            rival = max(math.ceil(4 * rng.normal(3, 1)) / 4, problem.reserves.get(name, 0))
            if limit is not None and limit >= rival:
                won[name] = rival if auction == "english" else limit
            if name == "van" and rng.random() < 0.6:
                happened = ["permit"]
        used = problem.bundle_of([*won, *happened])
        spent.append(sum(won.values()))
        worth.append(used.value if used else 0)
        counts.append(len(won))
    assert_near(plan.expected_spending, spent)
    assert_near(plan.expected_surplus, np.subtract(worth, spent))
    assert plan.outlook.no_bundle == pytest.approx(np.mean(np.equal(worth, 0)), abs=0.01)
    assert plan.chance_of_nothing == pytest.approx(np.mean(np.equal(counts, 0)), abs=0.01)


def test_no_limit_passes_the_real_money_or_the_value():
    plan, rng = plan_for(premium=0.23), np.random.default_rng(0)
    for paid in rng.uniform(0, 6000 / 1.23, 200):
        limit = plan.limit(225, {13: paid / 3, 62: 2 * paid / 3}) or 0
        most = min(6000 / 1.23 - paid, 4150 / 1.23)
        assert most - 25 <= limit <= most
    assert plan.limit(225, {13: 5000}) is None


def test_limits_keep_to_the_quotas_even_after_purchases_that_do_not():
    plan = plan_for(at_most={"total": 3, "Fell": 1}, budget=50_000)
    assert plan.limit(144, {13: 100}) is None
    assert plan.limit(225, {13: 100, 51: 100}) == 4125
    assert plan.limit(225, {13: 100, 48: 100, 51: 100}) is None  # a second Fell takes a place
    assert plan_for(at_most=0).limit(13) is None
    assert plan_for(at_most=0).chance_of_nothing == 1


def test_a_lot_won_out_of_order_is_no_longer_waited_for():
    lots = shortlist()
    rest = plan_for(lots[lots["lot"] != "225"], budget=6000 - 1010, at_most=2)
    limit = plan_for(at_most=3).limit(51, {225: 1010})
    assert limit == rest.limit(51) != plan_for(at_most=3).limit(51, {13: 1010})


def test_a_lot_off_the_list_takes_money_and_a_place():
    with pytest.warns(UserWarning, match="not on the list: '7'"):
        limit = plan_for(at_most=3).limit(51, {7: 1010})
    assert limit == plan_for(budget=4990, at_most=2).limit(51)


def test_a_vast_budget_leaves_the_tick_fine():
    plan = plan_for(budget=1e12, tick=None)
    assert plan.tick <= 50
    assert (plan.lots["limit"] >= plan.lots["value"] - plan.tick).all()


@pytest.mark.parametrize("keys", [{"budget": 0}, {"lots": shortlist().assign(value=0)}])
def test_with_no_money_or_no_wants_it_bids_nothing(keys):
    plan = plan_for(tick=None, **keys)
    assert plan.lots["limit"].isna().all()
    assert (plan.expected_surplus, plan.expected_spending, plan.chance_of_nothing) == (0, 0, 1)


def test_too_large_a_plan_names_its_coarser_tick(monkeypatch):
    monkeypatch.setattr(ticks, "_MOST_CELLS", 15 * 200)
    plan = plan_for(tick=10)
    assert plan.tick == 40
    assert "a tick of 10, so it counts money in a coarser tick, of 40." in plan.notes[-1]
    assert plan.expected_surplus == pytest.approx(plan_for(tick=40).expected_surplus)


@pytest.mark.parametrize(
    ("money", "prices", "tick"),
    [(300_000, [50_000], 500), (300_000, [4_000], 200), (250, [1, 3, 40], 1), (10, [4], 0.02)],
)
def test_the_tick_is_round_and_suits_the_prices(money, prices, tick):
    assert ticks.wanted_tick(money, prices) == tick


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"budget": None}, "needs a budget"),
        ({"budget": math.nan}, "budget must be a number from 0"),
        ({"premium": 25}, "such as 0.25"),
        ({"tick": 0}, "tick must be at least"),
        ({"auction": "englsh"}, "did you mean 'english'"),
        ({"auction": "simultaneous"}, "sold one after another"),
        ({"at_most": 2.5}, "at most: takes whole numbers"),
        ({"at_most": "Fell=-1"}, "got 'Fell=-1'"),
        ({"at_most": ","}, "takes whole numbers"),
        ({"at_most": "Fell=1,fell=2"}, "'fell' is given twice"),
        ({"at_most": "Fell=1,Marsch=2"}, "unknown group 'Marsch'; did you mean 'Marsh'"),
        ({"at_most": "Fell=1", "group": "bred"}, "unknown column 'bred'"),
        ({"at_most": "Fell=1", "lots": shortlist().assign(sire="Fell")}, "'breed' or of 'sire'"),
        ({"lots": pd.DataFrame({"lot": range(2001), "value": 1, "breed": "Fell"})}, "most 2,000"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(sa.InputError, match=message):
        plan_for(**keys)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (("14",), "unknown lot '14'"),
        ((13, {"013": 5}), "already sold"),
        ((51, {13: -5}), "the price of lot '13' must be"),
        ((51, {13: 5, "13": 5}), "twice"),
        ((51, [13]), "each lot's price"),
        ((51, {}, ["rain"]), "unknown event"),
    ],
)
def test_a_bad_question_is_refused(question, message):
    with pytest.raises(sa.InputError, match=message):
        plan_for().limit(*question)


def test_a_list_that_seems_out_of_order_is_noted():
    by_value = shortlist().sort_values("value")
    assert "under 'lot' do not rise" in plan_for(by_value).notes[0]
    assert plan_for().notes == plan_for(by_value.assign(Order=range(14))).notes == []


def test_a_scenario_takes_no_quotas():
    with pytest.raises(sa.InputError, match="go with a shortlist"):
        sa.advise(haulage(), at_most=1)


def test_it_shows_itself():
    plan = plan_for(shortlist().replace({"13": "<b>"}))
    assert repr(plan).startswith("<Plan for 14 lots to come")
    assert "Next is lot &lt;b&gt;: bid up to" in plan._repr_html_()


def test_no_lot_is_expected_without_a_bid():
    """Most prices are below one tick, which the budget does not reach."""
    plan = plan_for(budget=1900, tick=2000)
    assert plan.lots["limit"].isna().all()
    assert (plan.expected_surplus, plan.chance_of_nothing) == (0, 1)


@pytest.mark.parametrize("auction", ["first-price", "english"])
def test_a_vast_budget_leaves_a_scenarios_tick_and_policy(auction):
    plan = sa.advise(haulage(auction), budget=1e9)
    problem, priors = haulage(auction).problem()
    policy = sa.Exact().solve(replace(problem, endowment=500), priors)
    assert (plan.tick, plan.limit("truck")) == (0.25, policy.bid())
    breaking_even = plan.tick if auction == "english" else 0  # which a real buyer stops short of
    assert plan.limit("fuel", {"truck": 400}) == policy.bid(3, ["truck"], 100) - breaking_even
    assert plan.expected_surplus == pytest.approx(policy.value() - 500)


def test_the_chance_of_nothing_counts_the_rounds_in_which_an_event_happens():
    keen = sa.BidderSpec(
        name="keen",
        endowment=4,
        events=[{"name": "permit", "chance": 0.6, "after": "a"}],
        bundles=[sa.Bundle(["b"], 1000, needs=["permit"])],
        prior={"mean": 4, "sd": 1},
    )
    plan = sa.advise(sa.Scenario(resources=[{"name": "a"}, {"name": "b"}], bidders=[keen], tick=1))
    # With the permit it bids all that it has, which wins half of the time.
    assert plan.chance_of_nothing == pytest.approx(0.4 + 0.6 * 0.5)
