"""A file, the same dict in Python and its converted copy are one market, as the user wrote it."""

import itertools
import json
import shutil
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import tomlkit

import seqauction as sa
from scenarios.formats.toml import write_toml
from tests.helpers import FIXTURES, cli, cli_json

CASES = FIXTURES / "cases"


def random_keys(seed):
    """Few resources, so that bundles often differ only in their lots, events or draws."""
    rng = np.random.default_rng(seed)
    units = {"lot": int(rng.integers(2, 4)), "gate": int(rng.integers(1, 3))}
    lots = [name for name, count in units.items() for _ in range(count)]
    bidders = []
    for name in "abc":
        bundles = [
            {
                "resources": rng.choice(lots, rng.integers(1, 4), replace=False).tolist(),
                "value": int(rng.integers(1, 20)),
            }
            for _ in range(rng.integers(2, 5))
        ]
        bidder = {"name": name, "endowment": 12, "bundles": bundles}
        if rng.random() < 0.4:
            bidder["events"] = [{"name": "permit", "chance": 0.5, "after": "lot"}]
            bundles.append(bundles[0] | {"value": 25, "needs": ["permit"]})
        if rng.random() < 0.5:
            groups = {"groups": rng.integers(1, 3, len(bundles)).tolist()}
            shared = [{}, {"independent": True}, groups][rng.integers(3)]
            bidder["redraw"] = {"distribution": "uniform", "low": 0.5, "high": 1.5} | shared
        bidders.append(bidder)
    return {
        "rounds": 3,
        "seed": seed,
        "exploitability_samples": 0,
        "learner": "gaussian",
        "order": ["listed", "reversed", "shuffled"][rng.integers(3)],
        "resources": [{"name": name, "units": count} for name, count in units.items()],
        "bidders": bidders,
    }


def usable(bidder, run, round):
    """By its number in the file, what each bundle needs and is worth in this round."""
    here = f"round == {round} and bidder == '{bidder['name']}'"
    drawn = run.values.query(here).set_index("bundle")["value"]
    assert list(drawn.index) == list(range(1, len(bidder["bundles"]) + 1)) or "redraw" not in bidder
    lucky = run.events.query(here)["happened"].any()
    return {
        number: (Counter(bundle["resources"]), drawn.get(number, bundle["value"]))
        for number, bundle in enumerate(bidder["bundles"], start=1)
        if lucky or "needs" not in bundle
    }


def best_welfare(wants, supply):
    """By trying every choice of a bundle, or none, for each bidder."""
    best = 0
    for choice in itertools.product(*([(Counter(), 0), *own.values()] for own in wants)):
        if sum((needs for needs, _ in choice), Counter()) <= supply:
            best = max(best, sum(value for _, value in choice))
    return best


@pytest.mark.parametrize("seed", range(25))
def test_a_file_its_dict_and_its_converted_copy_play_the_market_as_written(seed, tmp_path):
    keys = random_keys(seed)
    (tmp_path / "market.toml").write_text(tomlkit.dumps(keys))
    loaded = sa.load(tmp_path / "market.toml")
    (tmp_path / "copy.toml").write_text(write_toml(loaded.resolve()))
    assert loaded == sa.Scenario(**keys)
    run, copy = sa.run(loaded), sa.run(tmp_path / "copy.toml")
    for name in "rounds", "sales", "bids", "outcomes", "values", "events":
        pd.testing.assert_frame_equal(run.table(name), copy.table(name))

    supply = Counter({each["name"]: each["units"] for each in keys["resources"]})
    for round in 1, 2, 3:
        wants = {bidder["name"]: usable(bidder, run, round) for bidder in keys["bidders"]}
        optimal = run.rounds["optimal_welfare"][round - 1]
        assert optimal == pytest.approx(best_welfare(wants.values(), supply))
        for outcome in run.outcomes.query("round == @round").itertuples():
            won = run.sales.query("round == @round and winner == @outcome.bidder")["resource"]
            held = Counter(lot.split()[0] for lot in won)
            within = {
                n: worth for n, (needs, worth) in wants[outcome.bidder].items() if needs <= held
            }
            assert outcome.value == pytest.approx(max(within.values(), default=0))
            assert outcome.value == pytest.approx(within.get(outcome.bundle, 0))


def test_one_lot_or_two_are_different_bundles(tmp_path):
    assert cli("convert", CASES / "two-units.toml", "--out", tmp_path / "copy.toml").exit_code == 0
    for path in CASES / "two-units.toml", tmp_path / "copy.toml":
        assert cli_json("optimum", path)["welfare"] == 18


def test_a_bundle_with_an_event_does_not_hide_the_one_without():
    problem, _ = sa.load(CASES / "permit-or-not.toml").problem("a")
    policy = sa.Exact().solve(problem, {"truck": sa.Histogram([-1])})
    assert policy.value() - problem.endowment == pytest.approx(0.9 * 8 + 0.1 * 20)


def test_copies_in_different_groups_have_draws_of_their_own():
    run = sa.run(sa.load(CASES / "copies-in-groups.toml").vary(rounds=1500, learner="fixed"))
    assert run.rounds["optimal_welfare"].mean() == pytest.approx(20 / 3, abs=0.2)


@pytest.mark.parametrize("order", ["reversed", "shuffled"])
def test_an_order_moves_a_resources_own_lots_as_it_does_in_a_converted_copy(order):
    market = sa.load(CASES / "reversed-lots.toml").vary(units=4)
    sold = market.vary(order=order).resolve().resources
    assert sold == market.resolve().vary(order=order).resolve().resources
    assert [lot.name for lot in sold] != ["lot 1", "lot 2", "lot 3", "lot 4"]
    if order == "reversed":
        assert [lot.reserve for lot in sold] == [0, 0, 6, 0]


def test_convert_names_a_learner_only_where_the_user_did(tmp_path):
    assert "learner" not in cli_json("convert", "transport")["toml"]
    assert "gaussian" in cli_json("convert", "transport", "--set", "learner=gaussian")["toml"]
    assert cli("convert", "transport", "--out", tmp_path / "copy.toml").exit_code == 0
    study = sa.designs(sa.load(tmp_path / "copy.toml").vary(rounds=2), "listed", seeds=1, workers=1)
    assert not study.runs["scheduled"].any()


@pytest.mark.filterwarnings("ignore:.*another release")
def test_a_run_that_began_without_bundle_numbers_goes_on_without_them(tmp_path):
    folder = shutil.copytree(FIXTURES / "release-0.2" / "folders" / "by-price", tmp_path / "run")
    stored = json.loads((folder / "run.json").read_text())["scenario"]
    settings = {key: stored[key] for key in ("rounds", "final_rounds", "tick")}
    market = sa.load("private").vary(exploitability_samples=1, **settings)
    resumed = sa.run(market, folder, resume=True)
    assert set(resumed.values.groupby("round")["bundle"].max()) == {2}
    assert set(sa.run(market).values["bundle"]) == {1}
