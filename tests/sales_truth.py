"""Simulated sales, whose true effects are known, and the folder of real ones."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

SALES = Path(__file__).parents[2] / "shared" / "sales"

needs_sales = pytest.mark.skipif(not SALES.is_dir(), reason="../shared/sales is absent")


def simulated_sales(seed, *, sales=3, lots=400, makers=150, maker_sd=0.6, fashion=0.0, drift=0.1):
    """So many past sales and then the next. Makers are of very unequal sizes; some are new.

    `fashion` is the sd of a maker's luck at one sale, and `drift` that of a step in the level.
    """
    rng = np.random.default_rng(seed)
    maker_effects = rng.normal(0, maker_sd, makers)
    kind_effects = rng.normal(0, 0.4, 4)
    sizes = 1 / np.arange(1, makers + 1)
    tables = []
    for level in 7 + np.cumsum(rng.normal(0, drift, sales + 1)):
        maker = rng.choice(makers, lots, p=sizes / sizes.sum())
        kind = rng.integers(0, 4, lots)
        size = rng.uniform(10, 50, lots)
        usual = level + maker_effects[maker] + kind_effects[kind] + 0.5 * np.log(size)
        luck = rng.normal(0, fashion, makers)[maker] + 0.3 * (rng.gumbel(0, 1, lots) - 0.37)
        columns = {
            "lot": np.arange(1, lots + 1),
            "maker": [f"maker {each}" for each in maker],
            "kind": np.array(list("abcd"))[kind],
            "size": size,
            "price": np.exp(usual + luck),
        }
        tables.append(pd.DataFrame(columns))
    return tables[:-1], tables[-1]


def coverage_by_rarity(model, past, coming):
    """For each lot of the next sale: whether its 80% interval held, and its maker's past lots."""
    low, high = model.quantile(coming, [0.1, 0.9]).T
    seen = coming["maker"].map(pd.concat(past)["maker"].value_counts()).fillna(0)
    rarity = pd.cut(seen, [-1, 0, 3, np.inf], labels=["new", "rare", "common"])
    held = (low <= coming["price"]) & (coming["price"] <= high)
    return pd.DataFrame({"rarity": rarity, "held": held, "width": np.log(high / low)})
