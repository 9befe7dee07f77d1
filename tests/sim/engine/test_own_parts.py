"""Bidders and auction rules that users write."""

from dataclasses import dataclass

import pytest

import scenarios
import sim
from agents import Bidder
from policies import InputError
from tests.helpers import always, assert_same_tables, bidder, market


class Creeper(Bidder):
    """Bids a tick above the last price that it saw, and sometimes two."""

    def plan(self):
        self.memory["plans"] = self.memory.get("plans", 0) + 1

    def bid(self, turn):
        return self.memory.get("price", 0) + 0.5 * self.rng.integers(1, 3)

    def learn(self, seen):
        self.memory["price"] = seen.auctions["a"].price


CREEPING = market("a", bidder("creeper", {"a": 20}, solver=Creeper), rounds=12)


def test_a_subclass_of_bidder_plans_bids_and_learns():
    model = sim.Market(CREEPING)
    model.run_model()
    assert set(model.results().sales["price"].diff().dropna()) == {0.5, 1}
    assert model.bidders[0].memory["plans"] == 12


def test_it_resumes_from_a_snapshot():
    first, second = sim.Market(CREEPING), sim.Market(CREEPING)
    for _ in range(5):
        first.step()
    second.restore(first.snapshot())
    second.run_model()
    assert second.results().sales.equals(sim.run(CREEPING).table("sales", 6))


def test_only_the_market_changes_money_and_holdings():
    class Forger(Bidder):
        def bid(self, turn):
            self.account = self.account._replace(ticks=99, holdings=("a", "b"))
            return 3 if turn.stage == 0 or turn.round == 2 else None

    model = sim.Market(market("ab", bidder("forger", {"ab": 9}, 4, solver=Forger)))
    model.step()
    assert model.results().outcomes[["value", "spent"]].to_numpy().tolist() == [[0, 3]]
    with pytest.raises(InputError, match="a bid is a number from 0 to 1,"):
        model.step()


@dataclass(frozen=True)
class AllPay(sim.FirstPrice):
    def decide(self, bids, reserve, draw):
        sale = super().decide(bids, reserve, draw)
        return sale._replace(fees={s: bid for s, bid in bids.items() if s != sale.winner})


PAIR = bidder("high", {"a": 9}, solver=always(4)), bidder("low", {"a": 5}, solver=always(1.5))


def test_a_users_rule_decides_what_is_paid(tmp_path):
    run = sim.run(market("a", *PAIR, auction=AllPay()), tmp_path)
    assert set(run.rounds["revenue"]) == {5.5}
    assert run.outcomes[["spent", "stranded"]].head(2).to_numpy().tolist() == [[4, 0], [1.5, 1.5]]
    assert run.summary.mean_regret is None
    assert_same_tables(sim.open_run(tmp_path), run)


def test_a_planner_copes_with_fees_that_it_did_not_plan_for():
    run = sim.run(scenarios.load("tight").vary(auction=AllPay(), rounds=20))
    assert run.outcomes["spent"].max() <= 12
    assert run.rounds["revenue"].sum() == run.bids["bid"].sum()


def test_payments_are_whole_ticks():
    class Average(sim.AuctionRule):
        def decide(self, bids, reserve, draw):
            return sim.Sale(bids, max(bids, key=bids.get), 0.98 * sum(bids.values()) / len(bids))

    run = sim.run(market("a", *PAIR, auction=Average()))
    assert set(run.sales["price"]) == set(run.outcomes["spent"]) - {0} == {2.5}


@pytest.mark.parametrize(
    ("sale", "message"),
    [
        (lambda bids: sim.Sale(bids, 0, 21), "charges 'high' 21 for 'a'"),
        (lambda bids: sim.Sale(bids, 0, -1), "charges 'high' -1"),
        (lambda bids: sim.Sale(bids, 7, 1), "winner made no bid"),
        (lambda bids: sim.Sale(bids, 0), "both a winner and a price"),
        (lambda bids: None, "must return a Sale"),
    ],
)
def test_a_faulty_rule_is_named(sale, message):
    class Faulty(sim.AuctionRule):
        def decide(self, bids, reserve, draw):
            return sale(bids)

    with pytest.raises(InputError, match=message):
        sim.run(market("a", *PAIR, auction=Faulty()))
