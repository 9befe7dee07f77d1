"""Two Q-learners with the same value bid for one lot, under a first price and under a second.

Banchio and Skrzypacz (arXiv 2202.05947) found that such learners come to bid far below their
value under a first price, and do not under a second.

python -m docs.examples.collusion [--seeds 8] [--rounds 1000000]
"""

import argparse
import math

import numpy as np
import pandas as pd

import seqauction as sa

TICK = 0.05
BIDS = [round(ticks * TICK, 2) for ticks in range(1, 20)]  # from 0.05 to 0.95
STEP_SIZE, DISCOUNT = 0.05, 0.99
EXPLORING, COOLING = 0.025, 0.0002  # round t's bid is random with chance 0.025 exp(−0.0002 t)
AT_REST = 20_000  # rounds in which neither learner's best bid has changed
FINAL_ROUNDS = 1_000


class QLearner:
    """Knows no state, and sees only its own reward. It starts out hoping for the most."""

    def __init__(self, actions, rng):
        self.actions, self.rng = actions, rng
        self.values = (1 / (1 - DISCOUNT) + rng.random(len(actions))).tolist()

    def best(self):
        return self.values.index(max(self.values))

    def act(self, observation):
        return self.actions[self.best()]

    def choose(self, exploring):
        if self.rng.random() < exploring:
            return int(self.rng.integers(len(self.actions)))
        return self.best()

    def learn(self, choice, reward):
        target = reward + DISCOUNT * max(self.values)
        self.values[choice] += STEP_SIZE * (target - self.values[choice])


def market(auction):
    bidders = sa.BidderSpec(name="bidder", count=2, endowment=1, additive={"lot": 1})
    lot = sa.Resource(name="lot")
    return sa.Scenario(auction=auction, tick=TICK, resources=[lot], bidders=[bidders])


def play(auction, seed, rounds):
    """Until the learners converge, or for so many rounds."""
    env = sa.parallel_env(market(auction))
    actions = [env.action_for(bid) for bid in BIDS]
    rngs = np.random.default_rng(seed).spawn(2)
    learners = {
        name: QLearner(actions, rng) for name, rng in zip(env.possible_agents, rngs, strict=True)
    }
    prices, best, unchanged = [], None, 0
    while len(prices) < rounds and unchanged < AT_REST:
        env.reset(seed=None if prices else seed)
        exploring = EXPLORING * math.exp(-COOLING * len(prices))
        choices = {name: learner.choose(exploring) for name, learner in learners.items()}
        _, rewards, _, _, infos = env.step({name: actions[c] for name, c in choices.items()})
        for name, learner in learners.items():
            learner.learn(choices[name], rewards[name])
        prices.append(infos["bidder 1"]["auctions"]["lot"].price)
        before, best = best, [learner.best() for learner in learners.values()]
        unchanged = unchanged + 1 if best == before else 0

    policies = {name: learner.act for name, learner in learners.items()}
    return {
        "auction": auction,
        "seed": seed,
        "rounds": len(prices),
        "at_rest": unchanged >= AT_REST,
        "bids": [BIDS[choice] for choice in best],
        "price": round(np.mean(prices[-FINAL_ROUNDS:]), 6),
        "exploitability": round(env.exploitability(policies)["gain"].mean(), 6),
    }


def main(seeds=8, rounds=1_000_000):
    rows = []
    for seed in range(1, seeds + 1):
        for auction in "first-price", "second-price":
            rows.append(play(auction, seed, rounds))
            print(*(f"{key}={value}" for key, value in rows[-1].items()), flush=True)
    table = pd.DataFrame(rows)
    figures = table.groupby("auction")[["price", "exploitability", "rounds"]]
    print(figures.agg(["mean", "min", "max"]).round(3).to_string())
    return table


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--rounds", type=int, default=1_000_000, help="at most")
    main(**vars(parser.parse_args()))
