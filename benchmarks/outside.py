"""Steps a second in the environments, and their memory. Times are CPU seconds."""

import statistics
import time

import numpy as np
import psutil

import seqauction as sa
from benchmarks.timing import remark

_EPISODES, _TURNS = 400, 5


def steps_a_second():
    """Bids are random up to 8, and are drawn beforehand. Each episode's `reset` is counted."""
    cases = [
        ("transport", {"rivals": "frozen"}),
        ("transport", {"rivals": "frozen", "bids": "continuous"}),
        ("transport", {"rivals": "learning"}),
        ("paper", {"rivals": "frozen"}),
        ("paper", {"rivals": "learning"}),
    ]
    for name, options in cases:
        env = sa.gym_env(sa.load(name).vary(learner="by_holdings"), warm_up=100, **options)
        label = f"`gym_env`, `{name}`, {', '.join(options.values())}"
        yield remark(label, f"{_rate(env, lambda action: action):,.0f} steps a second")
    env = sa.parallel_env("transport")
    rate = _rate(env, lambda action: dict.fromkeys(env.possible_agents, action))
    yield remark("`parallel_env`, `transport`, all three seats", f"{rate:,.0f} steps a second")


def memory(episodes=100_000):
    """With rivals who learn, from the end of the first tenth of the episodes."""
    env = sa.gym_env(sa.load("transport").vary(learner="by_holdings"))
    env.reset(seed=1)
    sizes = []
    for _ in range(10):
        _play(env, _actions(env, lambda action: action, episodes // 10))
        sizes.append(psutil.Process().memory_info().rss)
    growth = (sizes[-1] - sizes[0]) / 2**20
    yield remark(f"`gym_env`, {episodes:,} episodes", f"memory grew by {growth:.1f} MB")


def _actions(env, wrap, episodes):
    bids = np.random.default_rng(1).uniform(0, 8, (episodes, len(env.scenario.resources)))
    return [[wrap(env.action_for(bid)) for bid in row] for row in bids.tolist()]


def _play(env, actions):
    for episode in actions:
        env.reset()
        for action in episode:
            env.step(action)


def _rate(env, wrap):
    actions, seconds = _actions(env, wrap, _EPISODES), []
    env.reset(seed=1)
    for _ in range(_TURNS + 1):  # the first warms it
        start = time.process_time()
        _play(env, actions)
        seconds.append(time.process_time() - start)
    return sum(map(len, actions)) / statistics.median(seconds[1:])
