"""Whole markets, in one process."""

import scenarios
import sim
from benchmarks.timing import costs, medians

PAPER = scenarios.load("paper")
SEEDS = range(1, 6)


def growth():
    """Under the `gaussian` learner, with which every bidder plans again in every round."""

    def play(**settings):
        specs = [PAPER.vary(seed=seed, learner="gaussian", **settings) for seed in SEEDS]
        return lambda: [sim.run(spec, threads=1) for spec in specs]

    base, crowded, long = medians(play(), play(bidders=50), play(rounds=3000), turns=3)
    yield costs("5 markets of 50 bidders", crowded, "of 5 bidders", base)
    yield costs("5 markets of 3,000 rounds", long, "of 300 rounds", base)
