"""Which measure of a sweep moved most."""

import numpy as np
import pandas as pd
import pytest

from sim.results.changes import established_changes

LEVELS = {
    "final_efficiency": 0.9,
    "revenue": 40,
    "exploitability": 5,
    "surplus": 3,
    "stranded": 0.1,
}
SEEDS = 8


def runs(rng, money=1.0, noise=0.01, exact=True, **levels):
    table = pd.DataFrame({"seed": range(SEEDS), "optimal_welfare": 50 * money})
    for name, level in (LEVELS | levels).items():
        unit = 1 if name == "final_efficiency" else money
        table[name] = unit * level * (1 + noise * rng.normal(size=SEEDS))
    return table.assign(optimum_proven=True, exploitability_exact=exact)


def moved(*combinations):
    return [change.measure.name for change in established_changes(combinations)]


@pytest.mark.parametrize("money", [1e-9, 1, 1e12])
def test_the_order_is_the_same_in_any_unit_of_money(money):
    rng = np.random.default_rng(0)
    after = runs(rng, money, final_efficiency=0.6, revenue=48, stranded=0.001)
    assert moved(runs(rng, money), after) == ["final_efficiency", "revenue", "stranded"]


def test_it_finds_the_two_combinations_furthest_apart():
    rng = np.random.default_rng(0)
    (change,) = established_changes([runs(rng, revenue=paid) for paid in (40, 60, 30, 20)])
    assert (change.before, change.after) == (1, 3)
    assert change.difference.low < -40 < change.difference.high


def test_a_lower_bound_is_never_shown_to_be_the_lower():
    rng = np.random.default_rng(0)
    assert "exploitability" not in moved(runs(rng), runs(rng, exploitability=1, exact=False))
    assert "exploitability" in moved(runs(rng), runs(rng, exploitability=9, exact=False))


def test_noise_seldom_makes_a_headline():
    """Unshared, the 15 tests at 5% would find something in about half of these sweeps."""
    rng = np.random.default_rng(0)
    found = [moved(*(runs(rng, noise=0.05) for _ in range(3))) for _ in range(20)]
    assert sum(map(bool, found)) <= 3
