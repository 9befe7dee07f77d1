"""Whole markets, in one process."""

import tempfile
from functools import partial
from pathlib import Path

import pyarrow.parquet as pq

import scenarios
import sim
from benchmarks.timing import costs, medians
from policies import Exact

PAPER = scenarios.load("paper")
SEEDS = range(1, 6)


def round_against_solves():
    """Rounds with all five tables written to Parquet, against whole solves on the same beliefs."""
    for learner in "settling", "gaussian":
        specs = [PAPER.vary(seed=seed, learner=learner).resolve() for seed in SEEDS]
        tasks = []
        for market in map(_set_up, specs):
            while market.running:
                tasks += [(bidder.problem, bidder.beliefs) for bidder in market.bidders]
                market.step()

        def solve(tasks=tasks, solver=Exact()):  # noqa: B008
            for problem, beliefs in tasks:
                solver.solve(problem, beliefs)

        turns = 7
        fresh = iter([[_set_up(spec) for spec in specs] for _ in range(turns + 1)])
        with tempfile.TemporaryDirectory() as folder:
            times = medians(partial(_play_and_write, fresh, Path(folder)), solve, turns=turns)
        rounds, solves = (time / (len(tasks) / 5) for time in times)
        yield costs(f"a `paper` round, `{learner}`", rounds, "its five solves", solves)


def _set_up(spec):
    market = sim.Market(spec)
    market.step()  # the first round also finds the optimum, which is no part of a round
    return market


def _play_and_write(fresh, folder):
    for market in next(fresh):
        market.run_model()
        for name, table in market.take_tables().items():
            pq.write_table(table, folder / name)


def growth():
    """Under the `gaussian` learner, with which every bidder plans again in every round."""

    def play(**settings):
        specs = [PAPER.vary(seed=seed, learner="gaussian", **settings) for seed in SEEDS]
        return lambda: [sim.run(spec, threads=1) for spec in specs]

    base, crowded, long = medians(play(), play(bidders=50), play(rounds=3000), turns=3)
    yield costs("5 markets of 50 bidders", crowded, "of 5 bidders", base)
    yield costs("5 markets of 3,000 rounds", long, "of 300 rounds", base)
