import numpy as np
import pytest
from scipy.special import expit

from sim.buying.prices.learning.chances import Chance
from sim.buying.prices.learning.effects import Effects, Feature, Group, Groups


def test_the_chance_for_a_new_group_is_the_mean_over_what_its_effect_may_be():
    level, sd = -2.0, 1.5
    known = {"old": Group("old", effect=0, variance=0, lots=99)}
    kinds = Groups(column="kind", known=known, new_variance=sd**2, with_numbers=True)
    chance = Chance(share=0.1, log_odds=Effects(level=level, groups=[kinds], curves=[]))
    labels = np.array(["old", "new"], dtype=object)
    found = chance.of({"kind": Feature(labels, labels, np.full(2, np.nan))}, 2)
    drawn = expit(np.random.default_rng(0).normal(level, sd, 100_000))
    assert found == pytest.approx([expit(level), drawn.mean()], abs=0.005)
