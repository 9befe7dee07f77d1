"""Seeds give the tables, summaries, studies and JSON that they gave in release 0.2."""

import pytest

from tests.releases.v0_2 import frozen
from tests.releases.v0_2.figures import FIGURES


@pytest.mark.parametrize("name", FIGURES)
def test_a_result_is_as_released(name, blank_pictures):
    frozen.assert_as_released(name, FIGURES[name]())


def test_only_a_corrected_figure_may_differ(monkeypatch):
    old = {"price": [1.0, 2.0], "winner": ["a", None], "exact": True}
    new = {"price": [1.0, 2.000001], "winner": ["a", "b"], "added": 1}
    monkeypatch.setattr(frozen, "CORRECTED", {"sales/winner/1": "the reason"})
    paths = [line.partition(":")[0] for line in frozen.differences(old, new, "sales")]
    assert paths == ["sales/price/1", "sales/exact"]
