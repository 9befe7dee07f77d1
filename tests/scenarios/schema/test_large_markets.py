from contextlib import contextmanager

import pytest

import scenarios
import sim
from policies import TooLargeError
from scenarios import PaperGenerator, building, generator
from tests.helpers import bidder, market


@pytest.mark.parametrize(
    "sizes", [{"size_mean": 1000}, {"size_variance": 1e9}, {"size_mean": 51, "size_variance": 0}]
)
def test_a_generator_of_huge_bundles_is_refused_before_it_draws(sizes):
    with pytest.raises(TooLargeError, match="limit of 2,000,000"):
        PaperGenerator(bidders=10_000, resources=2_048, **sizes)


def test_a_bundle_counts_for_no_more_than_all_the_resources():
    PaperGenerator(bidders=10_000, resources=2_048)
    PaperGenerator(bidders=10_000, resources=50, size_mean=1e9)


def test_listed_bundles_have_the_same_limit(monkeypatch):
    monkeypatch.setattr(generator, "MAX_TOTAL_BUNDLE_SIZE", 4)
    market("abc", bidder("x", {"abc": 1, "a": 1}))
    with pytest.raises(TooLargeError, match="about 5 resources"):
        market("abc", bidder("x", {"abc": 1, "ab": 1}))


def test_a_copy_with_other_resources_has_its_own_problems():
    spec = market("ab", bidder("x", {"ab": 1})).resolve()
    assert spec.problem_at(0)[0].resources == ("a", "b")
    turned = spec.model_copy(update={"resources": spec.resources[::-1]})
    assert turned.problem_at(0)[0].resources == ("b", "a")


def test_only_a_slow_build_shows_progress(monkeypatch):
    shown = {}

    @contextmanager
    def watcher(unit):
        yield lambda done, total: shown.update({unit: (done, total)})

    with building.watched_by(watcher):
        monkeypatch.setattr(building, "_QUIET_SECONDS", 1e9)
        sim.Market(scenarios.load("paper"))
        assert shown == {}
        monkeypatch.setattr(building, "_QUIET_SECONDS", 0)
        sim.Market(scenarios.load("paper"))
    assert shown == {"bidders drawn": (4, 5), "bidders seated": (4, 5)}
