"""The disclosure `named`."""

import pytest

import scenarios
import sim
from agents import Learner
from tests.helpers import always, assert_same_tables, bidder, market
from tests.reference_games import own_and_best

ANN = bidder("ann", {"a": 9}, solver=lambda turn: 3 if turn.resource == "a" else None)
BOB = bidder("bob", {"a": 9}, solver=lambda turn: {"a": 1, "c": 2}.get(turn.resource))


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"disclosure": "named"}, [(), ("ann",), ("ann", None)]),
        ({"disclosure": "all"}, [(), (), ()]),
        ({"disclosure": "named", "auction": "simultaneous"}, [(), (), ()]),
    ],
)
def test_a_script_is_told_the_winners_only_once_they_are_disclosed(keys, told):
    heard = []
    listener = bidder("me", {"a": 1}, solver=lambda turn: heard.append(turn.winners))
    sim.run(market("abc", ANN, listener, BOB, rounds=1, **keys))
    assert heard == told


@pytest.mark.parametrize("disclosure", ["named", "all"])
def test_a_learner_is_shown_who_made_each_bid(disclosure):
    shown, named = {}, {}

    class Listener(Learner):
        def refit(self, beliefs, seen, memory):
            shown.update(seen.auctions)
            named.update(seen.named)
            return beliefs

    me = bidder("me", {"abc": 0}, learner=Listener())
    sim.run(market("abc", ANN, me, BOB, rounds=1, disclosure=disclosure))
    assert [seen.rival_bids for seen in shown.values()] == [(3, 1), (), (2,)]
    expected = {
        "a": ("ann", (("ann", 3), ("bob", 1))),
        "b": (None, ()),
        "c": ("bob", (("bob", 2),)),
    }
    assert named == (expected if disclosure == "named" else {})


def test_a_rule_that_knows_no_names_is_asked_to_show_all_bids():
    asked = set()

    class Watching(sim.FirstPrice):
        def show(self, sale, seat, disclosure):
            asked.add(disclosure)
            return super().show(sale, seat, disclosure)

    cheap = bidder("cheap", {"a": 9}, solver=always(1))
    sim.run(market("a", cheap, ANN, auction=Watching(), disclosure="named"))
    assert asked == {"all"}


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
def test_learners_that_ignore_names_play_as_under_all(auction):
    keys = {"learner": "by_holdings", "rounds": 12, "auction": auction, "resale": True}
    scenario = scenarios.load("tight").vary(exploitability_samples=0, **keys)
    assert_same_tables(*(sim.run(scenario.vary(disclosure=each)) for each in ("all", "named")))


def spiteful(turn):
    """Fights for the last resource only if `ann` has the first."""
    return 4 if turn.stage == 2 and turn.winners[0] == "ann" else None


def spiteful_at_a_price(turn):
    return 4 if turn.stage == 2 and turn.winners[0] == "ann" and turn.prices[0] > 2 else None


@pytest.mark.parametrize("script", [spiteful, spiteful_at_a_price])
@pytest.mark.parametrize("auction", ["first-price", "second-price"])
def test_gains_are_exact_against_a_script_that_reads_who_won(script, auction):
    me = bidder("me", {"c": 9}, endowment=6, solver=always(None))
    third = bidder("third", {"c": 9}, endowment=6, solver=script)
    keys = {"tick": 1, "disclosure": "named", "auction": auction}
    tying = bidder("tying", {"a": 9}, endowment=6, solver=ANN.solver)
    model = sim.Market(market("abc", ANN, tying, me, third, **keys))
    table = model.exploitability()
    assert table["exact"].all()
    for seat, row in enumerate(table.itertuples()):
        assert (row.utility, row.best_response) == pytest.approx(own_and_best(model, seat))
