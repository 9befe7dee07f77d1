import base64
import functools
import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import log_ndtr, ndtr

import scenarios
import sim
from agents import ByHistoryLearner
from agents.learners.trials import Trial
from policies import PASS, Gaussian, InputError, TooLargeError
from policies.beliefs import by_history
from policies.beliefs.by_history import Prospect
from sim import running
from tests.helpers import FIXTURES, always, assert_same_tables, bidder, cli, market
from tests.reference_games import own_and_best
from tests.reference_rules import final_worth

NAMED = {"learner": "by_history", "disclosure": "named"}
NO_TRIALS = ByHistoryLearner(trials=0, early_trials=0)
TIGHT = scenarios.load("tight").vary(bidders=3, rounds=120, exploitability_samples=0, **NAMED)


def stepped(scenario, rounds):
    model = sim.Market(scenario.vary(exploitability_samples=0))
    for _ in range(rounds):
        model.step()
    return model


def small_market(seed, others=()):
    """Budgets bind, and some bidders have additive values or a curved utility."""
    rng, everyone = np.random.default_rng(seed), []
    for seat in range(3):
        sets = ("".join(rng.permutation(list("abc"))[: rng.integers(1, 4)]) for _ in range(2))
        own = {"bundles": [{"resources": list(s), "value": int(rng.integers(2, 12))} for s in sets]}
        if rng.random() < 0.25:
            own = {"additive": {name: int(rng.integers(0, 6)) for name in "abc"}}
        own["money_value"] = "power:exponent=0.5:scale=3" if rng.random() < 0.3 else 0.7
        own["learner"] = f"by_history:max_nodes={rng.choice([6, 100])}"
        if seat == 2 and others:
            own |= others[seed % len(others)]
        everyone.append({"name": f"b{seat}", "endowment": int(rng.integers(2, 9))} | own)
    resources = [{"name": name, "reserve": int(rng.choice([0, 0, 0, 2]))} for name in "abc"]
    keys = {"ties": str(rng.choice(["random", "random", "first"])), "disclosure": "named"}
    return scenarios.Scenario(seed=seed, tick=1, resources=resources, bidders=everyone, **keys)


@pytest.mark.parametrize("seed", range(20))
def test_the_plan_is_the_best_for_the_beliefs_at_every_history_and_budget(seed):
    agent = stepped(small_market(seed), rounds=3 + 4 * seed).bidders[0]
    problem, beliefs, tree = agent.problem, agent.beliefs, agent.beliefs.tree

    @functools.cache
    def value(winners, money):
        stage = len(winners)
        held = {name for name, who in zip("abc", winners, strict=False) if who == agent.name}
        if stage == 3:
            return final_worth(problem, held) + problem.money_utility(money)
        resource, node = "abc"[stage], tree.path(winners)[-1]
        shares = {None: 1}
        if node >= tree.root:
            shares = {who: tree.tables.shares[node, at] for who, at in tree.columns.items()}
        assert sum(shares.values()) == pytest.approx(1)
        lost = sum(share * value((*winners, who), money) for who, share in shares.items() if share)
        belief, _, made = beliefs.prospect(winners, money)
        bids = range(int(problem.reserves.get(resource, 0)), money + 1)
        stakes = {bid: value((*winners, agent.name), money - bid) - lost for bid in bids}
        scores = {bid: (bid - belief.mean) / belief.sd for bid in bids}
        logs = {b: log_ndtr(scores[b]) + np.log(stakes[b]) for b in bids if stakes[b] > 1e-9}
        if logs:
            assert logs[made] == pytest.approx(max(logs.values()), abs=1e-6)
        else:
            assert made == PASS or stakes[made] > 0
        return lost + max([0.0, *(ndtr(scores[bid]) * stakes[bid] for bid in bids)])

    full = problem.levels - 1
    assert tree.tables.values[tree.opening, full] == pytest.approx(value((), full), abs=1e-9)
    for first in "b0", "b1", "b2", None:  # also off the way that it expects
        for second in "b0", "b1", "b2", None:
            value((first, second), full // 2 if "b0" in (first, second) else full)


def vengeful(turn):
    return min(3, turn.money) if "b0" in turn.winners else None


OTHERS = ({}, {}, {"learner": "by_holdings"}, {"learner": "by_price"}, {"solver": vengeful})


@pytest.mark.parametrize("seed", range(20))
def test_gains_equal_brute_force_for_the_bids_without_trials(seed):
    model = stepped(small_market(seed, OTHERS), rounds=5 * seed)
    table = model.exploitability()
    assert table["exact"].all()
    for seat, row in enumerate(table.itertuples()):
        assert (row.utility, row.best_response) == pytest.approx(own_and_best(model, seat))


@pytest.mark.parametrize("rival", ["exact", "random"], ids=["searched", "sampled"])
def test_measuring_changes_no_table(rival):
    scenario = small_market(4, [{"solver": rival}]).vary(rounds=40)
    measured = sim.run(scenario.vary(exploitability_samples=4))
    assert_same_tables(measured, sim.run(scenario.vary(exploitability_samples=0)))
    assert measured.exploitability["exact"].all() == (rival == "exact")
    assert measured.exploitability["gain"].notna().all()


def test_it_finds_the_equilibrium_of_a_small_market():
    scenario = scenarios.load("transport").vary(rounds=3000, tick=0.5, **NAMED)
    learner = ByHistoryLearner(early_trials=30)
    summary = sim.run(scenario.vary(learner=learner, final_rounds=500), beliefs_every=0).summary
    assert summary.exploitability_exact
    assert summary.exploitability < 0.5
    assert summary.revenue == pytest.approx(summary.equilibrium_revenue, abs=2)


def test_it_buys_what_it_cannot_use_to_keep_it_from_a_rival():
    def needs_both(turn):
        return 1 if turn.resource == "a" else 8 if turn.holdings else None

    me, rival = bidder("me", {"b": 10}), bidder("rival", {"ab": 20}, solver=needs_both)
    sales = sim.run(market("ab", me, rival, rounds=300).vary(**NAMED)).table("sales", first=250)
    assert (sales["winner"] == "me").mean() > 0.75
    assert sales.groupby("resource")["price"].median().to_dict() == {"a": 1.5, "b": 0}


@pytest.mark.parametrize("max_nodes", [4, 1000])
def test_it_recovers_when_a_bidder_leaves(max_nodes):
    learner = ByHistoryLearner(early_trials=10, max_nodes=max_nodes)
    stays = bidder("stays", {"ab": 10}, learner=learner)
    weak = bidder("weak", {"ab": 3}, learner=learner)
    goes = bidder("goes", {"ab": 16}, learner=learner, leaves=601)
    run = sim.run(market("ab", stays, weak, goes, rounds=1200, disclosure="named"), beliefs_every=0)
    surplus = run.outcomes.query("bidder == 'stays'").set_index("round")["surplus"]
    assert surplus.loc[500:600].median() == 0
    assert surplus.loc[1100:].median() >= 10 - 3 - 1  # the weak bidder's value, and a tick for each


def test_one_odd_bid_is_shrugged_off_and_two_are_believed():
    rival = bidder("rival", {"a": 1}, solver=lambda turn: 9 if turn.round in (5, 20, 21) else 2)
    me = bidder("me", {"a": 20}, learner=NO_TRIALS)
    run = sim.run(market("a", me, rival, rounds=22, tick=1, disclosure="named"))
    means = run.beliefs.set_index("round")["mean"]
    assert means[[5, 6, 20, 21, 22]].tolist() == pytest.approx([2, 2.15, 2, 2.15, 5.575])


def test_trials_are_real_bids_and_all_else_is_the_plan():
    rival = bidder("rival", {"ab": 9}, solver=always(2))
    learner = ByHistoryLearner(early_trials=0, trials=0.2, surprise=0)
    me = bidder("me", {"ab": 12}, learner=learner)
    keys = {"rounds": 1000, "final_rounds": 900, "exploitability_samples": 8}
    run = sim.run(market("ab", me, rival, disclosure="named", **keys))
    bids = run.bids.query("bidder == 'me'").set_index(["round", "resource"])["bid"]
    trials = run.trials.set_index(["round", "resource"])
    assert set(trials["bidder"]) == {"me"}
    pd.testing.assert_series_equal(bids.reindex(trials.index), trials["bid"])
    assert run.trials["round"].nunique() / 1000 == pytest.approx(0.2, abs=0.04)

    # Its plan wins both for 2.5 each, so the cost of its trials is known.
    surplus = run.outcomes.query("bidder == 'me' and round > 100").set_index("round")["surplus"]
    assert set(surplus.drop(run.trials["round"], errors="ignore")) == {7}
    summary = run.summary
    assert summary.bidders[0].trial_cost == pytest.approx(7 - surplus.mean())
    assert summary.bidders[1].trial_cost is None
    assert summary.trial_cost == pytest.approx((7 - surplus.mean()) / 2)
    assert summary.trial_cost > 0.1
    assert summary.final_efficiency < 0.99
    assert summary.bidders[0].gain == 0


@pytest.mark.parametrize(("flips", "bids"), [(False, [5, 5, 6]), (True, [5, 5, PASS])])
def test_each_kind_of_trial(flips, bids):
    auctions = [Prospect(Gaussian(2, 0.2), None, planned) for planned in (PASS, 2, 6)]
    assert [Trial(frozenset(), flips).bid(each, floor=2, tick=0.5) for each in auctions] == bids


def test_the_tree_keeps_to_its_cap_and_a_round_plans_few_nodes(monkeypatch):
    planned, plan_nodes = [], by_history.plan_nodes

    def counting(tables, chosen, *rest):
        planned.append(len(chosen))
        plan_nodes(tables, chosen, *rest)

    large = stepped(TIGHT, 300)
    monkeypatch.setattr(by_history, "plan_nodes", counting)
    for _ in range(400):
        large.step()
    assert len(large.bidders[0].beliefs.tree) > 500
    assert sum(planned) / (400 * 3) < 10 + 2 * 4  # a path, and the round's share of a whole plan

    small, sizes = stepped(TIGHT.vary(learner="by_history:max_nodes=60"), 0), []
    for _ in range(100):
        small.step()
        sizes.append(len(small.bidders[0].beliefs.tree))
    assert 50 < max(sizes) <= 60
    assert (np.diff(sizes) < 0).sum() > 2


@pytest.mark.parametrize("max_nodes", [60, 100_000])
def test_a_stopped_run_resumes_to_the_same_tables(max_nodes, tmp_path, monkeypatch):
    monkeypatch.setattr(running, "_PART_CELLS", 9_000)
    scenario = TIGHT.vary(learner=f"by_history:max_nodes={max_nodes}")

    def stop(done, total):
        if done == 80:
            raise RuntimeError

    with pytest.raises(RuntimeError):
        sim.run(scenario, tmp_path, progress=stop)
    assert 0 < sim.open_run(tmp_path).played <= 80
    resumed, whole = sim.run(scenario, tmp_path, resume=True), sim.run(scenario)
    assert_same_tables(resumed, whole)
    assert len(whole.trials) > 50
    assert resumed.trials.equals(whole.trials)


def test_large_checkpoints_are_written_less_often(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "_PART_CELLS", 2_000)
    sim.run(TIGHT, tmp_path / "usual")
    monkeypatch.setattr(running, "_CHECKPOINT_BYTES", 10_000)
    sim.run(TIGHT, tmp_path / "large")
    usual, large = (
        len(list((tmp_path / name / "rounds").iterdir())) for name in ("usual", "large")
    )
    assert large < usual / 2


@pytest.mark.parametrize("damage", [lambda raw: raw[:-1], lambda raw: raw[:-28] + b"\x7f" * 28])
def test_a_damaged_tree_is_refused(damage):
    snapshot = json.loads(json.dumps(stepped(TIGHT, 5).snapshot()))
    stored = snapshot["bidders"][0]["by_history"]
    stored["nodes"] = base64.b64encode(damage(base64.b64decode(stored["nodes"]))).decode()
    with pytest.raises(InputError, match="tree of winners is damaged"):
        sim.Market(TIGHT).restore(snapshot)


def test_explain_gives_the_beliefs_and_the_plan_that_it_bid_on():
    run = sim.run(TIGHT.vary(rounds=40))
    changed = run.trials.query("bidder == 'b1' and bid != planned_bid and round > 10")
    round = int(changed["round"].iloc[0])
    explained = sim.explain(run, round, "b1")
    auctions = explained.auctions.set_index("resource")
    logged = run.table("beliefs", round, round).query("bidder == 'b1'")
    assert auctions["belief_mean"].tolist() == logged["mean"].tolist()
    trials = explained.trials.query("bidder == 'b1'").set_index("resource")
    planned = auctions["bid"].copy()
    planned[trials.index] = trials["planned_bid"]
    assert auctions["planned_bid"].equals(planned)
    as_planned = auctions.drop(trials.index).dropna(subset="bid")
    assert (as_planned["value_if_won"] > as_planned["value_if_lost"]).all()
    last = auctions.iloc[-1]
    ended = last["value_if_won"] if last["winner"] == "b1" else last["value_if_lost"]
    assert ended == pytest.approx(explained.outcome["utility"])
    assert "Trials" in explained._repr_html_()


class Own(sim.FirstPrice):
    pass


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"disclosure": "all"}, 'set the disclosure to "named", not "all"'),
        ({"disclosure": "price"}, 'set the disclosure to "named"'),
        ({"auction": "second-price"}, "the winner pays the best rival bid"),
        ({"auction": "simultaneous"}, "before any is opened"),
        ({"auction": Own()}, "a class of your own"),
        ({"resale": True}, "resale"),
        ({"solver": "uniform:8"}, 'use the solver "exact"'),
        ({"generator.redraw": {"distribution": "uniform", "low": 0, "high": 1}}, "stay fixed"),
        ({"learner": "by_history:max_nodes=19"}, "at least 20"),
    ],
)
def test_what_it_cannot_play_is_refused_before_the_run(keys, reason):
    with pytest.raises(InputError, match=f"bidder 'b0': .*{reason}"):
        sim.Market(TIGHT.vary(**keys))


def test_events_and_too_many_money_levels_are_refused():
    with pytest.raises(InputError, match="does not plan for events"):
        sim.Market(scenarios.load(FIXTURES / "cases" / "permit.toml").vary(**NAMED))
    with pytest.raises(TooLargeError, match="use a larger tick, or a smaller max_nodes"):
        sim.Market(TIGHT.vary(tick=0.001))


def test_it_plays_in_a_sweep_from_the_command_line(tmp_path):
    words = ["--rounds", 20, "--seeds", 2, "--workers", 1, "--set", "disclosure=named"]
    result = cli("sweep", "transport", "--learner", "by_history", *words, "--out", tmp_path / "s")
    assert result.exit_code == 0, result.stderr
    runs = pd.read_parquet(tmp_path / "s" / "runs.parquet")
    assert runs["exploitability_exact"].all()
    assert runs["trial_cost"].notna().all()
