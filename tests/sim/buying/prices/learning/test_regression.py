"""The statistics against closed forms, and against known truths."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sim.buying.prices.learning.drift import next_level
from sim.buying.prices.learning.effects import Feature
from sim.buying.prices.learning.regression import Regression
from sim.buying.prices.learning.shape import ErrorShape


def feature(values):
    return Feature.of_labels(pd.Series([f"g{value}" for value in values]))


@pytest.mark.parametrize("group_sd", [0.3, 1.5])
def test_shrinkage_is_that_of_the_analysis_of_variance(group_sd):
    rng = np.random.default_rng(0)
    target = rng.normal(0, group_sd, (400, 1)) + rng.normal(0, 1, (400, 6))
    regression = Regression({"g": feature(np.repeat(range(400), 6))}, np.zeros(2400, dtype=int))
    posterior = regression.fit(target.ravel(), guess=0.25)

    within = target.var(axis=1, ddof=1).mean()
    between = target.mean(axis=1).var(ddof=1) - within / 6
    assert posterior.prior.noise == pytest.approx(within, rel=0.01)
    assert posterior.prior.terms[1] == pytest.approx(between, rel=0.05)
    effect = regression.effects(posterior, 0).groups[0].known["g0"].effect
    shrunk = between / (between + within / 6) * (target[0].mean() - target.mean())
    assert effect == pytest.approx(shrunk, rel=0.04)


def test_held_out_predictions_are_those_of_a_dense_ridge_without_the_fold():
    rng = np.random.default_rng(1)
    first, second = rng.integers(0, 12, 90), rng.integers(0, 4, 90)
    target = rng.normal(size=12)[first] + rng.normal(size=4)[second] + rng.normal(size=90)
    regression = Regression({"a": feature(first), "b": feature(second)}, np.zeros(90, dtype=int))
    fitted = regression.fit(target, guess=0.25)
    folds = np.arange(90) % 3

    design = np.hstack([np.ones((90, 1)), np.eye(12)[first], np.eye(4)[second]])
    ridge = np.diag(fitted.prior.noise / np.repeat(fitted.prior.terms, [1, 12, 4]))
    kept = design[folds != 1]
    means = np.linalg.solve(kept.T @ kept + ridge, kept.T @ target[folds != 1])
    found = regression.held_out(target, folds, fitted).mean
    assert found[folds == 1] == pytest.approx(design[folds == 1] @ means, abs=1e-3)


def test_the_next_level_follows_a_lasting_change_and_not_a_passing_one():
    exact = np.full(12, 1e-4)
    rising = next_level(0.1 * np.arange(12), exact)
    swinging = next_level(np.tile([-0.2, 0.2], 6), exact)
    steady = next_level(np.zeros(12), exact)
    assert rising.level == pytest.approx(1.1, abs=0.02)
    assert abs(swinging.level) < 0.1
    assert steady.variance < rising.variance / 10 < swinging.variance / 10


def test_a_shape_keeps_the_skew_of_its_errors():
    truth = stats.gumbel_r(loc=-0.45, scale=0.78)
    shape = ErrorShape.of(truth.rvs(20_000, random_state=0))
    shares = np.array([0.02, 0.1, 0.5, 0.9, 0.98])
    normal_parts = np.array([0, 0.4, 1])
    own, _, normal = errors = shape.quantile(shares, normal_parts)
    assert own == pytest.approx(truth.ppf(shares), abs=0.06)
    assert normal == pytest.approx(stats.norm.ppf(shares))
    assert np.allclose(shape.cdf(errors, normal_parts), shares)
