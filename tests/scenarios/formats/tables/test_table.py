"""The reader of tables, on tables that are not of bids."""

import pandas as pd
import pytest

from policies import TooLargeError
from scenarios.formats.tables.cells import Row, Sheet, as_cell, is_missing
from scenarios.formats.tables.numbers import NumberStyle
from scenarios.formats.tables.roles import ColumnRoles, Role
from scenarios.formats.tables.table import table_in_sheets, table_in_text
from tests.scenarios.formats.reading import refused, warned

ROLES = [Role("lot", own=["lot"]), Role("price", own=["price"], required=True)]
SALES = ColumnRoles("sales", ROLES, None)


def cells(text):
    return [row.cells for row in table_in_text(text, SALES).rows(needed=[0, 1])]


def test_columns_are_matched_and_cells_stay_as_written():
    layout = ColumnRoles("sales", ROLES, "lot=Hip")
    text = 'Hip,Purchaser,Price ($)\n0001,ann,"400,000.5"\n0002,"R.N.A. (95,000)",---\n'
    table = table_in_text(text, layout)
    columns = layout.match(table.headings)
    assert {role: (c.index, c.unit) for role, c in columns.items()} == {
        "lot": (0, ""),
        "price": (2, "$"),
    }
    sold, unsold = table.rows(needed=[0])
    assert unsold == Row("line 3", ["0002", "R.N.A. (95,000)", "---"])
    assert is_missing(unsold.cells[2])
    assert NumberStyle([sold.cells[2]], ",").read(sold.cells[2]) == 400_000.5


def test_the_cells_of_a_frame_make_a_sheet():
    frame = pd.DataFrame({"lot": [1, 2], "price": [1.234, None]})
    values = [frame.columns, *frame.itertuples(index=False)]
    rows = [Row(f"row {n}", [as_cell(each) for each in own]) for n, own in enumerate(values)]
    sold, unsold = table_in_sheets([Sheet(rows)], SALES).rows(needed=[0])
    assert (sold.cells[0], NumberStyle([], "").read(sold.cells[1])) == ("1", 1.234)
    assert is_missing(unsold.cells[1])


@pytest.mark.parametrize(
    "aside",
    ["Total,", "Total,15", ",15", "Grand total:,$15.00", "May subtotal,-", "# 3,50", "#c,5"],
)
def test_totals_and_comments_are_passed_over(aside):
    with pytest.warns(UserWarning, match="line 4: .*is passed over"):
        assert cells(f"lot,price\n1,10\n2,5\n{aside}\n") == [["1", "10"], ["2", "5"]]


@pytest.mark.parametrize("row", ["Total,7", ",7", "3,15", "Summer,", "#N/A,5"])
def test_rows_that_only_resemble_them_are_kept(row):
    assert cells(f"lot,price\n1,10\n2,5\n{row}\n")[-1] == row.split(",")


def test_a_hash_may_be_part_of_a_name():
    assert cells("lot,price\n#1,10\n#2,5\n") == [["#1", "10"], ["#2", "5"]]
    assert cells("lot,price\n#a,10\n#b,5\n") == [["#a", "10"], ["#b", "5"]]
    with warned("line 3: the row starts with '#', but is read"):
        assert len(cells("lot,price\n1,10\n#2,5\n")) == 2


def test_too_many_rows_or_columns_are_refused():
    with refused("line 1: more columns than the limit of 5,000", TooLargeError):
        cells("lot,price" + ",note" * 5000)
    with refused("line 50002: more rows than the limit of 50,000", TooLargeError):
        cells("lot,price\n" + "1,1\n" * 60_000)
