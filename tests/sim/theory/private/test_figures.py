import numpy as np

from sim.theory.private import figures
from sim.theory.private.coverage import lot_sale
from tests.sim.theory.private.markets import market, shares_of_value, uniform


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
