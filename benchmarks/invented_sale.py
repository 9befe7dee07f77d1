"""Makes the bundled sale of rams, in which every name and price is invented.

python -m benchmarks.invented_sale
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parents[1] / "sim" / "buying" / "bundled"
TITLE = "Invented data: no such sale took place"
BREEDS = {"Fell": 0.0, "Marsh": -0.3, "Downland": 0.35}  # effects on the log price
LEVELS = {"2023": 0.0, "2024": 0.08, "2025": 0.03, "results": 0.09}
FLOCKS = [
    start + end
    for start in ("Ash", "Birk", "Crow", "Elder", "Hazel", "Thorn")
    for end in ("beck", "garth", "holme", "rigg")
]
LOTS = 240
SHORTLISTED = 14


def tables() -> dict[str, str]:
    """The text of each file, by name."""
    rng = np.random.default_rng(1)
    flocks = pd.Series(rng.normal(0, 0.35, len(FLOCKS)), index=FLOCKS)
    sales = {name: _sale(rng, flocks, level) for name, level in LEVELS.items()}
    sales["shortlist"] = _shortlist(rng, sales["results"])
    texts = {}
    for name, table in sales.items():
        rows = table.drop(columns="usual").to_csv(index=False, lineterminator="\n")
        texts[f"invented-{name}.csv"] = f"{TITLE}\n{rows}"
    return texts


def _sale(rng: np.random.Generator, flocks: "pd.Series[float]", level: float) -> pd.DataFrame:
    sizes = 1 / np.arange(2, len(FLOCKS) + 2)  # a few large flocks, and many small ones
    flock = rng.choice(FLOCKS, LOTS, p=sizes / sizes.sum())
    breed = rng.choice(list(BREEDS), LOTS, p=[0.45, 0.3, 0.25])
    weight = rng.normal(95, 9, LOTS).round().astype(int)
    looks = rng.normal(0, 0.3, LOTS)  # which only the estimate shows
    known = flocks[flock].to_numpy() + [BREEDS[name] for name in breed] + 0.015 * (weight - 95)
    usual = 900 * np.exp(level + known + looks)
    guide = 850 * np.exp(0.6 * known + looks + rng.normal(0, 0.1, LOTS))
    price = usual * np.exp(0.25 * (rng.gumbel(0, 1, LOTS) - 0.37))
    fate = rng.choice(["sold", "Passed", "Withdrawn"], LOTS, p=[0.84, 0.11, 0.05])
    ranges = zip(_rounded(0.8 * guide, 50), _rounded(1.25 * guide, 50), strict=True)
    return pd.DataFrame(
        {
            "lot": np.arange(1, LOTS + 1),
            "breed": breed,
            "flock": flock,
            "weight": weight,
            "estimate": [f"{low}-{high}" for low, high in ranges],
            "price": np.where(fate == "sold", _rounded(price, 10).astype(str), fate),
            "usual": usual,
        }
    )


def _shortlist(rng: np.random.Generator, sale: pd.DataFrame) -> pd.DataFrame:
    lots = sale.iloc[np.sort(rng.choice(LOTS, SHORTLISTED, replace=False))].drop(columns="price")
    lots.insert(1, "value", _rounded(lots["usual"].to_numpy() * rng.uniform(1, 2, len(lots)), 50))
    return lots


def _rounded(amounts: np.ndarray, step: int) -> np.ndarray:
    return np.maximum(np.round(amounts / step), 1).astype(int) * step


if __name__ == "__main__":
    for file_name, text in tables().items():
        (FOLDER / file_name).write_text(text, encoding="utf-8", newline="\n")
