"""The bids against closed forms, of which the solver knows none."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.special import ndtr

from sim.theory.private_values import solver
from sim.theory.private_values.coverage import lot_sale
from sim.theory.private_values.figures import figures_of
from tests.sim.theory.private_values.markets import FIRST, SECOND, market, normal, uniform

VALUES = np.linspace(0, 1, 501)[1:]


def solved(scenario):
    sale = lot_sale(scenario)
    solution = solver.solve(sale)
    assert solution.change < 1e-3
    return sale, solution.profile


def distance(curves, values, expected, price_before=0.0):
    return np.sqrt(np.mean((curves.at(values, price_before) - expected) ** 2))


@pytest.mark.parametrize(("bidders", "lots"), [(2, 1), (3, 2), (4, 3), (5, 4)])
@pytest.mark.parametrize("auction", [FIRST, SECOND])
def test_uniform_values(bidders, lots, auction):
    _, profile = solved(market([(bidders, uniform())], lots, auction))
    for stage, [curves] in enumerate(profile):
        share = (bidders - lots) / (bidders - stage - (auction == SECOND))
        assert distance(curves, VALUES, share * VALUES) < 0.001


def test_prices_fall_when_bidders_are_averse_to_risk():
    averse = uniform(endowment=1, money_value="power:exponent=0.5")
    sale, profile = solved(market([(3, averse)], 2))
    assert distance(profile[0][0], VALUES, 1 - (1 - VALUES / 3) ** 2) < 0.001
    assert distance(profile[1][0], VALUES, 1 - (1 - VALUES / 2) ** 2) < 0.001
    prices = figures_of(sale, profile, np.random.default_rng(1)).prices
    assert [each.mean for each in prices.values()] == pytest.approx([13 / 30, 17 / 40], abs=0.001)


@pytest.mark.parametrize("auction", [FIRST, SECOND])
def test_a_reserve(auction):
    sale, [[curves]] = solved(market([(2, uniform())], 1, auction, reserve=0.5))
    values = VALUES[VALUES >= 0.5]
    shading = (values**2 - 0.25) / (2 * values) if auction == FIRST else 0
    assert distance(curves, values, values - shading) < 0.001
    figures = figures_of(sale, [[curves]], np.random.default_rng(1))
    assert figures.revenue.mean == pytest.approx(5 / 12, abs=0.001)
    assert [figures.sold["lot"], figures.efficiency.mean] == pytest.approx([0.75, 0.75], abs=0.001)


@pytest.mark.parametrize("auction", [FIRST, SECOND])
def test_a_reserve_on_two_lots_earns_the_winners_virtual_values(auction):
    sale, profile = solved(market([(3, uniform())], 2, auction, reserve=0.5))
    revenue = figures_of(sale, profile, np.random.default_rng(1)).revenue.mean
    assert revenue == pytest.approx(23 / 32, abs=0.001)  # 3 × ∫ (2v − 1)(2v − v²) from 1/2 to 1


def test_normal_values():
    _, [[curves]] = solved(market([(4, normal(10, 2))], 1))
    values = np.linspace(0, 16, 4001)
    wins = ndtr((values - 10) / 2) ** 3
    bids = values - cumulative_trapezoid(wins, values, initial=0) / wins
    usual = values > 4
    assert distance(curves, values[usual], bids[usual]) < 0.005


def test_an_unlike_pair():
    _, [[weak, strong]] = solved(market([(1, uniform()), (1, uniform(0, 2))], 1))
    for curves, values, k in (weak, VALUES, 0.75), (strong, 2 * VALUES, -0.75):
        assert distance(curves, values, values / (1 + np.sqrt(1 - k * values**2))) < 0.001


def test_a_bidder_who_is_sure_to_win_bids_its_rivals_top_value():
    _, [[_, strong]] = solved(market([(1, uniform()), (1, uniform(3, 4))], 1))
    assert distance(strong, 3 + VALUES, 1) < 0.001


def test_kinds_that_differ_only_in_name_bid_alike_after_any_price():
    doubled = uniform(0, 2, money_value=2)  # the same in money
    _, [first, second] = solved(market([(2, uniform()), (1, doubled)], 2))
    for kind, scale in enumerate([1, 2]):
        assert distance(first[kind], scale * VALUES, VALUES / 3) < 0.002
        for price in 0.1, 0.3:
            left = 3 * price * VALUES  # those who would have bid less
            assert distance(second[kind], scale * left, left / 2, price) < 0.002


def test_unlike_bidders_bid_what_they_expect_to_pay_if_they_just_lose():
    """Under a second price, against the draws in which the top rival bid is about one's own."""
    _, [first, _] = solved(market([(2, uniform(1, 4)), (3, uniform(2, 6))], 2, SECOND))
    rng = np.random.default_rng(1)
    weak, strong = rng.uniform(1, 4, (2, 400_000)), rng.uniform(2, 6, (2, 400_000))
    bids = np.vstack([first[0].at(weak, 0.0), first[1].at(strong, 0.0)])
    values = np.vstack([weak, strong])
    values[bids.argmax(axis=0), np.arange(400_000)] = 0  # the winner leaves
    for value in 3.5, 4.5, 5.5:  # of the third strong bidder
        bid = first[1].at(value, 0.0)
        just_lost = abs(bids.max(axis=0) - bid) < 0.02
        later = np.minimum(values.max(axis=0)[just_lost], value)
        assert later.mean() == pytest.approx(bid, abs=0.02)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_bids_scale_with_the_unit_of_money(unit, monkeypatch):
    monkeypatch.setattr(solver, "_MOST_ITERATIONS", 5)

    def first_bids(unit):
        keys = normal(unit, unit / 3, endowment=5 * unit)
        _, profile = solved(market([(3, keys)], 2, reserve=0.4 * unit))
        return profile[0][0].bids / unit

    assert first_bids(unit) == pytest.approx(first_bids(1), abs=1e-6)


def test_with_a_lot_for_everyone_who_bids_all_pay_the_reserve():
    sale, profile = solved(market([(2, uniform()), (3, uniform(0, 0.2))], 2, reserve=0.25))
    figures = figures_of(sale, profile, np.random.default_rng(1))
    assert [each.mean for each in figures.prices.values()] == pytest.approx([0.25, 0.25])
    assert figures.revenue.mean == pytest.approx(2 * 0.75 * 0.25, abs=0.001)
