"""Results as houses publish them."""

import datetime
import io
import math

import openpyxl
import pandas as pd
import pytest

from policies import InputError
from sim.buying.reading.results import read_results
from tests.sales_truth import SALES, needs_sales

NAN = math.nan


@pytest.fixture
def read(tmp_path):
    def read(contents, by=(), **options):
        path = tmp_path / "sale.csv"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return read_results(path, by, **options)

    return read


def workbook(rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("buyer", "price", "outcome", "paid", "bid"),
    [
        ("Ann", "400000", "sold", 400_000, NAN),
        ("Ann", '"$1,500"', "sold", 1500, NAN),
        ("Outback Stud", "12.50", "sold", 12.5, NAN),
        ("Vendor 3", "70", "sold", 70, NAN),
        ("Out", "0", "withdrawn", NAN, NAN),
        ("", "W/D", "withdrawn", NAN, NAN),
        ("Lot Withdrawn", "", "withdrawn", NAN, NAN),
        ('"R.N.A. (1,095,000)"', "---", "unsold", NAN, 1_095_000),
        ('"R.N.A. (95,000)"', "---", "unsold", NAN, 95_000),
        ("Not Sold", "800", "unsold", NAN, 800),
        ("Vendor", "800", "unsold", NAN, 800),
        ('"Passed In (Reserve $50,000)"', "800", "unsold", NAN, 800),
        ("Bought in by vendor", "800", "unsold", NAN, 800),
        ("Non vendu", "800", "unsold", NAN, 800),
        ("Withdrawn - vet", "800", "withdrawn", NAN, NAN),
        ("RNA Racing", "800", "sold", 800, NAN),
        ("RNA (sold privately)", "800", "sold", 800, NAN),
        ("", "Passed at $700", "unsold", NAN, 700),
        ("", "Passed in (reserve 700)", "unsold", NAN, NAN),
        ("Ann", '"5,000gns"', "sold", 5000, NAN),
        ("Ann", "HK$700", "sold", 700, NAN),
        ("", "-700", "unsold", NAN, 700),
        ("", "-$700", "unsold", NAN, 700),
        ("", "(700)", "unsold", NAN, 700),
        ("", "700 RNA", "unsold", NAN, 700),
        *(("", mark, "unsold", NAN, NAN) for mark in ("-1", "0", "", "Passed", "BI", "rna", "n/a")),
    ],
)
def test_what_became_of_a_lot(read, buyer, price, outcome, paid, bid):
    row = read(f"Hip,Purchaser,Price\r1,Bo,900\r2,{buyer},{price}\r").iloc[1]
    assert row["outcome"] == outcome
    assert [row["price"], row["bid"]] == pytest.approx([paid, bid], nan_ok=True)


def test_the_account_counts_each_way_and_its_grounds(read):
    said = []
    read("Lot,Hammer,Price\n1,5,6\n2,BI,\n3,BI,\n4,,\n5,Out,\n", explain=said.append)
    assert said == [
        "sale.csv: read 'Lot' as the lot and 'Hammer' as the price (--columns changes this).\n"
        "5 lots: 1 sold, 3 unsold (2 marked 'BI', 1 with an empty price), "
        "1 withdrawn (marked 'Out')."
    ]


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Status", "Sold", "Passed"),
        ("Sold", "TRUE", "FALSE"),
        ("is_sold", "1", "0"),
        ("Unsold", "0", "1"),
        ("RNA?", "", "Y"),
        ("Bought in", "no", "yes"),
    ],
)
def test_a_status_wins_over_an_amount(read, heading, yes, no):
    results = read(f"lot,price,{heading}\n1,50,{yes}\n2,40,{no}\n")
    assert results["outcome"].tolist() == ["sold", "unsold"]
    assert results["price"].count() == 1


@pytest.mark.parametrize("heading", ["Not sold", "Passed"])
def test_a_named_status_may_ask_whether_the_lot_failed(read, heading):
    results = read(f"lot,price,{heading}\n1,50,no\n2,40,yes\n", columns={"status": heading})
    assert results["outcome"].tolist() == ["sold", "unsold"]


def test_a_grade_or_a_name_is_no_summary(read):
    assert len(read("grade,price\nAverage,5\nGood,9\nAverage,6")) == 3
    assert len(read("player,position,price\nRB 1,RB,5\nGross,WR,9")) == 2


@pytest.mark.parametrize(
    ("text", "warning", "outcomes"),
    [
        ("lot,price,status\n1,5,sold\n2,,sold", "line 3: sold, but without a price", ["sold"]),
        ("lot,price,status\n1,5,held", "line 2: the status 'held' is not known", ["sold"]),
        ("lot,price,Notes\n1,5,RNA", "line 2: counted as sold.*--columns status=Notes", ["sold"]),
        ("lot,price,Notes\n1,5,BI", "line 2: counted as sold", ["sold"]),
        ("lot,price,Passed\n1,5,yes", "line 2: counted as sold", ["sold"]),
        ("lot,price,Notes\n1,,Withdrawn", "line 2: counted as unsold", ["unsold"]),
        ("lot,price\n1,5\nGross,5\nAverage,5", r"line 3 \(and 1 more.*sums up", ["sold"]),
        (
            "lot,price\n1,5\nSession 1 total,5\n" + "".join(f"{lot},5\n" for lot in range(2, 9)),
            "line 3: the row sums up",
            ["sold"] * 8,
        ),
        ("lot,sex,price\n-,-,-\n1,f,5", "line 2: the row describes no lot", ["sold"]),
        (
            "lot,price\nDay 1,\n" + "".join(f"{lot},\n" for lot in range(5)),
            "line 2: the row describes no lot",
            ["unsold"] * 5,
        ),
    ],
)
def test_doubtful_rows_are_named(read, text, warning, outcomes):
    with pytest.warns(UserWarning, match=warning):
        assert read(text)["outcome"].tolist() == outcomes


@pytest.mark.parametrize("text", ["lot;price\n1;1.500\n2;900", "lot,price\n1,1.500\n2,900"])
def test_a_point_between_thousands_is_read_so_with_a_warning(read, text):
    with pytest.warns(UserWarning, match=r"'1\.500' is read as 1500"):
        assert read(text)["price"].tolist() == [1500, 900]


def test_a_decimal_mark_that_shows_decides(read):
    assert read("lot;price\n1;1,500\n2;0,75")["price"].tolist() == [1.5, 0.75]


@pytest.mark.parametrize(
    ("headings", "cells", "estimate"),
    [
        ("Estimate", "600", 600),
        ("Estimate", "400-900", 600),
        ("Estimate (GBP)", '"£4,000 – £9,000"', 6000),
        ("Estimate", "Est: $400-$900", 600),
        ("Presale low,Presale high", "400,900", 600),
        ("Guide", "400 to 900", 600),
        ("Low estimate,High estimate", "400,900", 600),
        ("estimate_high,estimate_low", "900,400", 600),
        ("low,high", "400,", 400),
        ("Estimate", "Estimate on request", NAN),
        ("low,high", "0,0", NAN),
    ],
)
def test_estimates(read, headings, cells, estimate):
    found = read(f"lot,price,{headings}\n1,50,{cells}")["estimate"]
    assert found.tolist() == pytest.approx([estimate], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lot,price\n1,5\n2,see note", "line 3: price: 'see note' is neither an amount nor"),
        ("lot,price\n1,$5\n2,€6", "two currencies"),
        ("lot,price\n1,1e99", "line 2: price: '1e99' is more than the limit"),
        ("lot,Sold at\n1,5", 'no .price. column.*--columns price="Sold at"'),
        ("lot,price,estimate\n1,5,cheap", "line 2: estimate: 'cheap' is neither"),
        ('lot,price,estimate\n1,5,"10-15,000"', "line 2: the estimate runs from 10 to 15000"),
        ("lot,price,low,high\n1,5,9,4", "runs from 9 to 4"),
        ("lot,price,high\n1,5,9", "without its other end"),
        ("lot,price\n", "no rows"),
        ("", "found no table"),
    ],
)
def test_refusals_name_the_place_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=f"sale.csv: .*{message}"):
        read(text)


def test_columns_can_be_named_and_one_is_enough(read):
    named = read("No,Gns,Stallion\n7,50,Oak", ["sire"], columns="lot=No,price=Gns,sire=Stallion")
    assert named[["lot", "price", "sire"]].to_numpy().tolist() == [["7", 50, "Oak"]]
    assert read("price\n5\nPassed\n")["outcome"].tolist() == ["sold", "unsold"]
    with pytest.raises(InputError, match="no 'lot' column"):
        read("price\n5\n", needs_lots=True)


def test_a_date_is_one_label_however_it_is_stored(read):
    days = [datetime.datetime(2024, 9, 13), datetime.datetime(2024, 9, 2)]
    frame = pd.DataFrame({"price": [5, 6], "day": days})
    tables = [
        read_results(frame, ["day"]),
        read(workbook([list(frame), *zip([5, 6], days, strict=True)]), ["day"]),
    ]
    for spelling in ("%Y-%m-%d 00:00:00", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d.%m.%Y"):
        tables.append(read(frame.to_csv(index=False, date_format=spelling), ["day"]))
    assert all(table["day"].tolist() == ["2024-09-13", "2024-09-02"] for table in tables)
    assert read("price,day\n5,01/02/2024", ["day"])["day"].tolist() == ["01/02/2024"]


def test_an_estimate_that_a_spreadsheet_made_a_date_is_refused(read):
    with pytest.raises(InputError, match="row 2: estimate: B2 holds a date"):
        read(workbook([["price", "estimate"], [5, datetime.date(2024, 10, 12)]]))


@needs_sales
def test_a_real_sale_is_counted_as_its_lines_show():
    path = SALES / "yearlings-2022.csv"
    text = path.read_text(encoding="utf-8")
    assert read_results(path)["outcome"].value_counts().to_dict() == {
        "sold": text.count(",Buyer "),
        "unsold": text.count("R.N.A."),
        "withdrawn": text.count(",Out,"),
    }
