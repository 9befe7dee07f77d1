"""How often 95% intervals hold the truth: `python -m benchmarks.coverage runs studies`."""

import sys
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa

import scenarios
import sim
from sim.results.long_run import LongRun
from sim.results.measures import MEASURES
from sim.results.tables.record import Record
from sim.theory.intervals import NOT_NEGATIVE, SHARE, UNLIMITED, across_seeds, paired

ROUNDS = 6_000
LENGTHS = [(300, 50), (2_000, 50), (2_000, 1_000)]  # rounds, and final rounds
SEEDS = range(101, 109)  # the rule was tuned on seeds 1 to 8
LEARNERS = ["fixed", "histogram", "by_holdings", "gaussian", "announced", "mixture", "settling"]
MARKETS = {
    "transport": (
        scenarios.load("transport").vary(redraw="uniform:low=0.5:high=1.5"),
        LEARNERS,
    ),
    "private": (
        scenarios.load("private").vary(bidders=4, units=3, disclosure="price"),
        [*LEARNERS, "by_price"],
    ),
}


def _held(run, rounds, window):
    """Whether each interval after so many rounds holds the mean of the rest; NaN for none."""
    tables = {name: pa.concat_tables(run.record.pieces(name)) for name in ("rounds", "sales")}
    so_far = LongRun(Record(run.scenario.vary(final_rounds=window), {rounds: tables}, None))
    columns = ["efficiency", "revenue", "stranded"]
    intervals = {name: so_far.interval(name, UNLIMITED) for name in columns}
    intervals |= so_far.price_intervals()
    prices = run.table("sales", first=rounds + 1).pivot_table("price", "round", "resource")
    rest = run.table("rounds", first=rounds + 1).set_index("round")[columns].join(prices)
    for name, later in rest.items():
        found = intervals.get(name)
        if later.nunique() > 1:
            yield np.nan if found is None else float(found[0] <= later.mean() <= found[1])


def _share(held):
    given = pd.Series(held).dropna()
    return f"{given.mean():.0%} of {len(given)}" if len(given) else "none given"


def runs():
    warnings.filterwarnings("ignore", message=".*'settling' cannot follow")
    yield "market", "learner", "figures", *(f"{rounds:,}, last {w:,}" for rounds, w in LENGTHS)
    for name, (market, learners) in MARKETS.items():
        for learner in learners:
            held = {length: [] for length in LENGTHS}
            for seed in SEEDS:
                own = market.vary(
                    learner=learner, seed=seed, rounds=ROUNDS, exploitability_samples=0
                )
                run = sim.run(own, bids_every=0, beliefs_every=0, threads=1, progress=False)
                for length in LENGTHS:
                    held[length] += _held(run, *length)
            yield name, learner, str(len(held[LENGTHS[-1]])), *map(_share, held.values())


def _figures_of_many_markets(seeds=200):
    """What each kind of study takes its intervals of, and its limits, or None for a difference."""
    market = scenarios.load("tight").vary(
        rounds=30, learner="gaussian", exploitability_samples=0, **{"generator.resources": 6}
    )
    sizes = {"seeds": seeds, "workers": 1, "progress": False}
    played = sim.designs(market, ["first-price", "reversed"], **sizes).runs
    first, second = (
        played[played["design"] == name].set_index("seed") for name in ("first-price", "reversed")
    )
    limits = {measure.name: measure.limits for measure in MEASURES}
    for measure in "final_efficiency", "revenue", "stranded", "negative_surplus":
        yield f"`{measure}`", first[measure], limits[measure]
    for measure in "final_efficiency", "revenue":
        yield f"`designs`: change in `{measure}`", second[measure] - first[measure], None
    compared = sim.compare(market, ["uniform:6"], ticks=[0.5], seats=1, **sizes)
    yield "`compare`: `loss`", compared.problems.query("solver != 'exact'")["loss"], NOT_NEGATIVE
    switched = compared.markets.query("switch == 'seat' and measure == 'utility'")
    yield "`compare`: change in utility", switched["difference"], None
    early, kinds = [], []
    for seed in range(1, seeds + 1):
        mixed = market.vary(solver=["exact", "uniform:6"])
        swept = sim.sweep(mixed, [seed], workers=1, progress=False)
        early.append(swept.efficiency["mean"][9])
        kinds.append(swept.kinds["difference"][1])
    yield "`sweep`: the band of efficiency in round 10", early, SHARE
    yield "`sweep`: difference between kinds", kinds, None


def studies():
    """Studies are drawn from 200 markets, with replacement, so the truth is those markets' mean."""
    rng, counts = np.random.default_rng(1), (5, 10, 20, 100)
    yield "figure", *(f"{count} seeds" for count in counts)
    for name, figures, limits in _figures_of_many_markets():
        values, cells = np.asarray(figures), []
        for count in counts:
            samples = rng.choice(values, (2_000, count))
            found = [across_seeds(s, limits) if limits else paired(s, 1)[0] for s in samples]
            given = [each for each in found if not np.isnan(each.low)]
            cells.append(f"{np.mean([e.low <= values.mean() <= e.high for e in given]):.0%}")
        yield name, *cells


STUDIES = {"runs": runs, "studies": studies}

if __name__ == "__main__":
    if not sys.argv[1:] or not set(sys.argv[1:]) <= set(STUDIES):
        sys.exit(f"choose from: {' '.join(STUDIES)}")
    for name in sys.argv[1:]:
        for row in STUDIES[name]():
            print("| " + " | ".join(row) + " |", flush=True)
