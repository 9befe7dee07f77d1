"""The check finds what wrong bids are known to leave on the table."""

import numpy as np
import pytest

from sim.theory.private_values.check import Gains, gains_of
from sim.theory.private_values.coverage import lot_sale
from tests.sim.theory.private_values.markets import FIRST, SECOND, market, shares_of_value, uniform


@pytest.mark.parametrize(
    ("bidders", "lots", "auction", "share", "surplus", "best"),
    [
        (2, 1, FIRST, 1.0, 0, 1 / 12),  # half its value earns v²/4
        (2, 1, FIRST, 0.0, 1 / 4, 1 / 2),  # all tie, and a hair more always wins
        (3, 2, FIRST, 0.5, 5 / 24, 1 / 4),  # waiting earns v² − v³/3, by heeding the first price
        (3, 2, SECOND, 1.0, 1 / 6, 1 / 4),  # waiting earns the same
    ],
)
def test_it_finds_a_known_gain(bidders, lots, auction, share, surplus, best):
    sale = lot_sale(market([(bidders, uniform())], lots, auction))
    gains = gains_of(sale, shares_of_value(sale, *[share] * lots), 0, np.random.default_rng(5))
    found = gains.gain
    assert gains.surplus.mean() == pytest.approx(surplus, abs=3e-4)
    assert found.low <= best - surplus <= found.high
    assert found.high - found.low < 0.1 * (best - surplus)


def test_a_response_that_loses_does_not_prove_that_there_is_no_gain():
    losses = np.array([-3.0, -3.1, -2.9, -3.0])
    found = Gains(surplus=np.ones(4), fresh=losses, fitted=losses).gain
    assert (found.mean, found.low) == (0, 0)
    assert found.high > 3
