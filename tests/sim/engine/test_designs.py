"""Markets under reserves, second prices, simultaneous sale, resale and events."""

import json
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scenarios
import sim
from agents.learners.names import LEARNERS
from policies import InputError
from scenarios import Scenario
from tests.helpers import FIXTURES, TABLES, always, bidder, market
from tests.reference import worth

UNIFORM = {"distribution": "uniform", "low": 0, "high": 1}
DESIGNS = [
    {"reserve": 2},
    {"auction": "second-price"},
    {"auction": "second-price", "reserve": 1.1, "resale": True},
    {"auction": "simultaneous", "reserve": 1},
    {"resale": True},
]
SMALL = scenarios.load("tight").vary(
    rounds=14, exploitability_samples=0, **{"generator.resources": 5}
)


def allowed(design, solver, learner, disclosure="price"):
    at_once, grid = design.get("auction") == "simultaneous", ":" in solver
    if solver in ("split", "random"):
        return True
    if learner == "by_history":
        return design.keys() == {"reserve"} and not grid and disclosure == "named"
    return not (at_once and grid) and not (learner == "by_price" and (at_once or grid))


@pytest.mark.parametrize("design", DESIGNS, ids=str)
@settings(max_examples=30)
@given(
    seed=st.integers(0, 999),
    solver=st.sampled_from(
        ["exact", "exact", "exact", "uniform:4", "vg1:4", "vg2:5", "bends:4", "split", "random"]
    ),
    learner=st.sampled_from(list(LEARNERS)),
    disclosure=st.sampled_from(["price", "all", "named"]),
)
def test_a_combination_keeps_the_books_or_is_refused_before_the_run(design, **keys):
    scenario = SMALL.vary(**design, **keys)
    if not allowed(design, keys["solver"], keys["learner"], keys["disclosure"]):
        with pytest.raises(InputError, match="bidder 'b0'"):
            sim.Market(scenario)
        return
    run = sim.run(scenario)
    sold, reserve = run.sales.dropna(subset="winner"), np.ceil(design.get("reserve", 0) * 4) / 4
    assert (run.bids["bid"] >= reserve).all()
    tops = run.bids.groupby(["round", "resource"])["bid"].max()
    paid = sold.set_index(["round", "resource"])
    second = design.get("auction") == "second-price"
    assert (
        paid["price"].to_dict()
        == (paid["runner_up_bid"].fillna(reserve) if second else tops).to_dict()
    )
    if design.get("auction") == "simultaneous":
        assert (run.bids.groupby(["round", "bidder"])["bid"].sum() <= 12).all()

    bundles = {spec.name: spec.bundles for spec in run.scenario.bidders}
    sales = [*sold.itertuples(), *run.resales.dropna(subset="winner").itertuples()]
    for round, outcomes in groupby(run.outcomes.itertuples(), lambda row: row.round):
        holder, money = {}, dict.fromkeys(bundles, 12.0)
        for sale in (each for each in sales if each.round == round):
            if seller := holder.get(sale.resource):
                before = [name for name, who in holder.items() if who == seller]
                kept = set(before) - {sale.resource}
                assert (seller, worth(bundles[seller], kept)) == (
                    sale.seller,
                    worth(bundles[seller], before),
                )
                money[seller] += sale.price
            holder[sale.resource] = sale.winner
            money[sale.winner] -= sale.price
            assert money[sale.winner] >= 0
        for row in outcomes:
            held = [name for name, who in holder.items() if who == row.bidder]
            assert (row.spent, row.value) == (
                12 - money[row.bidder],
                worth(bundles[row.bidder], held),
            )
    assert run.rounds["revenue"].tolist() == run.outcomes.groupby("round")["spent"].sum().tolist()


@pytest.mark.parametrize("design", DESIGNS, ids=str)
@pytest.mark.parametrize("learner", ["by_holdings", "by_price"])
def test_a_design_resumes_and_is_explained(design, learner):
    if not allowed(design, "exact", learner):
        learner = "histogram"
    scenario = SMALL.vary(learner=learner, **design)
    first, second, whole = sim.Market(scenario), sim.Market(scenario), sim.run(scenario)
    for _ in range(7):
        first.step()
    second.restore(json.loads(json.dumps(first.snapshot())))
    second.run_model()
    for name in *TABLES, "resales":
        assert second.results().table(name).equals(whole.table(name, 8))

    model = sim.Market(scenario)
    for _ in range(11):
        model.step()
    for name in "b0", "b3":
        steps = sim.explain(whole, 12, name).auctions.dropna(subset="chance")
        logged = whole.beliefs.query("round == 12 and bidder == @name")
        np.testing.assert_allclose(
            steps[["belief_mean", "belief_sd"]], logged[["mean", "sd"]], atol=1e-9
        )
        opening = steps.iloc[0]
        expected = (
            opening.chance * opening.value_if_won + (1 - opening.chance) * opening.value_if_lost
        )
        assert expected == pytest.approx(model.bidders[int(name[1])].policy().value(), abs=1e-6)


def test_measures_that_do_not_apply_are_null():
    for design in DESIGNS:
        summary = sim.run(SMALL.vary(exploitability_samples=1, **design)).summary
        assert summary.equilibrium_revenue is None
        assert (summary.mean_regret is None) == (list(design) != ["reserve"])
        assert summary.exploitability > 0


def test_a_bid_below_the_reserve_is_not_submitted():
    run = sim.run(
        market("ab", bidder("b", {"a": 5}, solver=lambda t: t.stage + 1)).vary(reserve=1.2)
    )
    assert set(run.bids["resource"]) == {"b"}


def test_simultaneous_bids_share_the_endowment():
    with pytest.raises(InputError, match="resource 'b': it bid 3; a bid is a number from 0 to 1"):
        sim.run(market("ab", bidder("b", {"a": 5}, 4, solver=always(3)), auction="simultaneous"))


def test_a_resale_completes_a_bundle_and_the_rest_is_withdrawn():
    def buys(stage):
        return lambda turn: 1.5 if turn.resale else 2 if turn.stage == stage else None

    pair = bidder("x", {"ab": 9}, solver=buys(0)), bidder("y", {"ab": 9}, solver=buys(1))
    run = sim.run(market("ab", *pair, resale=True, rounds=1))
    assert run.resales.iloc[:, 1:5].to_numpy().tolist() == [["a", "x", "y", 1.5]]
    assert run.outcomes[["value", "spent", "stranded"]].to_numpy().tolist() == [
        [0, 0.5, 0.5],
        [9, 3.5, 0],
    ]
    assert run.rounds[["revenue", "efficiency"]].to_numpy().tolist() == [[4, 1]]


def test_a_planner_buys_in_the_resale_and_learns_what_it_can_resell_for():
    hoarder = bidder(
        "hoarder", {"c": 1}, solver=lambda t: 15 if t.resource == "b" and not t.resale else None
    )
    model = sim.Market(
        market("abc", hoarder, bidder("me", {"b": 9}, learner="gaussian"), resale=True)
    )
    model.run_model()
    assert set(model.results().resales["winner"]) == {"me"}
    assert 0 < model.bidders[1].policy().problem.resale["b"] < 9


PERMIT = scenarios.load(FIXTURES / "cases" / "permit.toml")


@pytest.mark.parametrize("keys", [{}, {"solver": "bends:8"}, {"learner": "by_holdings"}], ids=str)
def test_a_bidder_commits_only_once_its_event_has_happened(keys):
    run = sim.run(PERMIT.vary(**{"rounds": 200, "learner": "fixed"} | keys))
    happened = run.events.set_index("round")["happened"]
    assert 75 < happened.sum() < 125
    assert happened[run.bids.query("resource == 'fuel'")["round"]].all()
    assert run.rounds["optimal_welfare"].tolist() == (20.0 * happened).tolist()
    assert (run.rounds["welfare"] <= run.rounds["optimal_welfare"]).all()
    assert [sim.optimum(PERMIT, r).welfare for r in (1, 2, 3, 4)] == (20.0 * happened[:4]).tolist()
    assert (run.summary.mean_regret, run.summary.exploitability_exact) == (None, False)


def test_explain_shows_why_a_bidder_waited():
    plans = [{"resources": [name], "needs": ["permit"], "value": 10} for name in ("early", "late")]
    events = [{"name": "permit", "chance": 0.3, "after": "early"}]
    lots = [{"name": n, "prior": {"mean": m, "sd": 0.3}} for n, m in (("early", 3), ("late", 5))]
    own = {"name": "b", "endowment": 12, "events": events, "bundles": plans}
    run = sim.run(Scenario(rounds=1, tick=0.25, resources=lots, bidders=[own]))
    first = sim.explain(run, 1).auctions.iloc[0]
    assert (first["pending"], first["bid_if_sure"]) == ({"permit": 0.3}, 3.5)
    assert first["chance"] < 0.01
    assert first["learned"] == {"permit": run.events["happened"][0]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"resale": True}, "does not go with events"),
        ({"learner": "by_price"}, "do not go with events"),
    ],
)
def test_what_does_not_go_with_events_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        sim.Market(PERMIT.vary(**keys))


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
def test_both_rules_raise_five_twelfths_with_a_reserve_of_a_half(auction):
    pair = bidder("b", {"a": 1}, 1, count=2, redraw=UNIFORM, learner="by_price")
    keys = {"rounds": 6000, "final_rounds": 5000, "exploitability_samples": 0}
    run = sim.run(market("a", pair, tick=0.01, auction=auction, **keys).vary(reserve=0.5))
    assert run.summary.revenue == pytest.approx(5 / 12, abs=0.012)
    made = run.table("bids", 1001).merge(run.values, on=["round", "bidder"])
    theory = made["value"] if auction == "second-price" else made.eval("value / 2 + 0.125 / value")
    assert np.sqrt(((made["bid"] - theory) ** 2).mean()) < 0.015


def test_a_resale_has_its_own_luck_in_ties():
    twins = scenarios.load(FIXTURES / "cases" / "resale-twins.toml").vary(rounds=1200)
    winners = sim.run(twins, bids_every=0, beliefs_every=0).resales["winner"]
    assert set(winners) == {"twin 1", "twin 2"}
    assert abs((winners == "twin 1").mean() - 0.5) < 3 * 0.5 / len(winners) ** 0.5


@pytest.mark.parametrize("learner", [name for name in LEARNERS if name != "by_history"])
@pytest.mark.parametrize("reserve", [0, 2])
def test_paying_the_reserve_does_not_tell_whether_a_rival_bid_it(learner, reserve):
    def beliefs(rival_bid, disclosure="price"):
        winner = bidder("winner", {"a": 9}, learner=learner, prior={"mean": 3, "sd": 1})
        rival = bidder("rival", {"a": 9}, solver=always(rival_bid))
        keys = {"auction": "second-price", "reserve": reserve, "disclosure": disclosure}
        run = sim.run(market("a", winner, rival).vary(**keys))
        assert set(run.sales["winner"]) == {"winner"}
        return run.beliefs

    assert beliefs(reserve).equals(beliefs(None))
    if learner in ("by_price", "histogram", "gaussian"):
        assert not beliefs(reserve, "all").equals(beliefs(None, "all"))
        assert not beliefs(reserve + 0.5).equals(beliefs(None))


@pytest.mark.parametrize("learner", ["by_holdings", "by_price", "gaussian", "histogram"])
def test_under_a_second_price_bidders_bid_their_values(learner):
    market = scenarios.load(FIXTURES / "cases" / "second-price-designs.toml")
    run = sim.run(market.vary(learner=learner, rounds=8, exploitability_samples=0))
    assert set(zip(run.bids["bidder"], run.bids["bid"], strict=True)) == {("a", 10), ("b", 6)}
    assert run.summary.revenue == 6
