import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from policies import TooLargeError
from tests.helpers import FIXTURES
from tests.scenarios.formats.reading import refused, wants, warned

HEADER = ["bidder", "bundle", "value"]
BIDS = [HEADER, ["x", "a+b", 1.234], ["y", "b", 6]]
CSV = "bidder,bundle,value\nx,a+b,1.234\ny,b,6\n"
SHEET = "xl/worksheets/sheet1.xml"


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def edited(data, old, new, part=SHEET):
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name == part else content)
    return saved.getvalue()


def with_formula(result):
    data = workbook(bids=[*BIDS[:2], ["y", "b", "=2*3"]])
    return edited(data, b"<v />" if b"<v />" in sheet_of(data) else b"<v></v>", result)


def sheet_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.read(SHEET)


def test_a_workbook_is_read_as_its_csv(load):
    padded = [["Bids of May"], [], *([None, *row] for row in BIDS)]
    for rows in BIDS, padded:
        assert load(workbook(bids=rows, empty=[]), "bids.xlsx") == load(CSV)


def test_workbooks_from_pandas(load):
    long = pd.DataFrame({"agent": ["x", "y"], "items": [["a", "b"], ["b"]], "price": [1.234, 6]})
    wide = long.drop(columns="items").assign(a=[True, False], b=[1.0, 1.0])
    for frame in long, wide:
        frame.to_excel(saved := io.BytesIO(), engine="openpyxl")
        assert load(saved.getvalue(), "bids.xlsx") == load(CSV)


def test_numbers_name_things_as_they_are_shown(load):
    scenario = load(workbook(bids=[HEADER, [1, 2.0, 1.234], [2, "2+3", "6,5"]]))
    assert wants(scenario) == {"1": [(("2",), 1.234)], "2": [(("2", "3"), 6.5)]}


def test_of_several_sheets_only_one_may_hold_bids(load):
    with warned("only the sheet 'bids' is read, not 'notes', 'old'"):
        data = workbook(notes=[["hello"]], old=BIDS[:2], bids=BIDS, hidden=["old"])
        assert load(data) == load(CSV)
    with refused("several sheets hold bids ('May', 'June')"):
        load(workbook(May=BIDS, June=BIDS))
    with refused("found no header line"):
        load(workbook(notes=[["hello"]]))


def test_a_formula_counts_by_its_saved_result(load):
    assert load(with_formula(b"<v>6</v>")) == load(CSV)
    with refused("the formula in C3 has no saved result"):
        load(with_formula(b"<v>0</v>"))  # as XlsxWriter leaves it
    calculated = edited(with_formula(b"<v>0</v>"), b'fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert wants(load(calculated))["y"] == [(("b",), 0)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEADER, ["x", "a", "=1+1"]], "row 2: value: the formula in C2 has no saved result"),
        ([[*HEADER, "budget"], ["x", "a", 1, "=9"]], "row 2: endowment: the formula in D2"),
        ([["bidder", "a", "b", "value"], ["x", 1, "=1", 5]], "row 2: b: the formula in C2"),
        ([HEADER, ["x", datetime.date(2024, 1, 2), 1]], "row 2: bundle: B2 holds a date"),
        ([HEADER, ["x", "a", datetime.date(2024, 5, 1)]], "row 2: value: C2 holds a date"),
        ([HEADER, ["x", "#N/A", 1]], "row 2: bundle: B2 holds the error #N/A"),
        ([HEADER, ["x", "a", "1,234"]], "row 2: value: '1,234' could be"),
        ([HEADER, ["x", "a", True]], "row 2: value: 'TRUE' is not a number"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_refused(load, rows, message):
    with refused(f"sheet 'bids': {message}"):
        load(workbook(bids=rows))


def test_a_date_in_an_unused_column_does_no_harm(load):
    rows = [[*HEADER, "placed"], *([*row, datetime.date(2024, 1, 2)] for row in BIDS[1:])]
    with warned("'placed' is not used"):
        assert load(workbook(bids=rows)) == load(CSV)


@pytest.mark.parametrize("size", [b"A1:XFD1048576", b"A1:B2"])
def test_the_declared_size_of_a_sheet_is_not_trusted(load, size):
    assert load(edited(workbook(bids=BIDS), b"A1:C3", size)) == load(CSV)


@pytest.mark.parametrize(
    ("filler", "times", "message"),
    [
        (b" ", 65 * 2**20, "unpacks to more than"),
        (b"<row/>", 2_000_001, "more XML elements"),
        (b'<row r="2000000000"/>', 1, "far from the table"),
        (b'<row><c r="XFD9"/></row>', 1000, "far from the table"),
        (b'<row r="9999"><c r="XFD9999"><v>1</v></c></row>', 1, "far from the table"),
    ],
)
def test_a_small_file_cannot_become_a_huge_sheet(load, filler, times, message):
    data = edited(workbook(bids=BIDS), b"</sheetData>", filler * times + b"</sheetData>")
    with refused(message, TooLargeError):
        load(data)


def test_what_is_no_sound_workbook_is_refused_by_name(load):
    with refused("old .xls workbook"):
        load(b"\xd0\xcf\x11\xe0" + bytes(99), "bids.xls")
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "<a/>")
    with refused("such as .ods"):
        load(saved.getvalue(), "bids.ods")
    for damaged in workbook(bids=BIDS)[:-99], edited(workbook(bids=BIDS), b"</row>", b""):
        with refused("damaged"):
            load(damaged)
    with refused("XML entities"):
        load(
            edited(workbook(bids=BIDS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet')
        )


def test_far_cells_and_shared_texts_are_counted_before_they_are_read(load):
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    with refused("far from the table", TooLargeError):
        load(edited(workbook(bids=BIDS), b"</sheetData>", corner))
    strict = (FIXTURES / "inputs" / "strict.xlsx").read_bytes()
    long = edited(strict, b"bidder", b"x" * 30_000, "xl/sharedStrings.xml")
    copies = b'<row><c t="s"><v>0</v></c></row>' * 1000
    with refused("would pass the limit", TooLargeError):
        load(edited(long, b"</sheetData>", copies + b"</sheetData>"))
    declared = edited(strict, b'uniqueCount="', b'uniqueCount="99999999999', "xl/sharedStrings.xml")
    assert load(declared) == load(strict)


def test_a_merged_cell_stands_in_each_row_but_a_value_is_not_repeated(load):
    def merged(rows, cells):
        ranges = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
        return edited(workbook(bids=rows), b"</sheetData>", ranges.encode())

    marks = [["bidder", "a", "b", "value"], ["x", 1, 1, 1.234], ["y", 0, None, 6]]
    assert load(merged(marks, "C2:C3")) == load(CSV)
    with refused("row 3: the value is merged with the one above"):
        load(merged([HEADER, ["x", "a", 10], ["x", "b"]], "C2:C3"))


def test_a_named_heading_picks_the_sheet(load):
    data = workbook(May=[HEADER, ["z", "a", 1]], June=[["bidder", "bundle", "bid"], *BIDS[1:]])
    with warned("only the sheet 'June' is read"):
        assert load(data, columns="value=bid") == load(CSV)
