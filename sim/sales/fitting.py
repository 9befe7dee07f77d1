"""Fitting a model of prices to the results of past sales."""

import os
from collections.abc import Sequence

import numpy as np
import pandas as pd

from policies import InputError
from scenarios.formats.tables.roles import NamedColumns, plain
from sim.sales.learning.beliefs import FEWEST_PRICES
from sim.sales.learning.predictor import Lots, Predictor
from sim.sales.model import Fit, PriceModel, SaleCounts
from sim.sales.reading.lot_table import Source
from sim.sales.reading.outcomes import SOLD, UNSOLD, WITHDRAWN
from sim.sales.reading.past_sales import PastSale, SalesReader
from sim.sales.reading.results import Explain


def fit_prices(
    results: Source | Sequence[Source],
    by: str | Sequence[str] = (),
    *,
    columns: NamedColumns | None = None,
    encoding: str | None = None,
    explain: Explain | None = None,
) -> PriceModel:
    """Learn from past sales what lots will fetch at the next one."""
    names = _names(by)
    reader = SalesReader(names, columns, encoding, explain)
    sources = [results] if isinstance(results, str | os.PathLike | pd.DataFrame) else results
    sales = [sale for source in sources for sale in reader.read(source)]
    counts = [_counts(sale) for sale in sales]
    return PriceModel(Fit(columns=names, sales=counts, predictor=_predictor(sales)))


def _names(by: str | Sequence[str]) -> list[str]:
    listed = by.split(",") if isinstance(by, str) else by
    names = {plain(str(name)): str(name).strip() for name in listed if plain(str(name))}
    return list(names.values())


def _predictor(sales: Sequence[PastSale]) -> Predictor:
    results = pd.concat([sale.results for sale in sales], ignore_index=True)
    labels = pd.concat([sale.labels for sale in sales], ignore_index=True)
    if results["price"].count() < FEWEST_PRICES:
        raise InputError(f"a model needs at least {FEWEST_PRICES} prices")
    return Predictor.fit(
        Lots(labels, results["estimate"].to_numpy(dtype=float)),
        prices=results["price"].to_numpy(dtype=float),
        withdrawn=(results["outcome"] == WITHDRAWN).to_numpy(),
        sales=np.repeat(np.arange(len(sales)), [len(sale.results) for sale in sales]),
    )


def _counts(sale: PastSale) -> SaleCounts:
    outcomes = sale.results["outcome"]
    prices = sale.results["price"].dropna()
    return SaleCounts(
        name=sale.name,
        sold=int((outcomes == SOLD).sum()),
        unsold=int((outcomes == UNSOLD).sum()),
        withdrawn=int((outcomes == WITHDRAWN).sum()),
        median_price=float(prices.median()) if len(prices) else None,
    )
