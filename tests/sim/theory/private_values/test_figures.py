import numpy as np
import pytest

from sim.theory.private_values import figures
from sim.theory.private_values.coverage import lot_sale
from sim.theory.private_values.solver import solve
from tests.helpers import FIXTURES, cli_json
from tests.sim.theory.private_values.markets import FIRST, SECOND, market, shares_of_value, uniform
from tests.sim.theory.private_values.two_uniforms import revenue_and_efficiency


def test_the_intervals_hold_the_textbook_figures(monkeypatch):
    monkeypatch.setattr(figures, "BATCH_ROUNDS", 128)
    sale = lot_sale(market([(3, uniform())], 2))
    textbook = shares_of_value(sale, 1 / 3, 1 / 2)
    held = []
    for seed in range(60):
        found = figures.figures_of(sale, textbook, np.random.default_rng(seed))
        truths = (found.prices["lot 1"], 0.25), (found.prices["lot 2"], 0.25), (found.revenue, 0.5)
        held.append([each.low <= truth <= each.high for each, truth in truths])
    assert np.mean(held, axis=0).min() > 0.85
    assert np.mean(held) < 1


def solved_figures(scenario):
    sale = lot_sale(scenario)
    solution = solve(sale)
    drawn = figures.figures_of(sale, solution.profile, np.random.default_rng(1))
    return figures.with_solver_error(drawn, sale, solution)


@pytest.mark.parametrize(
    ("weak", "strong"),
    [
        ((0, 1), (0.5, 1.5)),
        ((0, 1), (1.9, 2.5)),
        ((0, 1), (2.5, 3)),
        ((0, 1), (0.4, 0.6)),
        ((0, 1), (1.5, 10)),
        ((10, 11), (11, 14)),
    ],
)
def test_they_hold_the_closed_form_where_ranges_of_values_begin_apart(weak, strong):
    found = solved_figures(market([(1, uniform(*weak)), (1, uniform(*strong))], 1))
    revenue, efficiency = revenue_and_efficiency(weak, strong)
    assert found.revenue.low <= revenue <= found.revenue.high < revenue + 0.002
    assert found.efficiency.low <= efficiency <= found.efficiency.high < efficiency + 0.002


@pytest.mark.parametrize(("bidders", "lots", "auction"), [(5, 3, FIRST), (4, 2, SECOND)])
def test_they_allow_for_the_solvers_own_error(bidders, lots, auction):
    found = solved_figures(market([(bidders, uniform())], lots, auction))
    price = (bidders - lots) / (bidders + 1)
    assert all(each.low < price < each.high < price + 0.001 for each in found.prices.values())
    assert found.revenue.low < lots * price < found.revenue.high


def test_the_command_gives_kaplan_and_zamirs_revenue():
    found = cli_json("equilibrium", FIXTURES / "cases" / "values-apart.toml", "--private")
    assert found["converged"]
    assert found["revenue"] == pytest.approx(0.93675, abs=2e-4)
    assert found["intervals"]["revenue"][0] < 0.93675 < found["intervals"]["revenue"][1]
