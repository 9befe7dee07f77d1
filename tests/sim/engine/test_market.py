import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scenarios
import sim
from agents import Learner, Seen
from agents.learners.names import LEARNERS
from policies import Bundle
from sim.engine import planning
from sim.theory.optimum import Wants, best_allocation
from tests.helpers import TABLES, always, assert_same_tables, bidder, market, with_names_if_needed
from tests.reference import best_welfare, worth

bundles = st.dictionaries(
    st.sets(st.sampled_from("abcd"), min_size=1).map(lambda names: "".join(sorted(names))),
    st.integers(0, 200).map(lambda tenths: tenths / 10),
    min_size=1,
    max_size=3,
)
EXACT_ONLY = ("by_price", "by_history")
bidder_keys = st.fixed_dictionaries(
    {
        "bundles": bundles,
        "endowment": st.sampled_from([0, 0.3, 4, 7.75, 30]),
        "money_value": st.sampled_from([1, 0.7, 0, math.sqrt]),
        "solver": st.sampled_from(
            ["exact", "uniform:3", "vg1:5", "vg2:5", "bends:4", "split", "random"]
        ),
        "learner": st.sampled_from(list(LEARNERS)),
    }
).filter(lambda keys: keys["learner"] not in EXACT_ONLY or ":" not in keys["solver"])
markets = st.builds(
    lambda bidders, **keys: market(
        "abcde", *(bidder(f"b{i}", **own) for i, own in enumerate(bidders)), rounds=8, **keys
    ),
    st.lists(bidder_keys, min_size=1, max_size=4),
    seed=st.integers(0, 99),
    tick=st.sampled_from([1, 0.1, None]),
    ties=st.sampled_from(["random", "first"]),
    disclosure=st.sampled_from(["price", "all", "named"]),
).map(with_names_if_needed)


@given(markets)
def test_invariants(scenario):
    run = sim.run(scenario)
    sales, sold = run.sales, run.sales.dropna(subset="winner")
    assert len(sales) == 8 * 5
    assert sales["winner"].isna().equals(sales["price"].isna())

    # The top bid wins and pays its bid, and only what nobody bids on stays unsold.
    top = run.bids.groupby(["round", "resource"])["bid"].max().to_dict()
    assert sold.set_index(["round", "resource"])["price"].to_dict() == top
    bids = run.bids.set_index(["round", "resource", "bidder"])["bid"].to_dict()
    purchases = list(sold.itertuples())
    assert all(bids[sale.round, sale.resource, sale.winner] == sale.price for sale in purchases)

    specs = {spec.name: spec for spec in scenario.bidders}
    for row in run.outcomes.itertuples():
        spec = specs[row.bidder]
        won = [sale for sale in purchases if (sale.round, sale.winner) == (row.round, row.bidder)]
        assert row.spent == pytest.approx(sum(sale.price for sale in won))
        assert row.spent <= spec.endowment + 1e-12
        assert row.value == worth(spec.bundles, [sale.resource for sale in won])
        left = max(round(spec.endowment - row.spent, 9), 0)
        kept = spec.money_value(left) if callable(spec.money_value) else spec.money_value * left
        assert row.utility == pytest.approx(row.value + kept)

    totals = run.outcomes.groupby("round")[["spent", "value"]].sum()
    np.testing.assert_allclose(run.rounds[["revenue", "welfare"]], totals)
    best = best_welfare([spec.bundles for spec in scenario.bidders])
    np.testing.assert_allclose(run.rounds["optimal_welfare"], best)
    np.testing.assert_allclose(run.rounds["efficiency"], totals["value"] / best if best else 1)
    assert (run.rounds["efficiency"] <= 1 + 1e-12).all()
    assert all(each.regret is not None for each in run.summary.bidders)


@given(markets)
def test_a_seed_reproduces_every_table_and_later_rounds_never_alter_earlier_ones(scenario):
    short, long = sim.run(scenario), sim.run(scenario.vary(rounds=14))
    for name in TABLES:
        pd.testing.assert_frame_equal(short.table(name), long.table(name, last=8), check_exact=True)


def three_tied(**keys):
    low = bidder("low", {"a": 5}, solver=always(1))
    return market("a", low, *(bidder(name, {"a": 5}, solver=always(2)) for name in "xyz"), **keys)


def test_random_ties_are_fair():
    wins = sim.run(three_tied(rounds=3000)).sales["winner"].value_counts()
    assert sorted(wins.index) == ["x", "y", "z"]
    assert (abs(wins - 1000) < 3.5 * math.sqrt(3000 * 2 / 9)).all()


def test_first_ties_go_to_the_earlier_bidder():
    assert set(sim.run(three_tied(ties="first")).sales["winner"]) == {"x"}


class Spy(Learner):
    def __init__(self):
        self.seen = []

    def refit(self, beliefs, seen, memory):
        self.seen.append(seen)
        return beliefs


@pytest.mark.parametrize(
    ("disclosure", "won", "lost"),
    [
        ("price", Seen(3, True, 3, None, True), Seen(3, False, 7, 7)),
        ("all", Seen(3, True, 3, 1, False, (1,)), Seen(3, False, 7, 7, False, (7,))),
    ],
)
def test_a_bidder_sees_what_the_rule_discloses(disclosure, won, lost):
    spy = Spy()
    me = bidder("me", {"abc": 20}, learner=spy, prior={"mean": 2.75, "sd": 1e-6})
    rival = bidder("rival", {"d": 1}, solver=lambda turn: {"a": 1, "b": 7}.get(turn.resource))
    sim.run(market("abcd", me, rival, rounds=1, disclosure=disclosure, ties="first"))
    assert spy.seen[0].auctions == {"a": won, "b": lost, "c": Seen(None, False, None, None)}
    assert (spy.seen[0].surplus, spy.seen[0].tie_share) == (-3, 1)


def test_the_optimum_follows_who_is_present():
    early, late = bidder("early", {"a": 5}, leaves=4), bidder("late", {"a": 9}, joins=3, leaves=5)
    run = sim.run(market("a", early, late, rounds=5))
    assert run.rounds["optimal_welfare"].tolist() == [5, 5, 9, 9, 0]
    assert run.rounds["efficiency"].iloc[-1] == 1
    for table in run.outcomes, run.beliefs:
        assert table.groupby("bidder")["round"].agg(list).to_dict() == {
            "early": [1, 2, 3],
            "late": [3, 4],
        }


def test_values_can_be_redrawn_bundle_by_bundle():
    draw = {"distribution": "normal", "mean": 1, "sd": 0.2, "independent": True}
    scenario = market(
        "ab", bidder("b", {"a": 10, "b": 10}, redraw=draw, solver=always(0)), rounds=300
    )
    run = sim.run(scenario)
    assert run.rounds["welfare"].mean() == pytest.approx(10 + 2 / math.sqrt(math.pi), abs=0.35)
    assert sim.optimum(scenario, 7).welfare == run.rounds["optimal_welfare"][6]


def test_the_datacollector_has_the_round_metrics():
    model = sim.Market(scenarios.load("paper").vary(rounds=6))
    model.run_model()
    collected = model.datacollector.get_model_vars_dataframe()
    pd.testing.assert_frame_equal(collected, model.results().rounds)
    assert len(collected) == 6


def test_bids_and_beliefs_can_be_thinned():
    scenario = scenarios.load("paper").vary(rounds=10)
    whole, thin = sim.run(scenario), sim.run(scenario, bids_every=4, beliefs_every=0)
    assert thin.bids.equals(whole.bids[whole.bids["round"].isin([1, 5, 9])].reset_index(drop=True))
    assert thin.beliefs.empty
    assert thin.summary == whole.summary


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(planning, "_THREADS_FROM_BYTES", 0)
    monkeypatch.setattr(planning, "_THREADS_FROM_SECONDS", 0)
    scenario = scenarios.load("tight").vary(rounds=30, bidders=12)
    assert_same_tables(sim.run(scenario, threads=1), sim.run(scenario, threads=3))


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_equals_brute_force(seed):
    spec = scenarios.load("paper").vary(seed=seed).resolve()
    best = sim.optimum(spec)
    assert best.proven
    assert best.welfare == pytest.approx(best_welfare([b.bundles for b in spec.bidders]), abs=1e-9)
    given = [worth(b.bundles, best.allocation.get(b.name, [])) for b in spec.bidders]
    assert sum(given) == pytest.approx(best.welfare)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("single", "welfare", "clears"), [(2, 3, False), (1, 3, True)])
def test_clearing_prices(scale, single, welfare, clears):
    # The pair sells for at most 3, but one who wants either for 2 stays out only above 2 + 2.
    either = bidder("either", {"a": single * scale, "b": single * scale})
    best = sim.optimum(market("ab", bidder("both", {"ab": 3 * scale}), either))
    assert (best.welfare / scale, best.clearing_prices) == (pytest.approx(welfare), clears)


def test_an_incumbent_is_never_called_optimal():
    rng = np.random.default_rng(0)
    wants = {
        f"b{i}": [Bundle([f"r{r}" for r in rng.choice(150, 6, replace=False)], rng.uniform(5, 6))]
        for i in range(900)
    }
    best = best_allocation({name: Wants(own) for name, own in wants.items()}, 0.05)
    assert not best.proven
    assert 0 < best.welfare < best.upper_bound <= best.benchmark


def counting(turn):
    turn.memory.setdefault("turns", []).append(turn.round)
    return min(len(turn.memory["turns"]) % 7, turn.money)


@pytest.mark.parametrize("learner", LEARNERS)
def test_a_snapshot_is_restored_as_it_was_taken_however_often(learner):
    chosen = scenarios.load("transport").vary(rounds=9, tick=1, learner=learner)
    chosen = with_names_if_needed(chosen).vary(**{"relief.solver": counting})
    market = sim.Market(chosen.vary(resale=learner == "gaussian"))
    for _ in range(4):
        market.step()
    snapshot, runs = market.snapshot(), []
    as_taken = json.dumps(snapshot)
    for _ in range(3):
        while market.running:
            market.step()
        runs.append(market.results())
        assert market.datacollector.model_vars["round"] == list(range(1, 10))
        market.restore(snapshot)
    assert json.dumps(snapshot) == as_taken
    for again in runs[1:]:
        assert_same_tables(runs[0], again)
