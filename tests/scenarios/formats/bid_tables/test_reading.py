"""What the user can say of a table, and what is said back."""

from itertools import product

import numpy as np
import pytest

import scenarios
import sim
from policies import TooLargeError
from scenarios.schema.validation import to_data
from tests.scenarios.formats.reading import account_of, refused, wants, warned

BODY = "\nx,a+b,10\ny,b,4\n"
PLAIN = "bidder,bundle,value" + BODY


@pytest.mark.parametrize(
    "columns",
    [
        {"bidder": "Who", "bundle": "What", "value": "Most, in €"},
        {"bidder": 1, "bundle": 2, "value": 3},
        'value="Most, in €",bidder=Who,bundle=What',
        "price=most, in €, bidder = who,items=2",  # as a shell leaves it, and by other headings
    ],
)
@pytest.mark.parametrize("name", ["bids.csv", "bids.txt"])
def test_named_columns_are_read_whatever_their_headings(load, columns, name):
    text = 'Bids of May\nWho,What,"Most, in €"' + BODY
    assert load(text, name, columns=columns) == load(PLAIN)


def test_a_named_column_wins_over_headings(load):
    text = "bidder,bundle,value,name,budget\nq,a+b,1,x,10\nq,b,1,y,4\n"
    with warned("is not used"):
        assert load(text, columns={"bidder": "name", "value": "budget"}) == load(PLAIN)
    with warned("'budget' is not used"):
        assert (
            load("bidder,bundle,value,budget\nx,a,1,9\n", columns="endowment=").bidders[0].endowment
            == 2
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "value=valeu"}, "--columns value: unknown column 'valeu'; did you mean"),
        ({"columns": "value=4"}, "--columns value: unknown column '4'"),
        ({"columns": "bider=x"}, "--columns: unknown role 'bider'; did you mean 'bidder'"),
        ({"columns": "value"}, "--columns: takes ROLE=HEADING"),
        ({"columns": ["value"]}, "--columns: takes ROLE=HEADING"),
        ({"columns": "value=1,price=2"}, "names the value twice"),
        ({"columns": "value=3,bidder=3"}, "'3' is already the value"),
        ({"values": "additve"}, "--values: unknown choice 'additve'; did you mean 'additive'"),
    ],
)
def test_a_flag_that_cannot_be_followed_is_refused(load, options, message):
    with refused(message):
        load(PLAIN, **options)


def test_a_column_of_resources_is_never_parted(load):
    text = 'bidder,Title,value\nx,K 1,5\ny,"(Ships, at sea",4\n'
    scenario = load(text, columns="resource=Title")
    assert wants(scenario) == {"x": [(("K 1",), 5)], "y": [(("(Ships, at sea",), 4)]}
    assert "'Title' as the resource" in account_of(load, text, columns="resource=Title")
    with refused("give --columns resource=HEADING"):
        load("bidder,lot,value\nx,K 1,5\n")


def test_two_columns_with_one_heading_are_told_by_number(load):
    text = "bidder,bundle,value,value\nx,a+b,1,10\ny,b,1,4\n"
    with refused("choose with --columns value=3 or --columns value=4"):
        load(text)
    with refused("columns 3 and 4 are both headed 'value'"):
        load(text, columns="value=value")
    with warned("'value' is not used"):
        assert load(text, columns="value=4") == load(PLAIN)


def test_a_first_bid_is_not_taken_for_the_header(load):
    with refused("the value is headed by a number"):
        load(BODY, columns="bidder=1,bundle=2,value=3")


def test_unknown_headings_are_listed_with_the_flag(load):
    with refused("'Hip', 'Purchaser', 'Price'; name the bidder with --columns bidder=Purchaser"):
        load("Hip,Purchaser,Price\n1,x,5\n")
    with refused('name the value with --columns value="Max price"'):
        load("bidder,A,B,Max price\nx,1,0,5\n", values="additive")


@pytest.mark.parametrize("options", [{"columns": "value=x"}, {"values": "additive"}])
def test_what_is_no_table_takes_neither_flag(load, options):
    with refused("are for a table of bids"):
        scenarios.load("transport", **options)
    with refused("are for a table of bids"):
        load("goods 1\nbids 1\n0 5 0 #\n", "bids.txt", **options)


def test_the_account_says_how_the_table_was_read(load):
    first, second = account_of(load, "agent,items,price" + BODY).splitlines()
    assert first.startswith(
        "market.csv: read 'agent' as the bidder, 'items' as the bundle and 'price' as the value"
    )
    assert second.startswith("2 bidders and 2 resources in 2 rows. A bidder's rows are alternat")
    assert account_of(load, PLAIN, values="additive").endswith("A bidder's rows add up.")
    assert "'a', 'b' as marks of resources" in account_of(load, "bidder,a,b,value\nx,1,1,5\n")


def test_the_account_leaves_no_trace(load, capsys):
    assert to_data(load(PLAIN, explain=len)) == to_data(load(PLAIN, values="alternatives"))
    scenarios.load("transport", explain=print)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("seed", range(8))
def test_rows_that_add_up_give_the_best_set_of_rows(load, seed):
    random = np.random.default_rng(seed)
    drawn = {
        (f"b{random.integers(3)}", frozenset(random.choice(list("pqrst"), random.integers(1, 3))))
        for _ in range(8)
    }
    rows = sorted((who, "+".join(sorted(what))) for who, what in drawn)
    values = random.integers(1, 20, len(rows))
    best = 0
    for taken in product([False, True], repeat=len(rows)):
        won = [name for row, t in zip(rows, taken, strict=True) if t for name in row[1].split("+")]
        if len(won) == len(set(won)):
            best = max(best, values[list(taken)].sum())
    lines = [f"{who},{what},{value}" for (who, what), value in zip(rows, values, strict=True)]
    scenario = load("\n".join(["bidder,bundle,value", *lines]), values="additive")
    assert sim.optimum(scenario).welfare == best


def test_a_bidder_whose_values_add_up_can_pay_for_all(load):
    [bidder] = load("bidder,item,value\nx,a,5\nx,b,4\n", values="additive").bidders
    assert (bidder.additive, bidder.endowment) == ({"a": 5, "b": 4}, 18)


def test_rows_that_cannot_add_up_are_refused(load):
    with refused("line 3: 'x' has 'a' on line 2 too"):
        load("bidder,item,value\nx,a,5\nx,a,4\n", values="additive")
    pairs = "".join(f"x,p{number}+q{number},1\n" for number in range(40))
    with refused("bidder 'x': its 40 bundles add up in more ways", TooLargeError):
        load("bidder,bundle,value\n" + pairs, values="additive")


def test_a_matrix_may_have_gaps_budgets_and_bundles(load):
    text = ",B,A,A+B,budget,notes\nx,1,NA,5,9,hello\ny,,2,-,8,\n"
    with warned("'notes' is not used"):
        scenario = load(text, columns={"bidder": 1}, values="alternatives")
    assert [resource.name for resource in scenario.resources] == ["B", "A"]
    assert wants(scenario) == {"x": [(("B",), 1), (("A", "B"), 5)], "y": [(("A",), 2)]}
    assert [bidder.endowment for bidder in scenario.bidders] == [9, 8]


def test_values_and_budgets_share_one_currency(load):
    assert load("bidder,bundle,value\nx,a+b,USD 10\ny,b,$4\n") == load(PLAIN)
    with refused("'$5' on line 2 and '€9' on line 2 are in two currencies"):
        load("bidder,bundle,value,budget\nx,a,$5,€9\n")
    [bidder] = load("bidder,bundle,value,budget,money_value\nx,a,$5,€9,1.1\n").bidders
    assert bidder.endowment == 9


def test_a_column_of_two_currencies_is_refused_unless_the_values_are_in_one(load):
    rows = "a,x,5,USD\nb,y,700,JPY\n"
    with refused("'USD' on line 2 and 'JPY' on line 3 are two currencies"):
        load(f"bidder,bundle,value,currency\n{rows}")
    with warned("'currency' is not used"):
        converted = load(f"bidder,bundle,value (USD),currency\n{rows}")
    assert wants(converted)["b"] == [(("y",), 700)]
