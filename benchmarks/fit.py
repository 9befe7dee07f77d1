"""The figures on `seqauction fit` in docs/results.md and docs/performance.md.

python -m benchmarks.fit [real] [simulated] [speed]
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import seqauction as sa
from tests.sales_truth import SALES, coverage_by_rarity, simulated_sales

TRUTHS = {
    "3 sales of 400 lots": (60, {}),
    "makers do not matter": (30, {"maker_sd": 0}),
    "1,000 makers who matter greatly": (30, {"makers": 1000, "maker_sd": 1.5}),
    "makers rise and fall between sales": (40, {"fashion": 0.3}),
    "the level drifts by 30% a sale": (60, {"lots": 100, "drift": 0.3}),
    "1 sale of 25 lots": (100, {"sales": 1, "lots": 25, "makers": 30}),
}


def real() -> None:
    if not SALES.is_dir():
        print("skipped: ../shared/sales is absent")
        return
    for year in (2020, 2021, 2022):
        past = [SALES / f"yearlings-{each}.csv" for each in range(2019, year)]
        test = SALES / f"yearlings-{year}.csv"
        check = sa.fit_prices(past, ["session", "sire", "sex"], test=test).check
        print(year, check.model_dump(), "\n")


def simulated() -> None:
    """The ± is a 95% interval across simulations, since lots of one sale share its drift."""
    for name, (count, settings) in TRUTHS.items():
        tables = []
        for seed in range(1000, 1000 + count):
            past, coming = simulated_sales(seed, **settings)
            model = sa.fit_prices(past, ["maker", "kind", "size"], test=coming)
            tables.append(coverage_by_rarity(model, past, coming))
        overall = [table["held"].mean() for table in tables]
        margin = 1.96 * np.std(overall, ddof=1) / np.sqrt(count)
        by_rarity = pd.concat(tables).groupby("rarity", observed=True)["held"].mean()
        shares = " | ".join(f"{by_rarity[rarity]:.0%}" for rarity in ("common", "rare", "new"))
        print(f"| {name} | {count} | {np.mean(overall):.0%} ± {100 * margin:.0f} | {shares} |")


def speed() -> None:
    """20,000 lots at four sales, with estimates and unsold lots. The check is included."""
    past, _ = simulated_sales(0, sales=4, lots=5000, makers=3000)
    rng = np.random.default_rng(0)
    for year, sale in enumerate(past, 2021):
        sale["sale"] = year
        sale["estimate"] = (sale["price"] * rng.lognormal(0, 0.4, len(sale))).round()
        fate = rng.choice(["sold", "Passed", "Out"], len(sale), p=[0.75, 0.15, 0.1])
        sale["price"] = sale["price"].round().astype(object).where(fate == "sold", fate)
    with tempfile.TemporaryDirectory() as folder:
        pd.concat(past).to_csv(Path(folder, "lots.csv"), index=False)
        pd.concat(past).to_excel(Path(folder, "lots.xlsx"), index=False)
        sa.fit_prices("invented-2025")  # so that imports are not counted
        for name in ("lots.csv", "lots.xlsx"):
            start = time.process_time()
            sa.fit_prices(Path(folder, name), ["maker", "kind", "size"])
            inside = time.process_time() - start
            whole = _command_seconds(Path(folder, name), Path(folder, f"{name}.json"))
            print(f"| {name} | {inside:.1f} s | {whole:.1f} s |")


def _command_seconds(results: Path, out: Path) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    words = ["fit", results, "--by", "maker,kind,size", "--out", out]
    subprocess.run([sys.executable, "-m", "sim", *words], check=True, capture_output=True)
    return spent() - before


if __name__ == "__main__":
    parts = {"real": real, "simulated": simulated, "speed": speed}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
