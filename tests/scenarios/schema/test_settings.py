import pytest

from policies import InputError
from scenarios import Scenario, load
from scenarios.formats.toml import write_toml
from scenarios.formats.toml_reader import read_toml
from scenarios.loading import bundled
from scenarios.schema.fields import learner_label
from scenarios.schema.validation import to_data


def learners(scenario):
    return [learner_label(bidder.learner) for bidder in scenario.resolve().bidders]


@pytest.mark.parametrize("name", ["paper", "transport"])
def test_a_learner_at_the_top_is_that_of_every_bidder(name):
    named = read_toml('learner = "gaussian"\n' + bundled()[name].replace("\nlearner =", "\n#"))
    assert to_data(named) == to_data(load(name).vary(learner="gaussian"))
    assert set(learners(named.vary(learner="fixed"))) == {"fixed"}


def test_a_bidders_own_learner_comes_before_the_one_at_the_top():
    wants = {"endowment": 5, "additive": {"van": 3}}
    bidders = [{"name": "a", **wants}, {"name": "b", "learner": "fixed", **wants}]
    keys = {"resources": [{"name": "van"}], "bidders": bidders}
    assert learners(Scenario(learner="gaussian", **keys)) == ["gaussian", "fixed"]
    with pytest.raises(InputError, match=r"^learner: .*gausian"):
        Scenario(learner="gausian", **keys | {"bidders": bidders[1:]})


@pytest.mark.parametrize(("learner", "mentions"), [("gaussian", 1), ("gaussian+fixed", 3)])
def test_a_written_file_names_a_shared_learner_once(learner, mentions):
    spec = load("transport").vary(learner=learner).resolve()
    text = write_toml(spec)
    assert text.count("learner =") == mentions
    assert read_toml(text).resolve() == spec
