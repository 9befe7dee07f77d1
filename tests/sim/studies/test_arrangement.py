import itertools
import math
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenarios
import sim
from policies import Bundle, InputError, TooLargeError
from scenarios import BidderSpec, Scenario
from sim.jobs import workers
from sim.studies.arrangement.moves import Candidate, Moves, as_it_stands
from sim.studies.arrangement.search import race, search
from sim.studies.arrangement.study import judgement
from sim.studies.arrangement.uncertainty import Spreads, drawn_market
from sim.studies.machinery.study import tables_of
from sim.views.kinds.arrangement import finding
from tests.helpers import FIXTURES, bidder, cli_json, market

QUICK = {"exploitability_samples": 0}
FOUR_LOTS = market(
    "abcd",
    bidder("x", {"ab": 16, "c": 5}),
    bidder("y", {"bc": 14, "d": 6}),
    bidder("z", {"acd": 19}),
    rounds=12,
    learner="by_holdings",
    **QUICK,
)


def truthful(turn):
    return next(b.value for b in turn.problem.bundles if turn.resource in b.resources)


def revenue_of(scenario):
    return sim.run(scenario).rounds["revenue"].tail(scenario.rounds // 2).mean()


def test_it_finds_the_best_of_every_order_of_four_lots():
    first = FOUR_LOTS.vary(ties="first")
    revenues = {o: revenue_of(first.vary(order=o)) for o in itertools.permutations("abcd")}
    worst = min(revenues, key=revenues.get)
    found = sim.arrange(
        first.vary(order=worst), over=["order"], runs=150, belief_spread=0, workers=1
    )
    assert sorted(revenues.values())[-4] < max(revenues.values())  # so that luck will not do
    assert revenues[tuple(found.order)] == max(revenues.values())
    assert found.gain == pytest.approx(max(revenues.values()) - revenues[worst])
    assert math.isnan(found.low)  # nothing varied between the runs
    assert set(found.reserves.values()) == {0}
    assert revenue_of(found.scenario) == max(revenues.values())


def test_it_finds_the_reserve_of_a_half_for_uniform_values():
    """Two truthful bidders under a second price pay 1/3 + r² − 4r³/3, which is 5/12 at 1/2."""
    uniform = BidderSpec(
        name="b",
        count=2,
        endowment=1,
        solver=truthful,
        redraw="uniform:low=0:high=1",
        bundles=[Bundle(["a"], 1)],
    )
    keys = {"rounds": 100, "final_rounds": 100, "tick": 0.01, "auction": "second-price"}
    found = sim.arrange(market("a", uniform, **keys), over="reserves", runs=150, workers=1)
    reserve = found.reserves["a"]
    assert reserve == pytest.approx(0.5, abs=0.1)
    assert found.gain == pytest.approx(reserve**2 - 4 * reserve**3 / 3, abs=0.02)  # three errors
    assert found.lots["sold"].iloc[0] == pytest.approx(1 - reserve**2, abs=0.04)
    efficiency = found.summary.set_index(["arrangement", "measure"])["verdict"]
    assert efficiency["best found", "final_efficiency"] == "lower"


def test_where_the_order_cannot_matter_nothing_is_advised():
    values = {"a": 3, "b": 5, "c": 4}
    bidders = [
        BidderSpec(name=name, endowment=50, solver=truthful, additive=own)
        for name, own in {"x": values, "y": {"a": 4, "b": 2, "c": 1}}.items()
    ]
    found = sim.arrange(market("abc", *bidders, rounds=1), over=["order"], runs=50, workers=1)
    assert found.search["order"].nunique() > 3
    assert (found.better, found.order) == (False, ["a", "b", "c"])
    assert (found.low, found.gain, found.high) == (0, 0, 0)
    assert "No better arrangement found" in repr(found)


@pytest.fixture(scope="module")
def lucky():
    """Additive bidders who bid at random: the order changes only their luck."""
    alike = BidderSpec(
        name="b", count=2, endowment=50, solver="random", additive={"a": 3, "b": 5, "c": 4}
    )
    noisy = market("abc", alike, rounds=1, **QUICK)
    return [sim.arrange(noisy.vary(seed=s), over="order", runs=50, workers=1) for s in range(4)]


def test_a_winner_by_luck_is_not_advised(lucky):
    judged = [found for found in lucky if judgement(found) is not None]
    assert judged
    assert not any(found.better for found in lucky)
    for found in judged:
        assert found.order == ["a", "b", "c"] != found.lots["resource"].tolist()
        assert "which shows no gain" in found._repr_html_()


def test_the_winner_is_judged_on_runs_that_the_search_never_saw(lucky):
    for found in lucky:
        assert len(found.search) + len(found.runs) <= 50
        assert set(found.runs["seed"]).isdisjoint(found.search["seed"])
        for _, heat in found.search.groupby("heat"):  # common random numbers
            assert heat.groupby("entrant")["seed"].apply(tuple).nunique() == 1


def test_a_race_drops_poor_candidates_after_one_run():
    entrants = [Candidate((0,), (float(quality),)) for quality in range(10)]
    played = dict.fromkeys(entrants, 0)

    def heat(chosen, markets):
        for each in chosen:
            played[each] += markets
        return {each: [each.reserves[0]] * markets for each in chosen}

    assert race(entrants[0], entrants[1:], heat, 30) == entrants[-1]
    assert list(played.values()) == [8, 1, 1, 1, 1, 1, 1, 3, 3, 8]


@pytest.mark.parametrize("runs", [30, 31, 47, 400, 2_000])
def test_the_search_keeps_to_its_runs_and_climbs_through_noise(runs):
    spec = scenarios.load("paper").resolve()
    rng, spent = np.random.default_rng(runs), []

    def quality(candidate):
        return -sum(abs(place - (9 - lot)) for place, lot in enumerate(candidate.order))

    def heat(chosen, markets):
        assert markets >= 1
        spent.append(len(chosen) * markets)
        return {each: rng.normal(quality(each), 3, markets).tolist() for each in chosen}

    best = search(as_it_stands(spec), Moves(spec, ["order"], rng), heat, runs)
    assert sum(spent) <= runs
    assert quality(best) > (-15 if runs >= 400 else -50)  # a random order has -33


def test_drawn_markets_vary_beliefs_and_values_about_the_scenarios():
    lots = [{"name": "slot", "units": 2, "prior": {"mean": 4, "sd": 1}}, {"name": "gate"}]
    wants = [Bundle(["slot"], 10), Bundle(["gate"], 6)]
    spec = Scenario(resources=lots, bidders=[BidderSpec(name="b", endowment=9, bundles=wants)])
    spec = spec.resolve()
    drawn = [drawn_market(spec, Spreads(0.2, 0.1), seed).problem_at(0) for seed in range(300)]
    means = np.array([priors["slot 1"].mean for _, priors in drawn])
    values = np.array([[bundle.value for bundle in problem.bundles] for problem, _ in drawn])
    assert (means.mean(), np.log(means).std()) == pytest.approx((4, 0.2), rel=0.1)
    assert values.mean(axis=0) == pytest.approx([10, 10, 6], rel=0.02)
    assert np.log(values).std(axis=0) == pytest.approx([0.1] * 3, rel=0.15)
    assert (values[:, 0] == values[:, 1]).all()  # identical lots
    assert abs(np.corrcoef(values[:, 0], values[:, 2])[0, 1]) < 0.2
    assert drawn_market(spec, Spreads(0, 0), spec.seed) == spec


def test_a_stopped_search_resumes_to_the_same_tables(tmp_path):
    short, options = FOUR_LOTS.vary(rounds=4), {"runs": 50, "value_spread": 0.1, "workers": 1}
    counts = []
    whole = sim.arrange(short, progress=lambda done, total: counts.append((done, total)), **options)
    assert counts == [(done + 1, 50) for done in range(len(whole.search) + len(whole.runs))]

    def stop(done, _):
        if done == 17:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sim.arrange(short, out=tmp_path, progress=stop, **options)
    resumed = sim.arrange(short, out=tmp_path, **options)
    assert resumed.reused == 17
    for name, table in tables_of(whole).items():
        pd.testing.assert_frame_equal(tables_of(resumed)[name], table)


def test_a_candidate_that_cannot_be_played_is_dropped():
    def fussy(turn):
        if turn.problem.resources[0] == "b":
            raise ValueError("b must not open the sale")
        return 1 + turn.problem.resources.index(turn.resource) * (turn.resource == "a")

    picky = market("abc", bidder("x", {"abc": 9}, solver=fussy), rounds=1)
    found = sim.arrange(picky, over="order", runs=100, workers=1)
    assert found.order == ["c", "b", "a"]
    assert found.failures["error"].str.contains("must not open").all()


def test_the_command_writes_the_arranged_scenario_and_a_report(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "always_isolated", nullcontext)  # spares starting a process
    words = ["arrange", "transport", "--rounds", 6, "--runs", 50, "--workers", 1, "--out", tmp_path]
    found = cli_json(*words, "--for", "revenue", "--over", "order,reserves")
    assert found["better"]
    assert 0 < found["low"] < found["gain"] < found["high"]
    written = scenarios.load(tmp_path / "arranged.toml").resolve()
    reserves = {f"{lot}.reserve": reserve for lot, reserve in found["reserves"].items()}
    given = scenarios.load("transport").vary(rounds=6, learner="by_holdings")
    assert written == given.vary(order=found["order"], **reserves).resolve()

    fresh = pd.read_csv(tmp_path / "runs.csv").groupby("arrangement")["revenue"].mean()
    assert found["gain"] == pytest.approx(fresh["best found"] - fresh["present"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("to raise revenue") < page.index("The advice") < page.index("<img")
    assert "seqauction arrange transport --rounds 6 --for revenue --over order,reserves" in page


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"objective": "profit"}, InputError, "unknown objective 'profit'"),
        ({"over": ["reserve"]}, InputError, "over: unknown choice 'reserve'"),
        ({"over": []}, InputError, "over: "),
        ({"keep_values": {"truk": 1}}, InputError, "keep_values: unknown resource 'truk'"),
        ({"keep_values": {"truck": -1}}, InputError, "truck: must be an amount of money"),
        ({"keep_values": "truck=250,000"}, InputError, "cannot read '000'"),
        ({"runs": 49}, InputError, "runs: must be a whole number from 50"),
        ({"runs": 10**9}, TooLargeError, "limit"),
        ({"value_spread": 10}, InputError, "value_spread: must be from 0 to 1"),
        ({"belief_spread": math.nan}, InputError, "belief_spread: must be from 0 to 1"),
    ],
)
def test_bad_options_are_refused_before_any_folder_is_made(tmp_path, options, error, message):
    with pytest.raises(error, match=message):
        sim.arrange("transport", out=tmp_path / "new", **options)
    assert not (tmp_path / "new").exists()


def test_the_winner_is_tried_under_other_assumptions():
    short = FOUR_LOTS.vary(rounds=8, ties="first")
    found = sim.arrange(short, runs=50, belief_spread=0, workers=1)
    others = {"all bids are shown": {"disclosure": "all"}}
    others["bidders learn by 'gaussian'"] = {"learner": "gaussian"}
    assert found.checks["assumption"].tolist() == list(others)
    for check, settings in zip(found.checks.itertuples(), others.values(), strict=True):
        before, after = (revenue_of(each.vary(**settings)) for each in (short, found.scenario))
        assert (check.present, check.gain) == pytest.approx((before, after - before))
    assert "learn by 'by_holdings'" in finding(found)

    losing = replace(found, checks=found.checks.assign(gain=[-1.0, 2.0]))
    assert finding(losing).startswith(
        "Take care: this advice lost revenue where all bids are shown."
    )
    assert "at the risk of a loss" in repr(losing)
    assert "loss" not in repr(replace(found, checks=found.checks.assign(gain=1.0)))


def one_uniform_bidder():
    """It pays a reserve r with chance 1 − r, so a seller who keeps k asks (1 + k) / 2."""
    keys = {"endowment": 1, "solver": truthful, "redraw": "uniform:low=0:high=1"}
    terms = {"rounds": 100, "final_rounds": 100, "tick": 0.01, "auction": "second-price"}
    return market("a", bidder("b", {"a": 1}, **keys), **terms)


def test_an_unsold_lot_counts_at_its_keep_value():
    found = sim.arrange(one_uniform_bidder(), runs=100, keep_values={"a": 0.6}, workers=1)
    reserve = found.reserves["a"]
    assert reserve == pytest.approx(0.8, abs=0.08)
    assert found.gain == pytest.approx(reserve * (1 - reserve) + 0.6 * reserve, abs=0.01)
    assert found.search["reserves"].astype(float).min() >= 0.6
    assert "raised proceeds from 0 to" in finding(found)


@pytest.mark.parametrize("objective", ["revenue", "efficiency"])
@pytest.mark.parametrize("over", ["order", "reserves"])
def test_no_reserve_below_a_keep_value_is_advised(objective, over, tmp_path, blank_pictures):
    lots = scenarios.load(FIXTURES / "cases" / "two-units.toml").vary(rounds=2, **QUICK)
    options = {"over": over, "runs": 50, "workers": 1, "out": tmp_path}
    found = sim.arrange(lots, objective, keep_values="lot 2=11.1,lot=3", **options)
    assert found.reserves["lot 1"] >= 3
    assert found.reserves["lot 2"] >= 11.1
    assert found.better or "But raise the reserve to" in finding(found)
    assert "--keep-values" in sim.report(tmp_path).read_text(encoding="utf-8")


def test_drawn_values_and_beliefs_keep_their_means_and_have_the_spreads_asked_for():
    spec, spreads = market("a", bidder("x", {"a": 10})).resolve(), Spreads(beliefs=0.3, values=0.6)
    drawn = [drawn_market(spec, spreads, seed).bidders[0] for seed in range(2000)]
    values = np.array([each.bundles[0].value for each in drawn]) / 10
    beliefs = np.array([each.priors["a"].mean for each in drawn]) / spec.problem_at(0)[1]["a"].mean
    for factors, spread in (values, spreads.values), (beliefs, spreads.beliefs):
        three_errors = 3 * spread / math.sqrt(len(drawn))
        assert factors.mean() == pytest.approx(1, abs=1.1 * three_errors)
        assert np.log(factors).std() == pytest.approx(spread, abs=three_errors)


def test_the_share_sold_is_of_the_final_rounds():
    def from_round_eight(turn):
        return 1 if turn.resource == "a" and turn.round >= 8 else None

    late = bidder("x", {"a": 5, "b": 5}, solver=from_round_eight)
    scenario = market("ab", late, rounds=10, final_rounds=4, **QUICK)
    lots = sim.arrange(scenario, over="order", runs=50, workers=1).lots.set_index("resource")
    assert lots["present_sold"].to_dict() == {"a": 3 / 4, "b": 0}
