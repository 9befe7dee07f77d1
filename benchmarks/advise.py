"""The figures on `seqauction advise` in docs/results.md.

python -m benchmarks.advise [yearlings] [catalogue] [draft] [speed]
"""

import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import seqauction as sa
from sim.buying.advice.replay import HINDSIGHT, PLAN, play, surplus_of
from sim.buying.advice.rules_of_thumb import RULES, limit_by, value
from sim.buying.reading.results import read_results
from sim.theory.intervals import interval
from tests.sales_truth import SALES

BY = ["session", "sire", "sex"]
ROSTER = {"QB": 2, "RB": 5, "WR": 5, "TE": 2, "DEF": 1}
SHADES = (0.25, 0.3, 0.35, 0.4, 0.45, 0.55, 0.6, 0.65, 0.7, 0.8)
FIRST_SEED = 10_000


def yearlings() -> None:
    """Shortlists of lots that were sold."""
    _replays(count=300, sold_only=True)


def catalogue() -> None:
    """Shortlists as a buyer would have them, with the lots that went on not to be sold."""
    _replays(count=300, sold_only=False)


def _replays(count: int, sold_only: bool) -> None:
    model = sa.fit_prices([SALES / f"yearlings-{year}.csv" for year in (2019, 2020, 2021)], BY)
    sale = read_results(SALES / "yearlings-2022.csv", BY)
    sale = sale[sale["session"].astype(int).between(3, 8)]
    if sold_only:
        sale = sale.dropna(subset="price")
    real, dearer, forecasts = [], [], []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        rng = np.random.default_rng(seed)
        chosen = sale.iloc[np.sort(rng.choice(len(sale), 40, replace=False))]
        lots = chosen[["lot", *BY]]
        lots = lots.assign(value=model.quantile(lots, 0.5) * rng.uniform(1, 2, 40))
        plan = sa.advise(lots, model, budget=300_000, at_most=4)
        results = chosen[["lot", "outcome", "price"]]
        real.append(_surpluses(plan, results))
        if sold_only:
            dearer.append(_surpluses(plan, results.assign(price=results["price"] * 1.1)))
        forecasts.append(plan.expected_surplus)
    print(f"\nThe plans expected {np.mean(forecasts) / 1000:.0f} thousand.")
    _print_table(pd.DataFrame(real) / 1000)
    if dearer:
        print("\nWith every price 10% higher:")
        _print_table(pd.DataFrame(dearer) / 1000)


def _surpluses(plan, results: pd.DataFrame) -> dict[str, float]:
    """Of the replay's ways of bidding, and of bidding up to each of several shares of the value."""
    found = sa.replay(plan, results).summary.set_index("bidding")["surplus"].to_dict()
    buyer, prices = plan.buyer, results.set_index("lot")["price"].dropna().to_dict()
    for share in SHADES:
        bidding = partial(limit_by, partial(_shaded, share), buyer)
        found[f"up to {share:.0%} of each value"] = surplus_of(
            buyer, play(buyer, prices, bidding).won
        )
    return found


def _shaded(share: float, buyer, so_far) -> float:
    return share * value(buyer, so_far)


def _print_table(surpluses: pd.DataFrame) -> None:
    """The share is a ratio of means, with its interval by the delta method."""
    best = surpluses[HINDSIGHT]
    best_shade = surpluses.drop(columns=[HINDSIGHT, PLAN, *RULES]).mean().idxmax()
    print("| bidding | surplus | % of hindsight | the plan's lead | plan ahead, behind |")
    for name in [HINDSIGHT, PLAN, *RULES, best_shade]:
        own, lead = surpluses[name], surpluses[PLAN] - surpluses[name]
        share = own.mean() / best.mean()
        shares = 100 * (share + (own - share * best) / best.mean())
        cells = [name, _mean(own, 0), _mean(shares, 1), _mean(lead, 0)]
        print(f"| {' | '.join(cells)} | {(lead > 1e-9).mean():.0%}, {(lead < -1e-9).mean():.0%} |")


def _mean(sample: pd.Series, decimals: int) -> str:
    found = interval(sample)
    return f"{found.mean:.{decimals}f} ± {found.high - found.mean:.{decimals}f}"


def _draft(seed: int):
    """The one draft is all that there is to fit, so the model has seen these prices."""
    path = SALES / "draft.csv"
    model = sa.fit_prices(path, ["position", "order"])
    lots = pd.read_csv(path).drop(columns=["team", "price"]).rename(columns={"player": "lot"})
    factors = np.random.default_rng(seed).uniform(1, 2, len(lots))
    return lots.assign(value=np.ceil(model.quantile(lots, 0.5) * factors)), model


def draft() -> None:
    results = read_results(SALES / "draft.csv")[["lot", "outcome", "price"]]
    rows, forecasts = [], []
    for seed in range(FIRST_SEED, FIRST_SEED + 10):
        lots, model = _draft(seed)
        plan = sa.advise(lots[lots["position"] != "K"], model, budget=250, at_most=ROSTER)
        rows.append(_surpluses(plan, results[results["lot"].isin(plan.buyer.lots)]))
        forecasts.append(plan.expected_surplus)
    print(f"\nThe plans expected {np.mean(forecasts):.0f}.")
    _print_table(pd.DataFrame(rows))


def speed() -> None:
    """Kickers count as defences, so that all 150 lots are in five groups."""
    lots, model = _draft(0)
    lots["group"] = lots["position"].replace("K", "DEF")
    settings = {"budget": 250, "at_most": ROSTER, "group": "group"}
    repr(sa.advise(lots[:30], model, budget=250).lots)  # compiles
    start = time.process_time()
    plan = sa.advise(lots, model, **settings)
    size = f"{len(plan.problem.graph):,} states and {plan.problem.levels} levels"
    print(f"advise, for {size}: {time.process_time() - start:.1f} s of CPU")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lots.to_csv(folder / "lots.csv", index=False)
        model.save(folder / "model.json")
        quotas = ",".join(f"{group}={count}" for group, count in ROSTER.items())
        words = ["advise", folder / "lots.csv", "--prices", folder / "model.json"]
        words += ["--budget", "250", "--at-most", quotas, "--group", "group"]
        words += ["--out", folder / "sheet.html"]
        subprocess.run([sys.executable, "-m", "sim", *words], check=True, capture_output=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = used.ru_utime + used.ru_stime
    print(f"the whole command: {seconds:.1f} s of CPU, {used.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (yearlings, catalogue, draft, speed)}
    if not SALES.is_dir():
        sys.exit("skipped: ../shared/sales is absent")
    for part in sys.argv[1:] or parts:
        parts[part]()
