"""The figures on `seqauction fit` in docs/results.md.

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
    """Each year from those before it. The coverage is counted here, from `quantile`."""
    if not SALES.is_dir():
        print("skipped: ../shared/sales is absent")
        return
    for year in (2020, 2021, 2022):
        past = [SALES / f"yearlings-{each}.csv" for each in range(2019, year)]
        test = SALES / f"yearlings-{year}.csv"
        model = sa.fit_prices(past, ["session", "sire", "sex"], test=test)
        lots = pd.read_csv(test)
        sold = lots[lots["Purchaser"].str.startswith("Buyer")]
        low, high = model.quantile(sold, [0.1, 0.9]).T
        coverage = sold["Price"].astype(float).between(low, high).mean()
        check = model.check
        assert coverage == check.overall.coverage
        figures = [
            f"{len(sold):,}",
            f"{coverage:.1%}",
            f"{check.below:.0%}, {check.above:.0%}",
            f"{check.by_rarity['new'].coverage:.1%}",
            f"{check.error_sd:.2f}",
            f"{np.expm1(check.median_error):+.0%}",
            f"{len(sold) / check.lots:.0%} ({check.expected_sold / check.lots:.0%})",
        ]
        print(f"| {year} | {' | '.join(figures)} |")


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
    """CPU seconds for `fit_prices`, with its check, and for the whole command."""
    lots = published_lots()
    with tempfile.TemporaryDirectory() as folder:
        text, workbook = Path(folder, "lots.csv"), Path(folder, "lots.xlsx")
        lots.to_csv(text, index=False)
        lots.to_excel(workbook, index=False)
        sa.fit_prices("invented-2025")  # so that imports are not counted
        print(f"| DataFrame | {_function_seconds(lots):.1f} s | |")
        for path in (text, workbook):
            whole = _command_seconds(path, Path(folder, f"{path.name}.json"))
            print(f"| {path.suffix} | {_function_seconds(path):.1f} s | {whole:.1f} s |")


def published_lots() -> pd.DataFrame:
    """20,000 lots at four sales, in 15 columns, with dates, estimates and unsold lots."""
    past, _ = simulated_sales(0, sales=4, lots=5000, makers=3000)
    rng = np.random.default_rng(0)
    lots = pd.concat([sale.assign(sale=year) for year, sale in enumerate(past, 2021)])
    lots = lots.reset_index(drop=True)
    count = len(lots)
    estimate = lots["price"] * rng.lognormal(0, 0.4, count)
    fate = rng.choice(["sold", "Passed", "Out"], count, p=[0.75, 0.15, 0.1])
    return lots.assign(
        size=lots["size"].round(1),
        price=lots["price"].round().astype(object).where(fate == "sold", fate),
        low=(0.8 * estimate).round(),
        high=(1.25 * estimate).round(),
        date=pd.to_datetime(lots["sale"].astype(str)) + pd.to_timedelta(lots["lot"] // 400, "D"),
        made=pd.Timestamp("2000-01-01") + pd.to_timedelta(rng.integers(0, 7000, count), "D"),
        title=[f"A title of some length for lot {number}" for number in range(count)],
        seller=[f"seller {number}" for number in rng.integers(0, 300, count)],
        buyer=np.where(fate == "sold", [f"buyer {n}" for n in rng.integers(0, 900, count)], ""),
        room=rng.integers(1, 40, count),
        colour=rng.choice(["bay", "chestnut", "grey"], count),
    )


def _function_seconds(results: pd.DataFrame | Path) -> float:
    start = time.process_time()
    model = sa.fit_prices(results, ["maker", "kind", "size"])
    seconds = time.process_time() - start
    assert sum(sale.sold + sale.unsold + sale.withdrawn for sale in model.fit.sales) == 20_000
    return seconds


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
