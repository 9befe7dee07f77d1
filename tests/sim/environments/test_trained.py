import numpy as np
import pytest

import seqauction as sa
from tests.helpers import always, assert_same_tables, bidder, market
from tests.outside_cases import MARKETS, episodes, erratic, small
from tests.reference_games import own_and_best


@pytest.mark.parametrize("bids", ["discrete", "continuous"])
@pytest.mark.parametrize("kind", MARKETS)
def test_a_policy_sees_and_bids_as_a_bidder_just_what_it_did_in_training(kind, bids):
    env, seen = sa.gym_env(MARKETS[kind], bids=bids, record=True), []

    def policy(observation):
        resale = observation[env.parts["resale"]] if kind == "resale" else np.zeros(1)
        sells = resale.any() and observation[env.parts["holdings"]][resale.argmax()]
        if not sells:  # a seller is not asked in a run
            seen.append(observation.tolist())
        action = erratic(observation)
        return action if bids == "discrete" else np.array([action / 10 - 0.3])

    episodes(env, policy, env.scenario.rounds, seed=env.scenario.seed)
    in_training, seen[:] = seen[:], []
    run = sa.run(env.scenario_with(policy))
    assert seen == in_training
    assert_same_tables(run, env.results())


def test_a_policy_that_asks_is_given_the_mask_and_the_bidders_stream():
    def policy(observation, mask, rng):
        return rng.choice(np.flatnonzero(mask))

    env = sa.gym_env(small().vary(reserve=1))
    one, other = (sa.run(env.scenario_with(policy)) for _ in range(2))
    assert_same_tables(one, other)
    assert one.bids.query("bidder == 'me'")["bid"].nunique() > 4


def test_bids_keep_their_meaning_under_another_tick_and_a_smaller_budget():
    env = sa.gym_env(small())
    scenario = env.scenario_with(lambda _: env.action_for(2.5)).vary(tick=0.1, endowment=2.2)
    assert sa.run(scenario).bids.query("bidder == 'me'")["bid"].iloc[0] == 2.2
    assert sa.run(scenario.vary(endowment=9)).bids.query("bidder == 'me'")["bid"].iloc[0] == 2.5


def test_it_works_in_a_sweep_on_workers_though_it_holds_its_environment():
    env = sa.gym_env(small())
    env.reset(seed=1)  # and a round is under way
    scenario = env.scenario_with(lambda _: env.action_for(2.5)).vary(exploitability_samples=1)
    found = sa.sweep(scenario, seeds=2, workers=2)
    assert found.failures.empty
    for row in found.runs.itertuples():
        here = sa.run(scenario.vary(seed=row.seed)).summary
        assert (row.revenue, row.exploitability) == (here.revenue, here.exploitability)


def test_compare_tries_it_in_every_seat():
    env = sa.gym_env(small())
    passing = env.as_bidder(lambda _: 0, name="passing")
    found = sa.compare(small(), [passing], ticks=[0.5], seeds=1, workers=1)
    assert found.failures.empty
    after = found.markets.query("solver == 'passing' and measure == 'utility'")["after"]
    assert after.tolist() == pytest.approx([(6 + 8 + 8) / 3] * 2)  # each keeps its endowment


@pytest.mark.parametrize("auction", ["first-price", "second-price"])
def test_its_exploitability_is_that_of_brute_force(auction):
    me = bidder("me", {"ab": 7}, endowment=4)
    ann = bidder("ann", {"a": 3, "b": 4}, endowment=4, prior={"mean": 1.5, "sd": 1})
    env = sa.gym_env(market("ab", me, ann, tick=1, auction=auction), rivals="frozen")

    def policy(observation):
        return (
            4
            if observation[env.parts["on_sale"]][0]
            else 1 + int(observation[env.parts["sold"]][0])
        )

    played = sa.Market(env.scenario_with(policy))
    own, best = own_and_best(played, 0)
    assert best > own
    for row in (
        env.exploitability(policy, deterministic=True).iloc[0],
        played.exploitability().iloc[0],
    ):
        assert row["exact"]
        assert (row["utility"], row["best_response"]) == pytest.approx((own, best))


def test_a_policy_is_scored_against_the_rivals_that_it_meets():
    scenario = sa.load("transport").vary(learner="gaussian", ties="first")
    for rivals in "frozen", "learning":
        env = sa.gym_env(scenario, rivals=rivals, warm_up=10)
        episodes(env, lambda _: 40, 15)
        score = env.exploitability(lambda _: 0).iloc[0]
        bids = [score["bids"].get(resource.name) for resource in scenario.resources]
        env.reset()
        earned = sum(env.step(env.action_for(bid))[1] for bid in bids)
        assert (score["surplus"], score["best_surplus"]) == (0, pytest.approx(earned))
        assert earned > 0


def test_a_solver_is_scored_with_what_its_seat_learned_in_the_warm_up():
    scenario = sa.load("transport").vary(learner="gaussian")
    played = sa.Market(scenario)
    for _ in range(10):
        played.step()
    expected = played.exploitability().iloc[1]
    found = sa.gym_env(scenario, "relief", rivals="frozen", warm_up=10).exploitability("exact")
    assert found[["bidder", "utility", "gain"]].to_numpy().tolist() == [
        ["relief", expected["utility"], expected["gain"]]
    ]


def test_a_policy_that_draws_for_itself_is_not_taken_for_a_fixed_one():
    scenario = market("a", bidder("me", {"a": 5}), bidder("ann", {"a": 5}, solver=always(1)))
    env, own = sa.gym_env(scenario), np.random.default_rng(1)
    row = env.exploitability(lambda _: env.action_for(own.choice([0, 2])), draws=600).iloc[0]
    assert not row["exact"]
    assert row["low"] < (5 - 1.5) - (5 - 2) / 2 < row["high"]


def test_nor_is_one_that_seldom_does_and_none_is_exact_unless_it_is_declared_fixed():
    scenario = market("a", bidder("me", {"a": 5}), bidder("ann", {"a": 5}, solver=always(1)))
    env, own = sa.gym_env(scenario), np.random.default_rng(1)
    for declared in False, True:
        row = env.exploitability(
            lambda _: env.action_for(None if own.random() < 0.03 else 1.5), deterministic=declared
        ).iloc[0]
        assert not row["exact"]
        assert 0 < row["low"] < 0.03 * (5 - 1.5) < row["high"]
    fixed = env.exploitability(lambda _: env.action_for(2)).iloc[0]
    assert (fixed["gain"], fixed["exact"]) == (0.5, False)
    assert env.exploitability("exact").iloc[0]["exact"]


def test_each_agent_can_have_its_own_policy():
    env = sa.parallel_env(market("a", bidder("me", {"a": 5}), bidder("ann", {"a": 4})))
    found = env.exploitability({"me": lambda _: 7, "ann": env.as_bidder(lambda _: 3)})
    # They bid 3 and 1, and would do best with 1.5 and 3.5, or a tie at 3.
    assert found[["surplus", "best_surplus"]].to_numpy().tolist() == [[2, 3.5], [0, 0.5]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"order": "reversed"}, "other resources, or in another order"),
        ({"auction": "simultaneous"}, "trained on sequential auctions"),
        ({"disclosure": "price"}, 'set the disclosure to "named"'),
    ],
)
def test_a_market_that_would_mislead_it_is_refused(changes, words):
    scenario = sa.gym_env(MARKETS["named"]).scenario_with(erratic)
    with pytest.raises(sa.InputError, match=words):
        sa.run(scenario.vary(**changes))


def test_a_faulty_policy_is_named():
    env = sa.gym_env(small())
    with pytest.raises(sa.InputError, match="a policy is a function"):
        env.as_bidder(3)
    with pytest.raises(sa.InputError, match="policy 'ppo': an action is a whole number"):
        sa.run(small().vary(solver=env.as_bidder(lambda _: (3, None), name="ppo")))
