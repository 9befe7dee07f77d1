"""Intervals across seeds, against known truths."""

import numpy as np
import pytest
from scipy.stats import binom

from sim.theory.intervals import NOT_NEGATIVE, SHARE, across_seeds, interval, paired, share_interval


def coverage(intervals, truth):
    """Among those that are given."""
    return np.mean([low <= truth <= high for _, low, high in intervals if not np.isnan(low)])


@pytest.mark.parametrize("seeds", [2, 5, 20])
def test_a_mean_and_a_difference_are_held_19_times_in_20(seeds):
    samples = np.random.default_rng(1).normal(size=(1_000, seeds))
    assert coverage(map(interval, samples), 0) == pytest.approx(0.95, abs=0.02)
    assert coverage(map(across_seeds, samples), 0) == pytest.approx(0.95, abs=0.02)
    false = [paired(sample, scale=1)[1] in ("higher", "lower") for sample in samples]
    assert np.mean(false) == pytest.approx(0.05, abs=0.02)


@pytest.mark.parametrize("seeds", [5, 10, 20])
def test_a_share_is_held_19_times_in_20_on_average(seeds):
    counts, shares = np.arange(seeds + 1), np.linspace(0.005, 0.995, 199)[:, None]
    _, low, high = np.transpose([share_interval(np.arange(seeds) < count) for count in counts])
    held = (binom.pmf(counts, seeds, shares) * ((low <= shares) & (shares <= high))).sum(axis=1)
    assert held.mean() == pytest.approx(0.95, abs=0.01)
    assert held.min() > 0.83


def test_a_figure_that_seldom_varies_gets_no_interval_of_no_width():
    efficiency = 1 - 0.5 * (np.random.default_rng(2).random((1_000, 10)) < 0.1)
    assert coverage(map(interval, efficiency), 0.95) < 0.7
    assert coverage([across_seeds(sample, SHARE) for sample in efficiency], 0.95) > 0.95
    assert coverage([paired(sample - 1, scale=1)[0] for sample in efficiency], -0.05) > 0.95


@pytest.mark.parametrize("seeds", [5, 10, 20])
def test_a_figure_that_is_mostly_at_its_limit_is_held_about_19_times_in_20(seeds):
    rng = np.random.default_rng(3)
    losses = rng.exponential(0.05, (1_000, seeds)) * (rng.random((1_000, seeds)) < 0.2)
    losses = losses[losses.any(axis=1)]
    assert coverage(map(interval, losses), 0.01) < 0.88
    assert coverage([across_seeds(sample, NOT_NEGATIVE) for sample in losses], 0.01) > 0.91
    assert coverage([across_seeds(1 - sample, SHARE) for sample in losses], 0.99) > 0.91


def test_an_interval_that_stays_within_the_limits_is_students():
    assert across_seeds([0.5, 0.52, 0.6], SHARE) == interval([0.5, 0.52, 0.6])


def test_ends_stay_within_what_a_figure_can_be():
    assert across_seeds([0, 0, 0.01], SHARE).low == 0
    assert across_seeds([0.1, 1], SHARE)[1:] == (0, 1)
    assert paired([-0.9, 0.9], scale=1, limits=SHARE)[0][1:] == (-1, 1)
    assert across_seeds([-1, 3], NOT_NEGATIVE) == interval([-1, 3])


@pytest.mark.parametrize(
    ("differences", "verdict"),
    [
        ([-1, -1, -1], "lower in every seed"),
        ([0.3, 0.1 + 0.2], "higher in every seed"),
        ([0, 1e-17], "exactly zero"),
        ([1], "cannot be told from zero"),
        ([np.nan], "no verdict"),
    ],
)
def test_differences_that_do_not_vary_have_no_interval(differences, verdict):
    found, said = paired(differences, scale=1)
    assert (said, np.isnan(found.low), np.isnan(found.high)) == (verdict, True, True)


def test_a_widened_interval_worked_by_hand():
    """The mean is 2, and its standard error 2. Student's 2 ± 5.553 passes the limit of 0."""
    t = 2.776445  # with four degrees of freedom
    assert across_seeds([0, 0, 0, 0, 10], NOT_NEGATIVE) == pytest.approx((2, 0, 2 * np.exp(t)))
    # Beside an upper limit it is the mirror image, at a hundredth of the size.
    mirrored = across_seeds([1, 1, 1, 1, 0.9], SHARE)
    assert mirrored == pytest.approx((0.98, 1 - 0.02 * np.exp(t), 1))
