"""What `arrange` gains, how long it takes, and how often its interval holds the truth.

python -m benchmarks.arrange revenue|efficiency [FLAG...]    ten paper markets, as whole commands
python -m benchmarks.arrange coverage                        against a closed form
"""

import json
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np

import seqauction
from sim.studies.arrangement.study import judgement
from sim.theory.intervals import interval

MARKETS = range(1, 11)  # the search was tuned on seeds from 901


def paper_markets(objective, *flags):
    """The gain is that of the best found, advised or not, so that no selection flatters it."""
    print("| seed | present | gain | 95% interval | advised | seconds | CPU seconds |")
    present, gains = [], []
    for seed in MARKETS:
        found, seconds, cpu = _command("paper", "--seed", str(seed), "--for", objective, *flags)
        rows = [row for row in found["summary"] if row["measure"].endswith(objective)]
        present.append(rows[0]["mean"])
        gains.append(rows[-1]["difference"])
        ends = f"{rows[-1]['difference_low'] or 0:.3f} to {rows[-1]['difference_high'] or 0:.3f}"
        cells = f"{present[-1]:.3f} | {gains[-1]:.3f} | {ends} | {found['better']}"
        print(f"| {seed} | {cells} | {seconds:.0f} | {cpu:.0f} |", flush=True)
    print(f"present {np.mean(present):.3f}; gain {interval(gains)}")
    print(f"as a share of the present {interval(np.divide(gains, present))}")


def _command(*words):
    start, cpu = time.perf_counter(), _cpu_of_children()
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "sim", "arrange", *words, "--out", folder, "--json"]
        printed = subprocess.run(command, capture_output=True, check=True).stdout
    return json.loads(printed), time.perf_counter() - start, _cpu_of_children() - cpu


def _cpu_of_children():
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def coverage(studies=200):
    """Two truthful bidders, uniform values, a second price: a reserve r gains r² − 4r³/3."""
    bidders = seqauction.BidderSpec(
        name="bidder",
        count=2,
        endowment=1,
        solver=lambda turn: turn.problem.bundles[0].value,
        redraw="uniform:low=0:high=1",
        additive={"lot": 1},
    )
    keys = {"rounds": 10, "final_rounds": 10, "tick": 0.001, "exploitability_samples": 0}
    market = seqauction.Scenario(
        resources=[{"name": "lot"}], bidders=[bidders], auction="second-price", **keys
    )
    held, errors = [], []
    for seed in range(studies):
        found = seqauction.arrange(market.vary(seed=seed), over="reserves", runs=100, workers=1)
        judged, reserve = judgement(found), found.lots["reserve"].iloc[0]
        if judged is not None:
            truth = reserve**2 - 4 * reserve**3 / 3
            held.append(judged["difference_low"] <= truth <= judged["difference_high"])
            errors.append(judged["difference"] - truth)
    print(f"{sum(held)} of {len(held)} intervals held the true gain; bias {interval(errors)}")


if __name__ == "__main__":
    coverage() if sys.argv[1:] == ["coverage"] else paper_markets(*sys.argv[1:])
