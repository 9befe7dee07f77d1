"""A tabular Q-learner trains against frozen planners, and is scored against the best response.

Two planners are scored in the same seat: the exact solver, and a `bends` grid. They plan with what
the seat's own bidder had learned when the rivals were frozen.

python -m docs.examples.q_learner [--seeds 10] [--episodes 20000]
"""

import argparse

import numpy as np
import pandas as pd

import seqauction as sa

WARM_UP = 100
LEAST_STEP_SIZE = 0.05
LAST_EXPLORING = 0.02  # the chance of a random action falls to this, from 1


class QTable:
    """Its state is the auction, its holdings and which resources were sold: not the prices."""

    def __init__(self, env):
        places = np.arange(env.observation_space.shape[0])
        self.places = np.concatenate(
            [places[env.parts[p]] for p in ("on_sale", "holdings", "sold")]
        )
        self.actions = env.action_space.n
        self.values, self.visits = {}, {}

    def state(self, observation):
        return observation[self.places].tobytes()

    def allowed_values(self, observation, mask):
        """An action that was never tried is worth 0, and so in a new state it passes."""
        return np.where(mask, self.values.get(self.state(observation), 0.0), -np.inf)

    def act(self, observation, mask):
        return int(self.allowed_values(observation, mask).argmax())

    def learn(self, observation, action, target):
        state = self.state(observation)
        if state not in self.values:
            self.values[state], self.visits[state] = np.zeros((2, self.actions))
        self.visits[state][action] += 1
        step_size = max(self.visits[state][action] ** -0.5, LEAST_STEP_SIZE)
        self.values[state][action] += step_size * (target - self.values[state][action])


def train(env, episodes, seed):
    table, rng = QTable(env), np.random.default_rng(seed)
    for episode in range(episodes):
        exploring = LAST_EXPLORING ** (episode / episodes)
        observation, info = env.reset(seed=None if episode else seed)
        steps, over = [], False
        while not over:
            if rng.random() < exploring:
                allowed = np.flatnonzero(info["action_mask"])
                action = int(allowed[rng.integers(len(allowed))])
            else:
                action = table.act(observation, info["action_mask"])
            after, reward, over, _, info = env.step(action)
            steps.append((observation, action, reward, after, info["action_mask"], over))
            observation = after
        # Backward, so that a bundle's value reaches the first bid in one episode.
        for before, action, reward, after, mask, last in reversed(steps):
            to_come = 0.0 if last else table.allowed_values(after, mask).max()
            table.learn(before, action, reward + to_come)
    return table


def score(scenario, bidder, episodes, seed):
    """Each player's expected surplus in the seat, worked out exactly."""
    env = sa.gym_env(scenario, bidder, rivals="frozen", warm_up=WARM_UP, max_bid=12)
    table = train(env, episodes, seed)
    players = {"Q-learner": table.act, "bends:16": "bends:16", "exact": "exact"}
    rows = {
        name: env.exploitability(player, deterministic=True).iloc[0]
        for name, player in players.items()
    }
    assert all(row["exact"] for row in rows.values())
    surpluses = {name: row["surplus"] for name, row in rows.items()}
    return {"best response": rows["Q-learner"]["best_surplus"]} | surpluses


def main(seeds=10, episodes=20_000, scenario="paper"):
    """Each seed draws another `paper` market, in which the first bidder's seat is taken."""
    rows = []
    for seed in range(1, seeds + 1):
        market = sa.load(scenario).vary(seed=seed, learner="by_holdings")
        rows.append(score(market, None, episodes, seed))
        print(seed, *(f"{name}={value:.2f}" for name, value in rows[-1].items()), flush=True)
    table = pd.DataFrame(rows)
    print(table.agg(["mean", "sem", "min", "max"]).round(2).to_string())
    return table


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--episodes", type=int, default=20_000)
    parser.add_argument("--scenario", default="paper")
    main(**vars(parser.parse_args()))
