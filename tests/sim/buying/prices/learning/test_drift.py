import numpy as np
import pytest
from scipy.special import ndtri

from sim.buying.prices.learning.drift import USUAL_CHANGE, next_level

HISTORIES = 400  # so that a coverage of 80% has a standard error of 2 points


def levels_of(rng, sales):
    """A lasting walk and a passing part, with a size and a share drawn as the prior has them."""
    size, lasting = rng.exponential(USUAL_CHANGE), rng.uniform()
    walk = np.cumsum(rng.normal(0, size * np.sqrt(lasting), sales))
    return 7 + walk + rng.normal(0, size * np.sqrt((1 - lasting) / 2), sales)


@pytest.mark.parametrize(("sales", "error"), [(1, 0.02), (5, 0.15)])
def test_the_next_level_lies_in_its_interval_four_times_in_five(sales, error):
    rng, held = np.random.default_rng(sales), []
    for _ in range(HISTORIES):
        *past, coming = levels_of(rng, sales + 1)
        forecast = next_level(past + rng.normal(0, error, sales), np.full(sales, error**2))
        held.append(abs(coming - forecast.level) <= ndtri(0.9) * np.sqrt(forecast.variance))
    assert np.mean(held) == pytest.approx(0.8, abs=0.05)


def test_a_long_random_walk_goes_on_from_its_last_level_and_mere_noise_falls_back():
    steps = np.random.default_rng(0).normal(0, 0.2, 40)
    walk, noise = (next_level(levels, np.zeros(40)) for levels in (steps.cumsum(), steps))
    assert walk.level == pytest.approx(steps.sum(), abs=0.06)
    assert np.sqrt(walk.variance) == pytest.approx(steps.std(), rel=0.15)
    assert steps.mean() < noise.level < 2 / 3 * steps[-1]
