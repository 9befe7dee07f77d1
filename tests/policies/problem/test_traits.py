"""A rule states its traits once, and whatever does not know one of them refuses."""

from dataclasses import dataclass
from enum import StrEnum

import pytest

import scenarios
import sim
from policies import Bends, Exact, InputError, Problem, evaluate
from policies.problem.traits import AUCTIONS, Trait, Traits
from sim.dashboard.choice import read_choice
from sim.engine.rules import RULES
from tests.helpers import assert_same_tables, cli_json

MARKET = scenarios.load("transport").vary(rounds=8, learner="by_holdings")


class NewTrait(StrEnum):
    LOSERS_PAY = "the losers pay too"


@pytest.fixture
def add_rule(monkeypatch):
    """As the architecture's page says: a class, its traits, and its place in the list."""

    def add(rule, *traits):
        monkeypatch.setitem(AUCTIONS, "new", Traits("new", traits))
        monkeypatch.setitem(RULES, "new", rule)
        return MARKET.vary(auction="new")

    return add


@dataclass(frozen=True)
class AllPay(sim.FirstPrice):
    def decide(self, bids, reserve, draw):
        sale = super().decide(bids, reserve, draw)
        return sale._replace(fees={s: bid for s, bid in bids.items() if s != sale.winner})


def test_every_rule_has_traits_and_a_class():
    assert RULES.keys() == AUCTIONS.keys()


def test_a_rule_with_known_traits_needs_nothing_more(add_rule):
    new = sim.run(add_rule(sim.SecondPrice(), Trait.SEQUENTIAL, Trait.PAYS_RIVAL_BID))
    known = sim.run(MARKET.vary(auction="second-price"))
    assert_same_tables(new, known)
    assert new.exploitability.equals(known.exploitability)


@pytest.mark.parametrize(
    ("traits", "cause"),
    [
        ((Trait.SEQUENTIAL, Trait.PAYS_OWN_BID, NewTrait.LOSERS_PAY), "the losers pay too"),
        ((Trait.SIMULTANEOUS, Trait.PAYS_RIVAL_BID), "best rival bid|no value function"),
    ],
)
def test_solvers_refuse_what_they_do_not_know(add_rule, traits, cause):
    market = add_rule(AllPay(), *traits)
    problem, priors = market.problem()
    policy = Exact().solve(*MARKET.problem())
    policy.problem = problem
    attempts = [
        lambda: Exact().solve(problem, priors),
        lambda: Bends(6).solve(problem, priors),
        lambda: evaluate(policy, priors),
        lambda: sim.Market(market),
    ]
    for attempt in attempts:
        with pytest.raises(InputError, match=cause):
            attempt()
    with pytest.raises(InputError, match="the auction is new"):
        sim.equilibrium(market)


def test_measures_never_take_an_unknown_rule_for_a_first_price(add_rule):
    traits = Trait.SEQUENTIAL, Trait.PAYS_OWN_BID, NewTrait.LOSERS_PAY
    run = sim.run(add_rule(AllPay(), *traits).vary(solver="split"))
    assert run.rounds["revenue"].sum() == pytest.approx(run.bids["bid"].sum())
    assert (run.summary.mean_regret, run.summary.equilibrium_revenue) == (None, None)
    assert not run.summary.exploitability_exact


def test_the_market_refuses_a_rule_whose_timing_it_does_not_know(add_rule):
    with pytest.raises(InputError, match="when bids are made"):
        sim.Market(add_rule(AllPay(), Trait.PAYS_OWN_BID).vary(solver="split"))


@pytest.mark.parametrize(("other", "main"), [("english", "second-price"), ("dutch", "first-price")])
def test_a_rule_is_the_same_under_its_other_name(other, main):
    assert Problem(["a"], [], 1, auction=other) == Problem(["a"], [], 1, auction=main)
    assert MARKET.vary(auction=other) == MARKET.vary(auction=main)
    written = cli_json("convert", "tight", "--set", f"auction={other}")["toml"]
    assert written == cli_json("convert", "tight", "--set", f"auction={main}")["toml"]
    assert read_choice({"auction": [other]}).applied_to(MARKET).auction == main


def test_designs_take_the_other_names():
    study = sim.designs(MARKET, ["english", "second-price", "dutch"], seeds=1, workers=1)
    revenue = study.runs.set_index("design")["revenue"]
    assert revenue["english"] == revenue["second-price"] != revenue["dutch"]
