import pandas as pd
import pytest

from sim.results.measures import measure_named
from sim.studies.machinery.measuring import change_in


@pytest.mark.parametrize(
    ("high_is_exact", "low_is_exact", "verdicts"),
    [(False, True, ["lower", "higher"]), (True, False, ["no verdict", "no verdict"])],
)
def test_a_lower_bound_can_be_shown_to_be_the_higher_but_not_the_lower(
    high_is_exact, low_is_exact, verdicts
):
    high = pd.DataFrame({"exploitability": [8, 9, 8.5], "exploitability_exact": high_is_exact})
    low = pd.DataFrame({"exploitability": [1, 1.5, 1], "exploitability_exact": low_is_exact})
    pairs = (high, low), (low, high)
    found = [change_in(measure_named("exploitability"), *pair)["verdict"] for pair in pairs]
    assert found == verdicts
