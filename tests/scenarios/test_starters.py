import tomllib

import pytest

import scenarios
from scenarios.formats.toml_reader import read_toml
from scenarios.loading import bundled
from scenarios.starters import starter


@pytest.mark.parametrize("name", bundled())
def test_a_starter_is_its_bundled_market_with_one_learner_at_the_top(name):
    text = starter(name)
    learner = tomllib.loads(text)["learner"]
    assert learner != "settling"
    assert text.count("learner =") == 1
    assert read_toml(text) == scenarios.load(name).vary(learner=learner)
