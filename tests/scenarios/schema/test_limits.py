import pytest

from policies import TooLargeError
from scenarios import PaperGenerator
from scenarios.schema import generator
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
