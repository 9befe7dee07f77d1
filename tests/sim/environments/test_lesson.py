import pytest

import seqauction as sa
from sim.environments.lesson import Lesson
from tests.helpers import bidder, market
from tests.outside_cases import MARKETS, UNIFORM, small
from tests.reference_games import own_and_best


@pytest.mark.parametrize("kind", MARKETS)
def test_one_who_bids_as_the_planner_did_is_told_the_same_bids(kind, monkeypatch):
    monkeypatch.setattr("sim.environments.lesson._DRAWS", 8)
    spec = MARKETS[kind].vary(rounds=4).resolve()
    usual, asked = sa.Market(spec), {}
    planner = usual.bidders[0]

    def answer(call, account, events, answer=planner.answer):
        ticks = answer(call, account, events)
        submitted = ticks * spec.tick >= call.reserve
        asked[call.round, call.stage, call.resale] = ticks * spec.tick if submitted else None
        return ticks

    planner.answer = answer
    for _ in range(spec.rounds):
        usual.step()

    def ask(turn):
        return asked.get((turn.round, turn.stage, turn.resale))

    lesson = Lesson(spec, 0)
    reviews = [lesson.play_round(ask) for _ in range(spec.rounds)]
    decisions = [each for review in reviews for each in review.decisions]
    assert [each.planned for each in decisions] == [each.bid for each in decisions]
    assert any(each.bid for each in decisions)
    outcomes = usual.results().outcomes.query("bidder == 'me'")
    assert [review.seen.surplus for review in reviews] == outcomes["surplus"].tolist()
    assert [review.spent for review in reviews] == outcomes["spent"].tolist()


def test_the_planners_bid_is_for_the_persons_holdings_and_money():
    spec = small().resolve()
    review = Lesson(spec, 0).play_round(lambda turn: min(4.5, turn.money))
    policy = sa.Exact().solve(*spec.problem("me"))
    turns = [each.turn for each in review.decisions]
    assert (turns[1].holdings, turns[1].money) == (("a",), 1.5)
    expected = [policy.bid(turn.stage, turn.holdings, turn.money) for turn in turns]
    assert [each.planned for each in review.decisions] == expected


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
@pytest.mark.parametrize("redraw", [None, UNIFORM])
def test_the_best_response_is_that_of_brute_force_at_this_rounds_values(auction, redraw):
    keys = {"endowment": 5, "prior": {"mean": 1.5, "sd": 1}, "learner": "gaussian"}
    me = bidder("me", {"ab": 7}, redraw=redraw, **keys)
    ann = bidder("ann", {"a": 3, "b": 4}, redraw=redraw, **keys)
    spec = market("ab", me, ann, tick=1, auction=auction).resolve()
    usual = sa.Market(spec)
    usual.open_round()
    own, best = own_and_best(usual, 0)
    found = Lesson(spec, 0).play_round(lambda turn: None).best
    assert found.exact
    assert (found.utility, found.best_response) == pytest.approx((own - 5, best - 5))
