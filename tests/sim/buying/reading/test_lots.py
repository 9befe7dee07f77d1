import pandas as pd
import pytest

from benchmarks.invented_sale import tables
from policies import InputError
from sim.buying.reading.lot_table import bundled_tables
from sim.buying.reading.lots import read_shortlist
from sim.buying.reading.results import read_results


def test_a_shortlist_keeps_its_order_and_its_other_columns():
    table = {"Hip": ["09", "02"], "Max": [5, 6], "Session": ["01", 2.0], "Note": ["<b>", None]}
    lots = read_shortlist(pd.DataFrame(table), ["session"], columns={"value": "Max"})
    assert lots.to_dict("list") == {
        "lot": ["09", "02"],
        "value": [5, 6],
        "session": ["1", "2"],
        "Note": ["<b>", ""],
    }


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"lot": ["7", "007"], "value": 1, "sire": "a"}, "row 2: lot '007' is on row 1 too"),
        ({"lot": [1], "value": [None], "sire": "a"}, "row 1: value: it is empty"),
        ({"lot": [1], "value": [-4], "sire": "a"}, "row 1: value: must be from 0"),
        ({"lot": [1], "value": [4], "sires": "a"}, "unknown column 'sire'; did you mean 'sires'"),
        ({"name": [1], "value": [4], "sire": "a"}, "--columns lot=name"),
    ],
)
def test_a_bad_shortlist_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        read_shortlist(pd.DataFrame(table), ["sire"])


def test_the_bundled_sale_is_what_its_script_makes_and_says_that_it_is_invented():
    texts = {path.name: path.read_text(encoding="utf-8") for path in bundled_tables().values()}
    assert texts == tables()
    assert all(text.startswith("Invented data") for text in texts.values())
    wanted = read_shortlist("invented-shortlist")["lot"]
    assert wanted.isin(read_results("invented-results")["lot"]).all()
