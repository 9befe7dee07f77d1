import pandas as pd
import pytest

import sim
from sim.results.uncertainty import gain_interval
from sim.theory import benchmark
from sim.theory.optimum import Optimum
from tests.helpers import always, bidder, market


def test_errors_add_up_within_a_round_and_in_squares_between_rounds():
    gains = pd.DataFrame(
        {"round": [1, 1, 2, 2], "gain": 10.0, "low": [9, 8, 7, 9], "high": [12, 13, 16, 16]}
    )
    assert gain_interval(gains) == pytest.approx((10 - 5 / 4, 10 + 13 / 4))  # 3, 4, 5 and 5, 12, 13


def test_a_market_that_beats_the_best_allocation_found_is_at_most_fully_efficient(monkeypatch):
    poor = Optimum(welfare=4, proven=False, upper_bound=20, relaxation=20, allocation={})
    monkeypatch.setattr(benchmark, "best_allocation", lambda wants, seconds: poor)
    run = sim.run(market("a", bidder("x", {"a": 10}, solver=always(1))))
    assert run.summary.final_efficiency_bounds == (0.5, 1)
