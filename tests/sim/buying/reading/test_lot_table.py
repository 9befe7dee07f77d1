import pytest

from policies import InputError
from sim.buying.reading.headings import LOT, PRICE
from sim.buying.reading.lot_table import LotTable


def test_a_header_alone_is_taken_only_where_that_is_allowed(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text("lot,price\n")
    assert LotTable(path, "results", [LOT, PRICE], may_be_empty=True).rows == []
    with pytest.raises(InputError, match="no rows under the header"):
        LotTable(path, "results", [LOT, PRICE])
