"""Whether exploitability under `by_history` goes on falling, for docs/results.md.

python -m benchmarks.history_floor SEED    # three million rounds of one `paper` market
"""

import sys

import pandas as pd

import seqauction as sa
from benchmarks.history import NAMED

MILESTONES = 100_000, 300_000, 1_000_000, 2_000_000, 3_000_000
SAMPLES = 40  # of exploitability, in the last sixth of the rounds up to a milestone


def opened(seed):
    keys = {"seed": seed, "rounds": 10**7, "exploitability_samples": 0}
    return sa.Market(
        sa.load("paper").vary(**keys, **NAMED), bids_every=0, beliefs_every=0, threads=1
    )


def play_until(market, last):
    """Unlogged, which saves a third of the time and changes no bid."""
    while market.round < last:
        next(market.play_round(market.open_round(), pauses=False, logged=False), None)


def gains_until(market, first, last):
    """A row for each of `SAMPLES` rounds, with a column for each bidder."""
    rows = []
    for sample in range(1, SAMPLES + 1):
        play_until(market, first + (last - first) * sample // SAMPLES)
        rows.append(market.exploitability().set_index("bidder")["gain"])
    return pd.DataFrame(rows)


def report(label, market, gains):
    nodes = max(len(bidder.beliefs.tree) for bidder in market.bidders)
    by_round = gains.mean(axis=1)
    figures = f"mean {by_round.mean():.2f}, median {by_round.median():.2f}"
    print(
        f"{label}: {figures}, by bidder {gains.mean().round(2).tolist()}, {nodes} nodes", flush=True
    )


def main(seed, at_milestone=lambda market: None):
    market = opened(seed)
    for last in MILESTONES:
        report(f"{last:,} rounds", market, gains_until(market, last - last // 6, last))
        at_milestone(market)


if __name__ == "__main__":
    main(int(sys.argv[1]))
