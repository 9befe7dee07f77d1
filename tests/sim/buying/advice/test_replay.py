import itertools

import numpy as np
import pandas as pd
import pytest

import seqauction as sa
from sim.buying.advice.hindsight import best_purchases
from tests.advice_cases import haulage, plan_for, shortlist


@pytest.mark.parametrize("seed", range(6))
def test_hindsight_is_the_best_of_all_purchases(seed):
    lots, rng = shortlist()[:10], np.random.default_rng(seed)
    lots["price"] = (lots["value"] * rng.uniform(0.2, 1.1, 10)).round()
    rows, best = lots.to_dict("records"), 0
    for size in range(1, 5):
        for taken in itertools.combinations(rows, size):
            cost = 1.1 * sum(row["price"] for row in taken)
            if cost <= 4500 and sum(row["breed"] == "Fell" for row in taken) <= 2:
                best = max(best, sum(row["value"] for row in taken) - cost)
    plan = plan_for(lots, budget=4500, at_most="4,Fell=2", premium=0.1)
    summary = sa.replay(plan, lots[["lot", "price"]]).summary
    assert summary["surplus"][0] == pytest.approx(best)
    assert (summary["surplus"] <= best + 1e-9).all()
    assert (summary["spent"] <= 4500 + 1e-9).all()
    assert (summary["lots"] <= 4).all()


def test_hindsight_spends_to_the_last_cent_and_no_further():
    buyer = plan_for(shortlist()[3:5].assign(value=[3e9, 4e9]), budget=2e9, tick=1e8).buyer
    assert list(best_purchases(buyer, {"51": 1e9, "62": 1e9})) == ["51", "62"]
    assert list(best_purchases(buyer, {"51": 1e9, "62": 1e9 + 1})) == ["62"]


@pytest.mark.parametrize("auction", ["english", "dutch"])
def test_every_way_of_bidding_on_a_sale_worked_by_hand(auction):
    lots = shortlist().iloc[[0, 3, 4, 8, 13]]  # worth 2650, 2900, 4200, 3250 and 4150
    results = pd.DataFrame({"lot": [13, 51, 62, 144], "price": ["Out", 2600, 1900, 1500]})
    plan = plan_for(lots, budget=4000, at_most=2, auction=auction)
    replay = sa.replay(plan, results)
    surplus = replay.summary.set_index("bidding")["surplus"]
    assert surplus["hindsight"] == 2300 + 1750
    if auction == "english":
        assert surplus["up to each value"] == 300
        assert surplus["up to half of each value"] == 2300 + 1750
        assert surplus["up to an even split of what is left"] == 2300 + 1750
    else:  # each pays its limit
        assert surplus["up to each value"] == 0
        assert surplus["up to half of each value"] == 2100 + 1625
        assert surplus["up to an even split of what is left"] == 2200 + 1250
    won = {}
    for row in replay.lots.itertuples():
        assert np.nan_to_num(row.limit) == (plan.limit(row.lot, won) or 0)
        if row.limit >= row.price:
            won[row.lot] = row.price if auction == "english" else row.limit
    assert won == replay.lots.set_index("lot")["paid"].dropna().to_dict() != {}
    assert list(replay.lots["outcome"]) == ["withdrawn", "sold", "sold", "sold", "no result"]
    assert replay.notes == ["The results have no price for '225': taken as not sold."]
    assert "of the best in hindsight" in repr(replay)
    assert "the real winner might have gone higher" in replay._repr_html_()


@pytest.mark.parametrize(
    ("lots", "message"), [([1, 2], "none of the shortlist's lots"), ([13, 13], "two results")]
)
def test_results_of_another_sale_are_refused(lots, message):
    with pytest.raises(sa.InputError, match=message):
        sa.replay(plan_for(), pd.DataFrame({"lot": lots, "price": [5, 6]}))


def test_only_a_whole_shortlist_is_replayed():
    with pytest.raises(sa.InputError, match="is for a shortlist"):
        sa.replay(sa.advise(haulage()), "invented-results")
    with pytest.raises(sa.InputError, match="no results so far"):
        sa.replay(plan_for(next_lot=51), "invented-results")


def test_every_way_of_bidding_under_a_premium_of_a_half_worked_by_hand():
    """At the hammer, the budget and each value go only two thirds as far."""
    lots = shortlist()[:4].assign(value=[3000, 6000, 4500, 1500])
    results = pd.DataFrame({"lot": lots["lot"], "price": [1900, 2200, 1400, 1100]})
    replay = sa.replay(plan_for(lots, budget=6000, premium=0.5), results)
    summary = replay.summary.set_index("bidding")[["lots", "spent", "surplus"]]
    # The lots gain 150, 2,700, 2,400 and -150.
    assert summary.loc["hindsight"].tolist() == [2, 5400, 2700 + 2400]
    # After the first, 2,100 is left, which misses the second.
    assert summary.loc["up to each value"].tolist() == [2, 4950, 150 + 2400]
    # Its limits are 1,000, 2,000, 1,500 and 500.
    assert summary.loc["up to half of each value"].tolist() == [1, 2100, 2400]
    # Its limits are 1,000, 1,333, 2,000 and 1,000.
    assert summary.loc["up to an even split of what is left"].tolist() == [1, 2100, 2400]
    assert replay.summary["share"].max() == 1


def test_hindsight_counts_the_premium_in_choosing_between_lots():
    """The dear lot gains 2,500 against 2,000 at the hammer, but 750 against 1,500 in all."""
    lots = shortlist()[:2].assign(value=[6000, 3000])
    results = pd.DataFrame({"lot": lots["lot"], "price": [3500, 1000]})
    replay = sa.replay(plan_for(lots, budget=6000, premium=0.5), results)
    assert replay.lots["hindsight"].tolist() == [False, True]


def test_a_limit_wins_at_its_own_price_and_not_a_unit_above():
    plan = plan_for(shortlist()[:2].assign(value=1e5), budget=1e6, tick=500)
    first, second = plan.buyer.lots.values()
    prices = {"lot": [first.name, second.name], "price": [first.median, second.median + 1]}
    summary = sa.replay(plan, pd.DataFrame(prices)).summary.set_index("bidding")
    assert summary.loc["up to each likely price", "spent"] == pytest.approx(first.median)
