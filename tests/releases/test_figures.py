"""Seeds give the tables, summaries, studies and JSON that they gave in each release."""

import pytest

from tests.releases import frozen
from tests.releases.every import RELEASES
from tests.releases.v0_3.figures import FIGURES


@pytest.mark.parametrize("name", FIGURES)
def test_a_result_is_as_released(name, blank_pictures):
    result = FIGURES[name]()
    *earlier, latest = RELEASES
    latest.assert_kept(name, result)
    for release in earlier:
        if release.has(name):
            release.assert_kept(name, result)


def test_only_a_corrected_figure_may_differ():
    old = {"price": [1.0, 2.0], "winner": ["a", None], "exact": True}
    new = {"price": [1.0, 2.000001], "winner": ["a", "b"], "added": 1}
    found = frozen.differences(old, new, "sales", {"sales/winner/1": "the reason"})
    assert [line.partition(":")[0] for line in found] == ["sales/price/1", "sales/exact"]
