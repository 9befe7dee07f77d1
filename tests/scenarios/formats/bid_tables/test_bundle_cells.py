import numpy as np
import pandas as pd
import pytest

from tests.scenarios.formats.reading import held, refused, table, warned


@pytest.mark.parametrize(
    "cell",
    [
        "{A,B}",
        "{ A, B }",
        "[A;B]",
        "(A+B)",
        "A&B",
        "A & B",
        "A, and B",
        "{A & B}",
        "'A' & 'B'",
        "'A', 'B'",
        '["A","B"]',
        "(\u2018A\u2019, “B”)",
        "['A'\n 'B']",
        "frozenset({'A', 'B'})",
        "set(['A', 'B'])",
        "array(['A', 'B'], dtype='<U1')",
        'c("A", "B")',
    ],
)
def test_ways_to_write_a_bundle(load, cell):
    assert load(table(cell, "B")) == load(table("A+B", "B"))


@pytest.mark.parametrize("cell", ["{A,B}", "['A', 'B']", '["A", "B"]', "frozenset({'A', 'B'})"])
def test_a_list_needs_no_quotes_around_it(load, cell):
    assert load(f"bidder,bundle,value\nb0,{cell},5\nb1,(B,),5\n") == load(table("A+B", "B"))


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize(
    "kind", [list, tuple, set, frozenset, np.array, lambda names: list(np.array(names))]
)
@pytest.mark.parametrize(
    "names",
    [
        ["truck", "O'Hare", "lot 1", "R&D", "Paris, TX", "a (b", "Zoë", "C:\\x"],
        [f"resource {number}" for number in range(30)],
        list(range(120)),
    ],
)
def test_columns_as_pandas_saves_them(load, names, kind, index):
    bundles = [names, names[:1], names[1:3], []]
    cells = [kind(bundle) for bundle in bundles]
    frame = pd.DataFrame({"bidder": "x", "bundle": cells, "value": [9, 2, 3, 0]})
    read = held(load(frame.to_csv(index=index)))
    assert [set(each) for each in read] == [set(map(str, each)) for each in bundles[:3]]


@pytest.mark.parametrize(
    "names",
    [
        ["lot 1", "lot 2", "Block A"],
        ["lot-1", "lot-2", "lot_a", "lot_b"],
        [str(number) for number in range(1, 25)],
        [f"g{number}" for number in range(25)],
        ["O'Hare", "'s-Hertogenbosch", "truck(red)", "NY", "LA"],
    ],
)
def test_plain_names_are_read_without_a_word(load, names):
    assert held(load(table(*names))) == [[name] for name in names]


def test_a_separator_or_quotes_show_where_a_name_ends(load):
    assert held(load(table("R&D+New York", "R&D"))) == [["R&D", "New York"], ["R&D"]]
    assert held(load(table("['AB']", "A", "B"))) == [["AB"], ["A"], ["B"]]
    assert held(load(table("lot 1 & lot 2", "lot 2"))) == [["lot 1", "lot 2"], ["lot 2"]]
    assert held(load(table("A&B", "B&C"))) == [["A", "B"], ["B", "C"]]


@pytest.mark.parametrize(
    "cells",
    [
        *([joined, "A", "B"] for joined in ("A/B", "AB", "A-B", "A_B", "ab", "2xA", "['A+B']")),
        ["A/B", "B/C"],
        ["A-B", "B-C"],
        ["AB", "BC"],
        ["AB", "A+B"],
        ["A B", "A C", "D+E"],
        ["truck or van", "truck+van"],
        ["lot 1 lot 2", "lot 1+lot 2"],
        ["A and B", "A+C"],
        ["truck fuel", "truck+fuel"],
        ["truck fuel", "van fuel"],
        ["truckfuel", "truck", "fuel"],
        ["g1g2", "g1", "g2"],
        ["12", "1", "2"],
        ["1.2", "1", "2"],
        ["A&B+C", "A"],
        ["R&D", "fuel"],
        ["nan", "A"],
        ["101", "011"],
    ],
)
def test_names_that_may_be_joined_are_warned_of(load, cells):
    with warned("line 2: "):
        load(table(*cells))


def test_the_warning_says_how_it_was_read_and_what_to_write(load):
    with warned("'A/B' looks like joined names, but is read as one resource; write A+B for"):
        assert held(load(table("A/B", "A", "B")))[0] == ["A/B"]
    with warned("line 4: 'C&D' is read as several"):
        assert held(load(table("A&B", "A", "C&D")))[2] == ["C", "D"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["A B", "A C"], "could be one resource or several"),
        (["{A B}", "{A}"], "could be one resource or several"),
        (["lot 1 lot 2", "lot 1"], "could be one resource or several"),
        (["'A+B'", "A"], "could be one resource or several"),
        (["{A,B"], "has brackets"),
        (["{A,B},{C}"], "has brackets"),
        (["[[A], [B]]"], "has brackets"),
        (["lot (1,2)"], "has brackets"),
        (["{'A': 1, 'B': 0}"], "is a mapping"),
        ([str(np.arange(2000))], "leaves names out"),
        (["A,...,D"], "leaves names out"),
        (["[1, 0, 1]", "[0, 0, 1]"], "rows of 0 and 1"),
        (["[]"], "cannot be empty"),
        (["1.23457E+11"], "a number that a spreadsheet has shortened"),
        (["#REF!"], "the error #REF!"),
        *(([f"1+{one}"], "look like one name") for one in ("1.0", "**1**", "1\u200e")),
    ],
)
def test_a_bundle_that_cannot_be_told_is_refused(load, cells, message):
    with refused(message) as caught:
        load(table(*cells))
    assert "line 2: " in str(caught.value)


@pytest.mark.parametrize(
    ("cell", "beside", "meant"),
    [
        ("Lot 1+2", "Lot 2", "Lot 1+Lot 2"),
        ("Lot 1, 2, 3", "Lot 1", "Lot 1+Lot 2+Lot 3"),
        ("Lots 1+2", "Lot 2", "Lots 1+Lot 2"),
        ("Lot 1 & 2", "Lot 1", "Lot 1+Lot 2"),
        ("L1+2", "L2", "L1+L2"),
        ("#1+2", "#2", "#1+#2"),
        ("lot-7+8a", "lot-9", "lot-7+lot-8a"),
        ("Block A+B", "Block C", "Block A+Block B"),
        ("van+Gate North+South", "Gate South", "van+Gate North+Gate South"),
        ("north+south gate", "north gate", "north gate+south gate"),
        ("12+14 High Street", "van", "12 High Street+14 High Street"),
    ],
)
def test_a_shared_beginning_or_end_that_is_written_once_is_warned_of(load, cell, beside, meant):
    with warned(f"may be short for {meant!r}"):
        load(table(cell, beside))


@pytest.mark.parametrize(
    "cell", ["Lot 1+Lot 2", "['Lot 1', '2']", "Lot 1+van", "g1+g2", "1+2", "Block A+2", "A1+B1"]
)
def test_names_in_full_are_not(load, cell):
    assert len(held(load(table(cell, "Lot 2")))[0]) == 2
