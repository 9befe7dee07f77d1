"""For each line "MARKET LEARNER", prints a round's CPU seconds and a digest of the tables.

It runs on the latest release too. A round includes logging all its tables in memory. The first
round, which finds the optimum of fixed values, is left out, and so is exploitability.
"""

import hashlib
import sys
import time

import scenarios
import sim

TABLES = ("rounds", "sales", "bids", "outcomes", "beliefs")


def markets(name, learner):
    keys = {"learner": learner, "exploitability_samples": 0}
    if name == "paper":
        return [scenarios.load(name).vary(seed=seed, **keys) for seed in range(1, 6)]
    bidder = {
        "endowment": 1,
        "prior": {"mean": 0.275, "sd": 0.05},
        "redraw": {"distribution": "uniform", "low": 0, "high": 1},
        "bundles": [{"resources": [lot], "value": 1} for lot in "ab"],
    }
    parts = {
        "resources": [{"name": lot} for lot in "ab"],
        "bidders": [bidder | {"name": f"b{seat}"} for seat in range(3)],
    }
    return [scenarios.Scenario(rounds=1000, tick=0.01, disclosure="all", **parts).vary(**keys)]


if __name__ == "__main__":
    for line in sys.stdin:
        seconds, rounds, digest = 0.0, 0, hashlib.sha256()
        for scenario in markets(*line.split()):
            clock = []
            run = sim.run(scenario, progress=lambda *_, c=clock: c or c.append(time.process_time()))
            seconds, rounds = seconds + time.process_time() - clock[0], rounds + run.played - 1
            tables = [run.table(name) for name in TABLES]
            digest.update("".join(table.to_csv() for table in tables).encode())
        print(seconds / rounds, digest.hexdigest(), flush=True)
