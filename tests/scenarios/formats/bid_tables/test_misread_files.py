"""Kinds of files that were once misread in silence, or refused for the wrong cause."""

import re
import shlex
import warnings

import numpy as np
import pandas as pd
import pytest

import scenarios
import sim
from policies import InputError
from tests.helpers import FIXTURES
from tests.scenarios.formats.reading import held, refused, table, wants, warned

INPUTS = FIXTURES / "inputs"


def welfare(name, **options):
    return sim.optimum(scenarios.load(INPUTS / name, **options)).welfare


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("sale-results.csv", {"values": "additive"}, 140),
        ("item-values.csv", {"values": "additive"}, 9),
        ("item-values.csv", {"values": "alternatives"}, 6),
        ("matrix.csv", {"values": "additive"}, 13),
        ("matrix.csv", {"values": "alternatives"}, 11),
        ("na-budget.csv", {}, 10),
        ("merged-bidder.xlsx", {}, 11.5),
        ("strict.xlsx", {}, 11.5),
        ("empty-fill.xlsx", {}, 11.5),
    ],
)
def test_files_that_are_read_without_a_warning(name, options, right):
    assert welfare(name, **options) == right


@pytest.mark.parametrize(
    ("name", "message", "right"),
    [
        ("won-column.csv", "'Won?' is not used", 15),
        ("commented-row.csv", "line 3: the row starts with '#', and is passed over", 10),
        ("total-row.csv", "line 4: 'Total' looks like a row of totals, and is passed over", 10),
        ("lookup-sheet.xlsx", "only the sheet 'Sheet' is read, not 'Lots'", 11.5),
    ],
)
def test_files_of_which_a_part_is_passed_over(name, message, right):
    with warned(message):
        assert welfare(name) == right


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("sale-results.csv", "looks like a sale's results.*--values additive"),
        ("item-values.csv", "each bidder wants only one item.*--values additive"),
        ("lot-ranges.csv", r"line 2: '1-3' .*looks like a range.*write 1\+2\+3"),
        ("both.csv", r"line 2: 'both' looks like a word for several.*write A\+B"),
        ("excel-date.csv", r"line 2: '02-Jan' looks like a date.*write \+ between several"),
    ],
)
def test_files_with_two_readings_say_so(name, pattern):
    with pytest.warns(UserWarning, match=pattern):
        scenarios.load(INPUTS / name)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("two-currencies.csv", "'¥1200' on line 2 and '$950' on line 3 are in two currencies"),
        ("matrix.csv", "give --values additive if a bidder's values add up, or --values alter"),
    ],
)
def test_files_that_are_refused(name, message):
    with refused(message):
        scenarios.load(INPUTS / name)


@pytest.mark.parametrize(
    ("name", "both", "right"),
    [
        ("bid-number.csv", "'Bid' and 'Max price'", 500),
        ("bundle-number.csv", "'bundle' and 'items'", 10),
        ("name-of-the-lot.csv", "'name' and 'winner'", 15),
    ],
)
def test_of_two_likely_columns_the_suggested_flag_picks_one(name, both, right):
    with pytest.raises(InputError, match=re.escape(both)) as caught:
        scenarios.load(INPUTS / name)
    [flag] = shlex.split(str(caught.value).rpartition("--columns")[2])
    with warned("is not used"):
        assert welfare(name, columns=flag, values="alternatives") == right


@pytest.mark.parametrize(
    "text",
    [
        "Bid,Bidder,Items,Ceiling\n7,ann,a+b,500\n8,bob,b,40\n9,cy,a,50\n",
        "bidder,bid,items,top price\nann,1,a+b,500\nann,2,b,40\ncy,1,a,50\n",
        "bidder,package,contents,value\nann,North,a+b,10\nbob,South,b,5\n",
        "company,lot,price,Sold to\nMint,1,10,ann\nKiln,2,5,bob\n",
    ],
)
def test_other_columns_that_only_label_the_rows(load, text):
    with refused("choose with --columns"):
        load(text)


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("name,bundle,value,winner\nx,a+b,5,yes\ny,b,2,no\n", "bidder=winner"),
        ("name,bundle,value,winner\nx,a+b,5,x\ny,b,2,x\n", "bidder=winner"),
        ("bidder,bundle,items,value\nx,a+b,2,5\ny,b,1,2\n", "bundle=items"),
        ("bidder,bundle,bid,Max price\nx,a+b,5,9\ny,b,2,9\n", 'value="Max price"'),
    ],
)
def test_a_less_likely_column_is_named_with_its_flag(load, text, flag):
    with warned(f"give --columns {flag}"):
        assert wants(load(text)) == {"x": [(("a", "b"), 5)], "y": [(("b",), 2)]}


@pytest.fixture(scope="module")
def paintings():
    """Invented sales, in which `name` is the painting's, and lots start from 1 in each sale."""
    random = np.random.default_rng(5)
    sale, lot = np.divmod(np.arange(3393), 120)
    names = [f"S{each}-{number + 1}" for each, number in zip(sale, lot, strict=True)]
    names[-9:] = names[:9]
    buyers = [f"Dealer {number}" for number in random.integers(40, size=3393)]
    columns = {"name": names, "sale": sale, "lot": lot + 1, "price": random.integers(1, 900, 3393)}
    return pd.DataFrame(columns | {"subject": "landscape", "winningbidder": buyers})


def test_paintings_are_not_taken_for_bidders(load, paintings):
    with refused("'name' and 'winningbidder'; choose with"):
        load(paintings.to_csv(index=False))
    with warned("'name' gives 3,384 bidders in 3,393 rows, so it may name the lots"):
        load(paintings[["name", "lot", "price"]].to_csv(index=False))


def test_paintings_with_their_columns_named_are_worth_what_was_paid(load, paintings):
    first_sales = paintings[:600]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* not used")
        scenario = load(
            first_sales.to_csv(index=False),
            columns={"bidder": "winningbidder", "bundle": "name"},
            values="additive",
        )
    assert (len(scenario.bidders), len(scenario.resources)) == (40, 600)
    assert sim.optimum(scenario).welfare == first_sales.price.sum()


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["lots 1 to 3", "x+y"], "a range"),
        (["g1–g3", "g2"], "a range"),
        (["1..4", "2"], "a range"),
        (["All lots", "A+B"], "a word for several"),
        (["Either", "A", "B"], "a word for several"),
        (["Jan-02", "1"], "a date"),
        (["1/2/2024", "1"], "a date"),
    ],
)
def test_what_stands_in_for_names_is_warned_of(load, cells, kind):
    with warned(f"line 2: {cells[0]!r} looks like {kind}"):
        assert held(load(table(*cells)))[0] == cells[:1]


@pytest.mark.parametrize("cells", [["['1-3']", "['both']"], ["1-1+1-2"], ["Allen", "Mayfair"]])
def test_names_that_only_resemble_them_are_not(load, cells):
    assert len(load(table(*cells)).resources) == 2


def test_a_column_of_marks_beyond_the_value_is_warned_of(load):
    text = "bidder,A,B,bid,flag\nx,1,0,10,1\ny,0,1,5,1\n"
    with warned("'flag' stands apart from the other resources"):
        load(text)
    with warned("'flag' is not used"):
        assert held(load(text, columns="bundle=A+B")) == [["A"], ["B"]]
