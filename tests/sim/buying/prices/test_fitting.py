"""Fitted models against simulated truths and a real sale."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, ndtri

from policies import InputError
from sim import fit_prices
from sim.buying.prices.checking import WIDTHS
from tests.sales_truth import SALES, coverage_by_rarity, needs_sales, simulated_sales

BY = ["maker", "kind", "size"]


def widths(model, **columns):
    low, high = model.quantile(pd.DataFrame(columns), [0.1, 0.9]).T
    return np.log(high / low)


def test_intervals_hold_their_share_for_common_rare_and_new_groups():
    tables = []
    for seed in range(8):
        past, coming = simulated_sales(seed, lots=500, makers=800, drift=0.03)
        tables.append(coverage_by_rarity(fit_prices(past, BY, test=coming), past, coming))
    found = pd.concat(tables).groupby("rarity", observed=True).mean()
    assert found["held"].tolist() == pytest.approx([0.8] * 3, abs=0.045)
    assert found["width"]["new"] > 1.3 * found["width"]["rare"] > 1.4 * found["width"]["common"]


def test_a_few_lots_are_not_flattered_by_a_close_fit():
    tables = []
    for seed in range(25):
        past, _ = simulated_sales(seed, sales=1, lots=60, makers=30)
        few, rest = past[0][:10], past[0][10:]
        tables.append(coverage_by_rarity(fit_prices(few, BY), [few], rest))
    assert pd.concat(tables)["held"].mean() == pytest.approx(0.8, abs=0.08)
    assert pd.concat(tables)["width"].max() < 10


def test_a_curve_and_a_spread_are_learnt_and_widen_beyond_the_data():
    rng = np.random.default_rng(0)
    age, wild = rng.uniform(0, 10, 3000), rng.random(3000) < 0.5
    price = np.exp(5 - 0.05 * (age - 5) ** 2 + rng.normal(0, np.where(wild, 0.6, 0.3)))
    model = fit_prices(pd.DataFrame({"age": age, "wild": wild, "price": price}), "age,wild")
    medians = model.quantile(pd.DataFrame({"age": [1, 5, 9], "wild": False}), 0.5)
    assert np.log(medians) == pytest.approx([4.2, 5, 4.2], abs=0.1)
    calm, wide, far = widths(model, age=[5, 5, 20], wild=[False, True, False])
    with_drift = np.hypot([0.3, 0.6], np.sqrt(model.fit.predictor.plain.drift))
    assert [calm, wide] == pytest.approx(2.563 * with_drift, rel=0.08)
    assert far > 1.3 * calm


def test_numbers_that_are_codes_act_as_groups():
    rng = np.random.default_rng(0)
    effects, code = rng.normal(0, 1, 60), rng.integers(0, 60, 2000)
    table = pd.DataFrame({"code": code, "price": np.exp(effects[code] + rng.normal(5, 0.2, 2000))})
    medians = fit_prices(table, ["code"]).quantile(pd.DataFrame({"code": range(60)}), 0.5)
    assert np.log(medians) == pytest.approx(5 + effects, abs=0.15)


def test_an_estimate_narrows_a_belief_and_a_lot_without_one_keeps_the_wide_one():
    rng = np.random.default_rng(0)
    estimate = rng.lognormal(7, 1, 1500)
    table = pd.DataFrame({"estimate": estimate, "price": estimate * rng.lognormal(0.2, 0.2, 1500)})
    model = fit_prices(table, ["estimate"])
    lots = pd.DataFrame({"low": [400, 4e6, None], "high": [900, 9e6, None]})
    expected = np.exp(0.2) * np.array([600, 6e6, np.exp(7)])
    assert model.quantile(lots, 0.5) == pytest.approx(expected, rel=0.1)
    narrow, wide = widths(model, estimate=[600, None])
    assert narrow < 0.75
    assert wide == pytest.approx(2.6, rel=0.1)


def test_withdrawn_and_unsold_have_chances_of_their_own_and_are_no_prices():
    rng = np.random.default_rng(0)
    risk = rng.integers(0, 2, 6000)
    price = rng.lognormal(7, 0.3, 6000).astype(object)
    price[rng.random(6000) < expit(-2 + 2 * risk)] = "RNA"
    price[rng.random(6000) < 0.2] = "Out"
    model = fit_prices(pd.DataFrame({"risk": risk, "price": price}), ["risk"])
    lots = pd.DataFrame({"risk": [0, 1]})
    assert model.withdrawn_chance(lots) == pytest.approx([0.2, 0.2], abs=0.02)
    sold = pd.Series(~np.isin(price, ["RNA", "Out"])).groupby(risk).mean()
    assert model.sold_chance(lots) == pytest.approx(sold, abs=0.01)
    assert model.quantile(lots, 0.5) == pytest.approx(np.exp([7, 7]), rel=0.03)


def test_beliefs_stop_at_a_lowest_bid_and_one_price_is_no_trouble():
    prices = np.maximum(np.random.default_rng(0).lognormal(1, 1.5, 200).round(), 1)
    model, lot = fit_prices(pd.DataFrame({"price": prices})), pd.DataFrame({"lot": [1]})
    assert model.quantile(lot, 0.05) == [1]
    assert model.cdf(lot, [0.99, 1.4])[0] == pytest.approx([0, np.mean(prices == 1)], abs=0.06)
    same = fit_prices(pd.DataFrame({"price": [50] * 6, "kind": list("aabbcc")}), ["kind"])
    assert same.quantile(pd.DataFrame({"kind": ["a"]}), 0.5) == pytest.approx([50])


def test_the_check_holds_out_the_last_sale_and_the_model_does_not():
    past, _ = simulated_sales(0, lots=100)
    past[2]["price"] *= 1.5
    whole, tested = fit_prices(past, BY), fit_prices(past[:2], BY, test=past[2])
    low, median, high = fit_prices(past[:2], BY).quantile(past[2], [0.1, 0.5, 0.9]).T
    assert whole.check == tested.check
    assert whole.check.overall.coverage == past[2]["price"].between(low, high).mean()
    assert whole.check.mean_error == pytest.approx(np.log(past[2]["price"] / median).mean())
    assert tested.quantile(past[2], 0.5) == pytest.approx(median)
    assert whole.fit.predictor.plain.drift > 2 * tested.fit.predictor.plain.drift
    assert fit_prices(past[0]).check is None


def test_one_table_of_several_sales_in_any_order_is_like_a_table_each():
    past, coming = simulated_sales(1, lots=60)
    joined = pd.concat(sale.assign(Year=year) for year, sale in enumerate(past, 2020))
    model = fit_prices(joined.sort_values("price"), BY, columns={"sale": "Year"})
    assert model.check.sale == "2022 in table 1"
    assert model.quantile(coming, 0.8) == pytest.approx(fit_prices(past, BY).quantile(coming, 0.8))
    with pytest.warns(UserWarning, match="table 1: lot '1'.*--columns sale="):
        fit_prices(joined)


def test_a_trend_along_the_order_is_found_unless_a_column_explains_it():
    order = np.arange(150)
    price = np.exp(5 - order / 50 + np.random.default_rng(0).normal(0, 0.3, 150))
    table = pd.DataFrame({"order": order, "price": price}).sort_values("price")
    assert fit_prices(table).fit.along_order.missed_trend == pytest.approx(-2, abs=0.2)
    assert fit_prices(table, ["order"]).fit.along_order.missed_trend is None


SIX = pd.DataFrame({"price": range(1, 7), "buyer": "Ann"})


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        (SIX[:4], {}, "at least 5 sold lots, and there are 4"),
        (SIX, {"test": SIX}, "the same results as table 1"),
        (SIX, {"by": ["price"]}, "that is the price"),
        (SIX, {"by": ["buyer"]}, "nobody knows before the sale"),
        (SIX, {"by": ["sire"]}, "unknown column 'sire'"),
        ([SIX, SIX.assign(price=None)], {}, "no lot has a price"),
        ([SIX, SIX.rename(columns={"price": "price (000s)"})], {}, "one unit"),
        ([SIX.assign(price="$5"), SIX.assign(price="£6")], {}, "two currencies"),
        ([SIX.assign(Currency="$"), SIX[1:].assign(Currency="JPY")], {}, "one unit"),
        (SIX.assign(currency=["USD"] * 5 + ["EUR"]), {}, "'EUR' on row 6"),
        ([], {}, "at least one sale"),
        ("invented-225", {}, "did you mean 'invented-2025'"),
    ],
)
def test_refusals(results, options, message):
    with pytest.raises(InputError, match=message):
        fit_prices(results, **options)


@pytest.mark.parametrize(
    ("results", "warning"),
    [
        (["invented-2025", "invented-2024"], "invented-2024 is taken as later than invented-2025"),
        (SIX.assign(**{"Estimated value": 3}), 'not read.*--columns estimate="Estimated value"'),
        (pd.DataFrame({"price": range(9000, 9012), "estimate": 9}), "1001 times their estimates"),
    ],
)
def test_likely_mistakes_are_named(results, warning):
    with pytest.warns(UserWarning, match=warning):
        fit_prices(results)


def test_the_check_finds_a_change_of_level_that_the_estimates_followed():
    rng = np.random.default_rng(0)
    estimates = rng.lognormal(7, 0.2, (2, 2000)) * [[1], [1.5]]
    prices = estimates * np.exp(0.3 * rng.gumbel(0, 1, estimates.shape))
    past, coming = (pd.DataFrame({"estimate": estimates[i], "price": prices[i]}) for i in (0, 1))
    check = fit_prices(past, test=coming).check
    assert check.level_error == pytest.approx(np.log(1.5), abs=0.04)
    assert check.median_error == pytest.approx(0, abs=0.04)


@needs_sales
def test_real_yearlings_of_an_unseen_year():
    *past, unseen = sorted(SALES.glob("yearlings-*.csv"))
    check = fit_prices(past, ["session", "sire", "sex"], test=unseen).check
    assert check.overall.prices == 2965
    assert 0.75 <= check.overall.coverage <= 0.85
    assert check.error_sd < 0.85


@needs_sales
def test_a_real_draft():
    model = fit_prices(SALES / "draft.csv", ["position", "order"])
    early, late = model.quantile(pd.DataFrame({"position": "RB", "order": [5, 145]}), 0.5)
    assert 40 < early < 90
    assert 1 <= late < 2


def test_the_check_reports_the_width_and_the_typical_error_of_a_lognormal():
    rng, sd = np.random.default_rng(0), 0.8
    past, coming = (pd.DataFrame({"price": rng.lognormal(7, sd, 4000)}) for _ in range(2))
    model = fit_prices(past, test=coming)
    low, high = model.quantile(coming[:1], [0.1, 0.9])[0]
    assert model.check.overall.width == pytest.approx(high / low)
    assert np.log(model.check.overall.width) == pytest.approx(2 * ndtri(0.9) * sd, rel=0.06)
    assert model.check.overall.typical_error == pytest.approx(ndtri(0.75) * sd, rel=0.06)


def test_the_check_of_a_right_model_finds_each_share_as_promised():
    rng, lots, sd, gap = np.random.default_rng(1), 4000, 0.5, 6.0

    def sale():
        kind = rng.choice(["cheap", "dear"], lots, p=[0.9, 0.1])
        price = rng.lognormal(5 + gap * (kind == "dear"), sd).round(2).astype(object)
        return pd.DataFrame({"kind": kind, "price": np.where(rng.random(lots) < 0.3, "RNA", price)})

    check = fit_prices(sale(), "kind", test=sale()).check
    assert [check.below, check.above] == pytest.approx([0.1, 0.1], abs=0.035)
    assert check.coverages == pytest.approx(WIDTHS, abs=0.05)
    assert check.expected_sold == pytest.approx(0.7 * lots, rel=0.03)
    # Without the column, the dear tenth is always past the typical error.
    assert check.typical_error_without_columns == pytest.approx(sd * ndtri(0.5 + 0.25 / 0.9), 0.08)
