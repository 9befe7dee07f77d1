import pickle
import subprocess
import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

import seqauction as sa
from tests.helpers import ROOT, always, bidder, market
from tests.outside_cases import MARKETS, episodes, erratic, small

with warnings.catch_warnings():  # it imports games of its own, in a way that it has deprecated
    warnings.simplefilter("ignore", DeprecationWarning)
    from pettingzoo.test import parallel_api_test, parallel_seed_test

BIDS = ["discrete", "continuous"]


def parts(env, observation):
    return {name: observation[place].tolist() for name, place in env.parts.items()}


def prices(played):
    return [[seen.price for seen in steps[-1][2]["auctions"].values()] for steps in played]


@pytest.mark.parametrize("bids", BIDS)
@pytest.mark.parametrize("kind", MARKETS)
def test_they_pass_their_libraries_checks(kind, bids):
    check_env(sa.gym_env(MARKETS[kind], bids=bids))
    parallel_api_test(sa.parallel_env(MARKETS[kind], ["me", "bob"], bids=bids))
    parallel_seed_test(lambda: sa.parallel_env(MARKETS[kind], ["me", "bob"], bids=bids))


@pytest.mark.parametrize("kind", MARKETS)
def test_rewards_sum_to_the_surplus_in_the_tables(kind):
    env = sa.gym_env(MARKETS[kind], record=True)
    env.action_space.seed(1)
    played = episodes(env, lambda _: env.action_space.sample(), 25)
    surplus = env.results().outcomes.query("bidder == 'me'")["surplus"]
    assert surplus.max() > 0 > surplus.min()
    assert [sum(step[1] for step in steps) for steps in played] == pytest.approx(surplus.tolist())
    assert [steps[-1][2]["surplus"] for steps in played] == surplus.tolist()
    assert all(step[0] in env.observation_space for steps in played for step in steps)


def against(rival_bid, value=5, **keys):
    me = bidder("me", {"ab": 8, "c": 2}, endowment=10)
    return market("abc", me, bidder("ann", {"ab": value}, solver=always(rival_bid)), **keys)


def test_a_round_by_hand():
    env = sa.gym_env(against(2, auction="second-price", disclosure="named"), max_bid=4)
    env.reset(seed=1)
    rewards = [env.step(env.action_for(3))[1]]
    observation, reward, over, _, info = env.step(env.action_for(4))
    assert (rewards, reward, over, info["bid"]) == ([-2], 8 - 2, False, 4)
    assert parts(env, observation) == {
        "on_sale": [0, 0, 1],
        "holdings": [1, 1, 0],
        "money": [pytest.approx(0.6)],
        "values": [2, 0.5],
        "useful": [1, 1, 1],
        "sold": [1, 1, 0],
        "prices": [0.5, 0.5, 0],
        "winning_bids": [0.75, 1, 0],
        "winners": [1, 0, 1, 0, 0, 0],
    }
    observation, reward, over, _, info = env.step(env.action_for(None))
    assert (reward, over, info["surplus"]) == (0, True, 4)
    last = parts(env, observation)
    assert (last["on_sale"], last["sold"], last["winners"][4:]) == ([0, 0, 0], [1, 1, 1], [0, 1])
    assert (last["prices"], last["winning_bids"]) == ([0.5, 0.5, 0], [0.75, 1, 0.5])
    assert info["named"]["a"].bids == (("me", 3), ("ann", 2))


def test_a_simultaneous_sale_shows_its_own_bids_and_pays_at_the_end():
    env = sa.gym_env(against(2, auction="simultaneous"))
    bids = iter([0, 5, None] * 2)
    _, steps = episodes(env, lambda _: env.action_for(next(bids)), 2)
    assert [reward for _, reward, _ in steps] == [0, 0, 0, -5]
    assert not any(parts(env, steps[0][0])["entered"])
    third = parts(env, steps[2][0])
    assert (third["entered"], third["sealed_bids"]) == ([1, 1, 0], [0, 0.5, 0])
    assert (third["money"], third["holdings"], third["sold"]) == ([0.5], [0] * 3, [0] * 3)


def test_an_event_shows_only_once_it_is_known():
    env = sa.gym_env(MARKETS["events"], record=True)
    played = episodes(env, lambda _: 0, 10)
    happened = env.results().events["happened"].tolist()
    shown = [[parts(env, step[0])["events"][0] for step in steps] for steps in played]
    assert len(set(happened)) == 2
    assert shown == [[0, 0, each, each] for each in happened]


def test_what_is_hidden_cannot_change_what_is_shown():
    def shown(rival_bid, value, **keys):
        env = sa.gym_env(against(rival_bid, value, **keys))
        return env.observation_space, episodes(env, lambda _: env.action_for(3), 2)

    assert data_equivalence(shown(1, 5), shown(2.5, 500), exact=True)
    assert not data_equivalence(shown(1, 5), shown(3.5, 5))  # it now wins, at a public price
    assert not data_equivalence(shown(1, 5, disclosure="all"), shown(2, 5, disclosure="all"))


def test_one_agent_is_not_shown_anothers_values_or_losing_bids():
    def shown(rival_bid, value):
        env = sa.parallel_env(against(0, value))
        steps = [env.reset(seed=1)]
        while env.agents:
            steps.append(env.step({"me": env.action_for(3), "ann": env.action_for(rival_bid)}))
        return [[part["me"] for part in step] for step in steps]

    assert data_equivalence(shown(1, 5), shown(2.5, 500), exact=True)


def test_the_mask_allows_just_the_bids_that_stand_as_they_are():
    env = sa.gym_env(against(1).vary(reserve=1.5))
    for action in range(env.action_space.n):
        env.reset()
        mask = env.step(env.action_for(6))[4]["action_mask"]
        assert env.action_masks().tolist() == mask.astype(bool).tolist()
        info, asked = env.step(action)[4], (action - 1) / 2
        assert mask[action] == (action == 0 or 1.5 <= asked <= 4)
        assert info["bid"] == (min(asked, 4) if asked >= 1.5 else None)
        assert info["cut"] == (asked > 4)


@pytest.mark.parametrize(
    ("share", "bid", "cut"),
    [(-0.1, None, False), (0, 0, False), (0.33, 3.5, False), (0.9, 4, True)],
)
def test_a_continuous_action_is_a_share_of_the_highest_bid(share, bid, cut):
    env = sa.gym_env(against(1), bids="continuous")
    env.reset()
    env.step(env.action_for(6))
    info = env.step(np.array([share], np.float32))[4]
    assert (info["bid"], info["cut"]) == (bid, cut)


def test_a_seller_can_only_pass_and_gets_the_price():
    env = sa.gym_env(against(1, resale=True, auction="first-price"))
    env.reset()
    for bid in 2, None, None:
        observation, _, over, _, info = env.step(env.action_for(bid))
    assert (over, parts(env, observation)["resale"]) == (False, [1, 1, 1])
    assert info["action_mask"].nonzero()[0].tolist() == [0]
    _, reward, _, _, info = env.step(env.action_for(5))
    assert (reward, info["bid"], info["cut"]) == (1, None, True)


def counting(turn):
    turn.memory["turns"] = turn.memory.get("turns", 0) + 1
    return min(turn.memory["turns"] / 2, turn.money)


@pytest.mark.parametrize(
    "rival", [{"learner": "gaussian"}, {"learner": "by_history"}, {"solver": counting}]
)
def test_rivals_learn_or_are_frozen(rival):
    ann = bidder("ann", {"a": 9}, prior={"mean": 4, "sd": 1}, **rival)
    scenario = market("a", bidder("me", {"a": 5}), ann, disclosure="named")
    frozen, learning = (
        prices(episodes(sa.gym_env(scenario, rivals=rivals), lambda _: 0, 30))
        for rivals in ("frozen", "learning")
    )
    assert frozen == [frozen[0]] * 30
    assert learning[-1] != frozen[0]


def test_rivals_are_frozen_as_the_warm_up_left_them():
    scenario = market("a", bidder("me", {"a": 5}), bidder("ann", {"a": 9})).vary(learner="gaussian")
    bids = sa.run(scenario).bids.query("bidder == 'ann'").set_index("round")["bid"]
    env = sa.gym_env(scenario, rivals="frozen", warm_up=7)
    assert bids[8] != bids[1]
    for seed in 1, 2:
        assert prices(episodes(env, lambda _: 0, 3, seed)) == [[bids[8]]] * 3


def test_a_seed_fixes_all_that_follows_and_no_seed_fixes_nothing():
    env = sa.gym_env(MARKETS["redrawn"])
    first = episodes(env, erratic, 4, seed=5)
    env.reset()  # left unfinished
    assert data_equivalence(first, episodes(env, erratic, 4, seed=5), exact=True)
    assert not data_equivalence(first[0][0][0], first[1][0][0])
    assert not data_equivalence(first[0][0][0], env.reset(seed=2**70)[0])
    for make in sa.gym_env, sa.parallel_env:
        one, other = (make(MARKETS["redrawn"]).reset()[0] for _ in range(2))
        assert not data_equivalence(one, other, exact=True)


def test_a_seed_does_not_draw_another_market():
    env = sa.gym_env("paper")
    assert data_equivalence(env.reset(seed=1)[0], env.reset(seed=2)[0])


def test_a_round_that_is_left_is_finished_with_passes():
    env = sa.gym_env(against(1), record=True)
    env.reset(seed=1)
    env.step(env.action_for(3))
    with pytest.raises(sa.InputError, match="a round is under way"):
        env.results()
    assert env.reset()[1]["round"] == 2
    for _ in range(3):
        env.step(0)
    assert env.results().sales["winner"].tolist() == ["me", *["ann"] * 5]


def test_episodes_leave_nothing_behind():
    env = sa.gym_env(MARKETS["redrawn"])
    episodes(env, erratic, 20)
    sizes = []
    for _ in range(2):
        for _ in range(60):
            env.reset()
        sizes.append(len(pickle.dumps(env)))
    assert sizes[1] - sizes[0] < 100


def test_a_copy_made_in_a_round_goes_on_with_the_next():
    env = sa.gym_env(small())
    env.reset(seed=1)
    copy = pickle.loads(pickle.dumps(env))
    with pytest.raises(sa.InputError, match="call reset"):
        copy.step(0)
    assert copy.reset()[1]["round"] == 2
    assert not env.step(0)[2]


def test_it_runs_in_a_vector_environment():
    envs = gymnasium.make_vec(sa.gym_env(MARKETS["named"]).spec, 2)
    envs.reset(seed=1)
    ends = [envs.step(np.array([0, 5]))[2].all() for _ in range(7)]
    assert ends == [False, False, True, False, False, False, True]


@pytest.mark.parametrize("bids", BIDS)
@pytest.mark.parametrize("action", [None, "3", np.nan, np.inf, [1, 2], True])
def test_a_faulty_action_changes_nothing(bids, action):
    env = sa.gym_env(against(1), bids=bids)
    env.reset()
    with pytest.raises(sa.InputError, match="bidder 'me': an action is"):
        env.step(action)
    assert parts(env, env.step(env.action_for(2))[0])["holdings"] == [1, 0, 0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: sa.gym_env(small(), "an"), "did you mean 'ann'"),
        (lambda: sa.gym_env(small(), bids="continous"), "bids: .*did you mean 'continuous'"),
        (lambda: sa.gym_env(small(), rivals=True), "rivals: .*learning, frozen"),
        (lambda: sa.gym_env(small(), warm_up=-1), "warm_up must be"),
        (lambda: sa.gym_env(small(), max_bid=0), "max_bid must be"),
        (lambda: sa.gym_env(small(), warm_up=1, record=True), "record does not go with"),
        (lambda: sa.gym_env(against(1, tick=1e-9)), 'or bids="continuous"'),
        (lambda: sa.gym_env(small()).step(0), "call reset"),
        (lambda: sa.gym_env(small()).results(), "record=True"),
        (lambda: sa.gym_env(small()).action_for(7), "a bid is from 0 to 6"),
        (lambda: sa.parallel_env(small(), []), "one or more distinct"),
        (lambda: sa.parallel_env(small(), ["me", "me"]), "one or more distinct"),
    ],
)
def test_bad_input_is_refused_with_the_cause(make, words):
    with pytest.raises(sa.InputError, match=words):
        make()


def test_each_agent_needs_one_action_in_range():
    env = sa.parallel_env(small(), ["me", "ann"])
    env.reset()
    for actions, words in (
        ({"me": 0}, "'ann' has none"),
        ({"me": 0, "ann": 0, "bob": 0}, "unknown agent 'bob'"),
        ({"me": 0, "ann": 18}, "'ann': an action is a whole number from 0 to 17"),
    ):
        with pytest.raises(sa.InputError, match=words):
            env.step(actions)


def test_without_the_extra_all_else_imports_and_they_say_what_to_install():
    code = (
        "import sys; sys.modules.update(gymnasium=None, pettingzoo=None)\n"
        "import seqauction as sa, sim.environments.lesson, sim.environments.trained\n"
        "for make in sa.gym_env, sa.parallel_env:\n"
        "    try: make('transport')\n"
        "    except ImportError as error: print(error)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.count("pip install '.[rl]'") == 2, done.stderr
