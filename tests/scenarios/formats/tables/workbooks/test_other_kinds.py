import io
import zipfile

import pytest

import scenarios
from policies import TooLargeError
from tests.helpers import FIXTURES
from tests.scenarios.formats.reading import refused, wants, warned

INPUTS = FIXTURES / "inputs"
CSV = "bidder,bundle,value\nann,a+b,10\nann,a,4\nbob,b,7.5\n"
CALC = 'xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'


def text(words, attributes=""):
    start = f'<table:table-cell office:value-type="string" {attributes}>'
    return f"{start}<text:p>{words}</text:p></table:table-cell>"


def row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_with(*rows):
    """The saved workbook, with these rows after its four."""
    saved = io.BytesIO()
    with zipfile.ZipFile(INPUTS / "open-document.ods") as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            end = b"</table:table>"
            new.writestr(name, old.read(name).replace(end, "".join(rows).encode() + end))
    return saved.getvalue()


def test_an_ods_is_read_as_its_csv_however_many_empty_cells_follow(load):
    empty = row('<table:table-cell table:number-columns-repeated="16384"/>', times=1_048_000)
    assert load(ods_with()) == load(ods_with(empty)) == load(CSV)


def test_merged_cells_in_an_ods(load):
    data = ods_with(
        row(text("cy", 'table:number-rows-spanned="2"'), text("a"), text("1")),
        row("<table:covered-table-cell/>", text("b"), text("2")),
    )
    assert wants(load(data))["cy"] == [(("a",), 1), (("b",), 2)]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (text("#DIV/0!", f'office:string-value="" {CALC} c:value-type="error"'), "the error #DIV"),
        ('<table:table-cell table:formula="of:=1+1"/>', "the formula in C7 has no saved result"),
        ('<table:table-cell office:value-type="date" office:date-value="2024-01-02"/>', "C7 holds"),
    ],
)
def test_a_cell_of_an_ods_that_cannot_be_trusted(load, cell, message):
    with refused(message):
        load(ods_with(row("<table:table-cell/>", times=2), row(text("cy"), text("a"), cell)))


@pytest.mark.parametrize(
    "filler",
    [
        row(text("x", 'table:number-columns-repeated="16384"'), times=1_000_000),
        row(text('<text:s text:c="2000000000"/>')),
    ],
)
def test_a_small_ods_cannot_become_a_huge_sheet(load, filler):
    with refused("would pass the limit", TooLargeError):
        load(ods_with(filler))


def test_an_xls_with_a_merged_bidder_and_a_hidden_sheet(load):
    with warned("only the sheet 'bids' is read, not 'old'"):
        assert scenarios.load(INPUTS / "old-excel.xls") == load(CSV)


def test_an_error_or_a_date_in_an_xls_is_refused():
    with refused("row 4: endowment: D4 holds the error #DIV/0!"):
        scenarios.load(INPUTS / "old-excel-error.xls")
    with refused("row 2: endowment: E2 holds a date"):
        scenarios.load(INPUTS / "old-excel-error.xls", columns="budget=placed")
