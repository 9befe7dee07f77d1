import pytest

import seqauction as sa
from tests.advice_cases import haulage, plan_for, shortlist


@pytest.fixture
def results(tmp_path):
    def write(text):
        (tmp_path / "so-far.csv").write_text(text)
        return tmp_path / "so-far.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "lot,won,price\n13,yes,1333.5\n39,no,\n48,no,900\n",
        'Hip,Price,Result\n0013,"$1,333.50",Won\n20,5000,lost\n48,Passed,lost\n',
        "lot,buyer,price\n13,me,1333.5\n48,Smith,900\n",
        "lot,price\n13,1333.5\n39,\n48,lost\n",
    ],
)
def test_the_new_plan_agrees_with_the_first(results, text):
    first = plan_for(at_most=3, premium=0.1)
    plan = first.after(results(text))
    assert (plan.next_lot, plan.limit(51)) == ("51", first.limit(51, {13: 1333.5}))
    assert plan.limit(86, {62: 2001}) == first.limit(86, {13: 1333.5, 62: 2001})
    cost = 1333.5 * 1.1
    rest = plan_for(shortlist()[3:], budget=6000 - cost, at_most=2, premium=0.1)
    assert plan.expected_surplus == pytest.approx(2650 - cost + rest.expected_surplus)
    assert plan.expected_spending == pytest.approx(cost + rest.expected_spending)
    assert plan.chance_of_nothing == 0


def test_no_results_yet_change_nothing(results):
    plan = plan_for(so_far=results("lot,won,price\n"))
    assert (plan.next_lot, plan.expected_surplus) == ("13", plan_for().expected_surplus)


def test_lots_that_the_sale_passed_are_named(results):
    plan = plan_for(so_far=results("lot,won,price\n48,yes,900\n225,withdrawn,\n"))
    assert plan.next_lot == "51"
    assert "the sale has passed them: '13', '39'." in plan.notes[-1]
    assert plan.limit(210) == 2325  # with nothing left to save for


def test_any_lot_can_come_next(results):
    plan = plan_for(so_far=results("lot,won,price\n144,yes,900\n"), next_lot=199, at_most=3)
    lots = shortlist().set_index("lot")
    order = ["199", *lots.index.drop(["199", "144"])]
    same = plan_for(lots.loc[order].reset_index(), budget=5100, at_most=2)
    assert plan.lots.equals(same.lots)


def test_a_lot_off_the_list_counts_in_its_group(results):
    plan = plan_for(so_far=results("lot,won,price,breed\n7,yes,900,Fell\n"), at_most="Fell=1")
    assert (plan.next_lot, plan.limit(13), plan.spent) == ("13", None, 900)
    rest = plan_for(budget=5100, at_most="Fell=0")
    assert plan.expected_surplus == pytest.approx(rest.expected_surplus)


def test_after_overspending_and_after_the_last_lot(results):
    plan = plan_for(so_far=results("lot,won,price\n13,yes,7000\n"))
    assert plan.lots["limit"].isna().all()
    assert plan.expected_surplus == pytest.approx(2650 - 7000)
    assert "More than the budget" in plan.notes[-1]
    over = plan_for(so_far=results("lot,won,price\n225,yes,3000\n"))
    assert (over.next_lot, over.expected_surplus, over.expected_spending) == (None, 1150, 3000)


@pytest.mark.parametrize("money_value", [0.8, sa.PowerUtility(0.8)])
def test_a_scenarios_bidder_keeps_its_holdings_and_events(results, money_value):
    scenario = haulage(money_value=money_value)
    problem, priors = scenario.problem()
    policy, held = sa.Exact().solve(problem, priors), ["truck", "permit"]
    plan = sa.advise(scenario, so_far=results("lot,won,price\ntruck,y,3.5\nvan,n,\npermit,y,\n"))
    assert (plan.next_lot, plan.limit("fuel")) == ("fuel", policy.bid(3, held, 7.5))
    assert plan.expected_surplus == pytest.approx(policy.value(3, held, 7.5) - problem.purse.idle)
    with pytest.raises(sa.InputError, match="'permit' is not known until 'van'"):
        plan.after(results("lot,won,price\npermit,y,\n"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lot,won,price\n13,yes,\n", "line 2: lot '13' was won, so it needs its price"),
        ("lot,won,price\n13,yes,about 900\n", "line 2: 'about 900' is not a number"),
        ("lot,price\n,900\n39,400\n", "line 2: the lot is missing"),
        ("lot,won,price\n13,perhaps,5\n", "line 2: won: must be yes or no"),
        ("lot,won,price\n13,yes,-5\n", "line 2: the price must be"),
        ("lot,won,price\n13,yes,5\n013,no,\n", "line 3: lot '013' is on line 2 too"),
        ("lot,buyer,price\n13,Smith,5\n", "give your name there with --bidder"),
        ("lot,price\n13,4000\n39,4000\n", "cannot all be yours"),
        ("lot,price\n13,a lot\n", "what you paid, or 'lost'"),
    ],
)
def test_bad_results_are_refused(results, text, message):
    with pytest.raises(sa.InputError, match=f"so-far.csv: .*{message}"):
        plan_for(so_far=results(text))
