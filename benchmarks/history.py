"""The figures for `by_history` in docs/results.md.

python -m benchmarks.history play FOLDER [CASE ...]    # it goes on where it was stopped
python -m benchmarks.history report FOLDER [CASE ...]  # of the runs that are finished
python -m benchmarks history                           # what a round costs
"""

import statistics
import sys
import time
from pathlib import Path

import pandas as pd

import seqauction as sa
from benchmarks.studies import spread
from benchmarks.timing import costs

SEEDS = range(1, 13)
CASES = {  # scenario, bidders, rounds
    "three": ("paper", 3, 100_000),
    "two": ("paper", 2, 30_000),
    "tight": ("tight", 5, 30_000),
    "leaving": ("paper", 3, 24_000),
    "five": ("paper", 5, 300_000),
}
NAMED = {"learner": "by_history", "disclosure": "named"}


def market(case, seed):
    name, bidders, rounds = CASES[case]
    keys = {"rounds": rounds, "final_rounds": rounds // 6, "exploitability_samples": 24}
    scenario = sa.load(name).vary(seed=seed, bidders=bidders, **keys, **NAMED)
    return _with_a_leaver(scenario) if case == "leaving" else scenario


def _with_a_leaver(scenario):
    """A bidder who wins in the optimum leaves half-way."""
    spec = scenario.resolve()
    gone, leaves = next(iter(sa.optimum(spec).allocation)), {"leaves": spec.rounds // 2 + 1}
    bidders = [own.model_copy(update=leaves) if own.name == gone else own for own in spec.bidders]
    return sa.Scenario(**dict(spec) | {"bidders": bidders})


def play(folder, case):
    for seed in SEEDS:
        out = folder / f"{case}-{seed}"
        if _finished(out) is None:
            sa.run(market(case, seed), out, resume=True, bids_every=0, beliefs_every=0, threads=1)


def _finished(out):
    run = sa.open_run(out) if out.exists() else None
    return run if run is not None and run.played == run.scenario.rounds else None


def report(folder, case):
    """Prints means across the markets, and draws them into the folder."""
    runs = [run for seed in SEEDS if (run := _finished(folder / f"{case}-{seed}")) is not None]
    print(f"\n{case}: {len(runs)} of {len(SEEDS)} markets")
    if len(runs) < 2:
        return
    table = pd.DataFrame([_figures(run, case) for run in runs], dtype=float)
    for name, column in table.items():
        print(f"{name:40} {spread(column):18} from {column.min():.3f} to {column.max():.3f}")
    sa.plots.learning_curves(runs).savefig(folder / f"{case}.png", dpi=130)


def _figures(run, case):
    summary, half = run.summary, run.played // 2
    names = ["exploitability", "exploitability_exact", "trial_cost", "final_efficiency", "revenue"]
    names += ["equilibrium_efficiency", "equilibrium_revenue", "equilibrium_over_budget"]
    figures = {name: getattr(summary, name) for name in names}
    figures["efficiency less the equilibrium's"] = (
        summary.final_efficiency - summary.equilibrium_efficiency
    )
    figures["revenue less the equilibrium's"] = summary.revenue - summary.equilibrium_revenue
    figures["the same, without its sign"] = abs(summary.revenue - summary.equilibrium_revenue)

    usual = run.scenario.vary(learner="by_holdings", rounds=300, final_rounds=50)
    if case == "leaving":
        for label, first, last in ("before", half - 999, half), ("after", half + 1, half + 10):
            rounds = run.table("rounds", first, last)
            figures[f"efficiency {label} it leaves"] = rounds["efficiency"].mean()
            figures[f"revenue {label} it leaves"] = rounds["revenue"].mean()
    else:
        other = sa.run(usual.vary(exploitability_samples=12), bids_every=0, beliefs_every=0).summary
        for name in "exploitability", "final_efficiency", "revenue":
            figures[f"by_holdings: {name}"] = getattr(other, name)
    return figures


def against_by_holdings():
    """As trials in every round grow the tree nearly to its cap.

    Under `price`, `by_holdings` keeps learning. Under `all` it comes to rest, and stops planning.
    """
    paper = sa.load("paper").vary(rounds=10**6, exploitability_samples=0)
    ours = sa.Market(paper.vary(**NAMED))
    others = {
        f"`by_holdings`, `{shown}`": sa.Market(paper.vary(learner="by_holdings", disclosure=shown))
        for shown in ("price", "all")
    }
    for other in others.values():
        _seconds_a_round(other, rounds=1_000)
    for nodes in 2_000, 20_000, 90_000:
        _set_learner(ours, sa.ByHistoryLearner(trials=1))
        while len(ours.bidders[0].beliefs.tree) < nodes:
            _seconds_a_round(ours)
        _set_learner(ours, sa.ByHistoryLearner(early_trials=0))
        turns = []
        for _ in range(nodes // 800 + 10):  # long enough for the whole tree to be planned again
            theirs = [_seconds_a_round(other) for other in others.values()]
            turns.append([_seconds_a_round(ours, rounds=200), *theirs])
        mine, *theirs = (statistics.mean(side) for side in zip(*turns, strict=True))
        for label, seconds in zip(others, theirs, strict=True):
            yield costs(f"a `by_history` round, {nodes:,} nodes", mine, label, seconds)


def _set_learner(market, learner):
    for bidder in market.bidders:
        bidder.learner = learner


def _seconds_a_round(market, rounds=50):
    start = time.process_time()
    for _ in range(rounds):
        market.step()
    market.take_tables()
    return (time.process_time() - start) / rounds


if __name__ == "__main__":
    action, where, *cases = sys.argv[1:]
    for each in cases or CASES:
        {"play": play, "report": report}[action](Path(where), each)
