import pandas as pd
import pytest

from tests.scenarios.formats.reading import refused, wants, warned

BODY = "\nhaulier,truck+fuel,15,8\nfarmer,fuel,6,4\n"
LONG = "bidder,bundle,value,endowment" + BODY


@pytest.mark.parametrize(
    "header",
    [
        "agent,items,price,budget",
        "Buyer,Package,Valuation,Max budget",
        "bidder_id,item_ids,bid,budgets",
        "Bidder Name,Item(s),Value (€),Budget [EUR]",
        "name,lots,value_usd,budget in $",
        'bidder,bundle,"Value, kEUR",Budget (kEUR)',
        "bidder,bundle,value,Budget (EUR)",
    ],
)
def test_usual_headers(load, header):
    assert load(header + BODY) == load(LONG) == load(header + BODY, "bids.txt")


def test_our_own_heading_wins_over_a_synonym(load):
    with warned("'price' is not used"):
        assert wants(load("bidder,bundle,price,value\nx,a,1,2\n")) == {"x": [(("a",), 2)]}


def test_a_title_that_resembles_a_header_is_passed_over(load):
    assert load("Buyers,Prices\n" + LONG) == load(LONG)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("bidder,bundle,price,valuation", "more than one 'value' column: 'price' and 'valuation'"),
        ("bidder,bundle,value (kEUR),budget (EUR)", "give both in one unit"),
        ("bidder,bundle,value ($),budget (€)", "give both in one unit"),
        ("bidder,bundel,value,budget", "did you mean 'bundle'"),
        ("bidder,bundle_id,value,budget", "there is no 'bundle' column"),
    ],
)
def test_an_unclear_header_is_refused(load, header, message):
    with refused(message):
        load(header + BODY)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("bidder,bundle,value (millions),budget", "only one of the value and the endowment"),
        ("bidder,bundle,value,budget (k€)", "only one of the value and the endowment"),
        ("bidder,bundle,price (per item),budget", "is read as the bundle's"),
    ],
)
def test_a_unit_that_may_change_the_numbers_is_warned_of(load, header, message):
    with warned(message):
        assert load(header + BODY) == load(LONG)


@pytest.mark.parametrize(
    ("yes", "no"), [(1, 0), ("x", ""), ("X", "-"), (True, False), (1.0, None), ("yes", "no")]
)
@pytest.mark.parametrize("index", [None, "", "Unnamed: 0", "bid id"])
def test_a_column_for_each_resource(load, yes, no, index):
    frame = pd.DataFrame(
        {"bidder": ["haulier", "farmer"], "truck": [yes, no], "fuel": yes}
        | {"value": [15, 6], "budget": [8, 4]}
    )
    assert load(frame.to_csv(index=index is not None, index_label=index)) == load(LONG)


def test_resource_columns_keep_their_order_and_leave_out_what_is_no_resource(load):
    with warned("is not used") as caught:
        scenario = load("bidder,b,a,Lot (1),notes,won,value\nx,0,1,0,hello,1,5\nx,0,0,0,,0,0\n")
    assert len(caught) == 2
    assert [resource.name for resource in scenario.resources] == ["b", "a", "Lot (1)"]
    assert wants(scenario) == {"x": [(("a",), 5)]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bidder,a,b,value\nx,1,2,5\n", "line 2: there is no 'bundle' column, so 'b' is taken"),
        ("bidder,a,b,value\nx,1,1,5\ny,1,maybe,5\n", "line 3: there is no 'bundle' column"),
        ("bidder,a,b,value\nx,1,1,5\ny,0,0,5\n", "line 3: a bundle cannot be empty"),
        ("bidder,a,a,value\nx,1,1,5\n", "line 1: there is more than one 'a' column"),
    ],
)
def test_unclear_marks_are_refused(load, text, message):
    with refused(message):
        load(text)


def test_a_row_of_totals_is_warned_of(load):
    with warned("line 4: 'Total' looks like a row of totals"):
        load("bidder,a,b,value\nx,1,0,5\ny,0,1,5\nTotal,1,1,10\n")


def test_a_markdown_table(load):
    text = "| bidder | bundle | value |\n| --- | --- | ---: |\n| x | a, b | 5 |\n"
    assert wants(load(text, "bids.md")) == {"x": [(("a", "b"), 5)]}


def test_a_bundle_spread_over_rows_is_warned_of(load):
    frame = pd.DataFrame({"bidder": ["x"], "item": [["a", "b"]], "value": [5]}).explode("item")
    for label in "", "bid_id":
        with warned("line 3 has the number, bidder and value of line 2"):
            load(frame.to_csv(index_label=label))


def test_full_width_digits(load):
    assert load(LONG.replace("15", "\uff11\uff15\uff0e\uff10")) == load(LONG)
