"""Fitting a model of prices to the results of past sales, and checking it on another."""

import os
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from policies import InputError, TooLargeError
from policies.arrays import Floats
from scenarios.formats.tables.roles import NamedColumns, plain
from sim.buying.prices.checking import Check, SoldLots
from sim.buying.prices.learning.beliefs import FEWEST_PRICES
from sim.buying.prices.learning.predictor import FEWEST_ESTIMATES, Lots, Predictor
from sim.buying.prices.model import Fit, PriceModel, SaleCounts
from sim.buying.reading.headings import is_estimate
from sim.buying.reading.lot_table import Source, place_of
from sim.buying.reading.past_sales import PastSale, SalesReader
from sim.buying.reading.results import Explain
from sim.buying.reading.words import SOLD, UNSOLD, WITHDRAWN

MAX_COLUMNS = 20


def fit_prices(
    results: Source | Sequence[Source],
    by: str | Sequence[str] = (),
    *,
    test: Source | None = None,
    columns: NamedColumns | None = None,
    encoding: str | None = None,
    explain: Explain | None = None,
) -> PriceModel:
    """Learn from past sales what lots will fetch at the next one.

    Args:
        results: The results of one sale or of several, oldest first. Each is a CSV file, a
            workbook, a DataFrame or a bundled name. A column `sale` splits a table into sales.
        by: The columns that bear on the price. Text makes groups, and numbers a curve. The
            house's estimate is used wherever there is one.
        test: A later sale to check the model on, and not to learn from. By default, a model of
            all sales but the last is checked on the last, and the model returned learns from all.
        columns: Which column is which, as in `{"price": "Hammer"}`. The roles are `price`, `lot`,
            `buyer`, `status`, `estimate`, `low`, `high`, `sale`, `order`, and the names in `by`.
        encoding: Of files that are not Unicode, such as `"cp1250"`.
        explain: Called for each table with two lines that say how it was read. Try `print`.

    Raises:
        InputError: If a table cannot be read, or there are fewer than 5 prices.

    Example:
        >>> import seqauction
        >>> model = seqauction.fit_prices(["invented-2024", "invented-2025"], by=["breed", "flock"])
        >>> model.check.sale, model.check.overall.prices
        ('invented-2025', 204)
    """
    asked = _names(by)
    names = [name for name in asked if not is_estimate(name)]  # which is used anyway
    sources = _sources(results)
    reader = SalesReader(names, columns, encoding, explain)
    sales = [sale for source in sources for sale in reader.read(source)]
    if _price_count(sales) < FEWEST_PRICES:
        raise InputError(
            f"{', '.join(map(place_of, sources))}: a model needs the prices of at least "
            f"{FEWEST_PRICES} sold lots, and there are {_price_count(sales)}"
        )
    tested = [] if test is None else reader.read(test)

    predictor = _predictor(sales)
    has_estimates = any(sale.results["estimate"].count() for sale in sales)
    if predictor.over_estimate is None and (has_estimates or names != asked):
        message = f"estimates are not used, since fewer than {FEWEST_ESTIMATES} sold lots have one"
        warnings.warn(message, stacklevel=2)
    why_unchecked = "" if tested else _why_unchecked(sales)
    check: Check | None = None
    if why_unchecked:
        shown = [sale for sale in sales if _price_count([sale])][-1:]
        sold_lots = SoldLots(predictor, _lots(shown), _prices(shown))
    else:
        seen, shown = (sales, tested) if tested else (sales[:-1], sales[-1:])
        checked = predictor if tested else _predictor(seen)
        sold_lots = SoldLots(checked, _lots(shown), _prices(shown))
        past_median = float(np.nanmedian(_prices(seen)))
        check = sold_lots.check(_name(shown), [sale.name for sale in seen], past_median)
    return PriceModel(
        Fit(
            columns=names,
            sales=[_counts(sale) for sale in sales],
            predictor=predictor,
            check=check,
            why_unchecked=why_unchecked,
            along_order=sold_lots.along_order(_name(shown)),
        )
    )


def _names(by: str | Sequence[str]) -> list[str]:
    listed = by.split(",") if isinstance(by, str) else by or ()
    names = {plain(str(name)): str(name).strip() for name in listed if plain(str(name))}
    if len(names) > MAX_COLUMNS:
        raise TooLargeError(f"--by names more columns than the limit of {MAX_COLUMNS}")
    return list(names.values())


def _sources(results: Source | Sequence[Source]) -> list[Source]:
    if isinstance(results, str | os.PathLike | pd.DataFrame):
        return [results]
    try:
        sources = list(results)
    except TypeError:
        raise InputError(f"results are files or DataFrames, not {results!r:.60}") from None
    if not sources:
        raise InputError("name the results of at least one sale")
    return sources


def _why_unchecked(sales: Sequence[PastSale]) -> str:
    if len(sales) == 1:
        return "there is only one sale"
    if _price_count(sales[:-1]) < FEWEST_PRICES:
        return f"the sales before the last have fewer than {FEWEST_PRICES} prices"
    return "" if _price_count(sales[-1:]) else "no lot sold at the last sale"


def _predictor(sales: Sequence[PastSale]) -> Predictor:
    outcomes = pd.concat([sale.results["outcome"] for sale in sales])
    return Predictor.fit(
        _lots(sales),
        prices=_prices(sales),
        withdrawn=(outcomes == WITHDRAWN).to_numpy(),
        sales=np.repeat(np.arange(len(sales)), [len(sale.results) for sale in sales]),
    )


def _lots(sales: Sequence[PastSale]) -> Lots:
    return Lots(
        labels=pd.concat([sale.labels for sale in sales], ignore_index=True),
        estimates=np.concatenate([sale.results["estimate"] for sale in sales]),
    )


def _prices(sales: Sequence[PastSale]) -> Floats:
    return np.concatenate([sale.results["price"] for sale in sales])


def _price_count(sales: Sequence[PastSale]) -> int:
    return sum(int(sale.results["price"].count()) for sale in sales)


def _name(sales: Sequence[PastSale]) -> str:
    return sales[0].name if len(sales) == 1 else f"{sales[0].name} to {sales[-1].name}"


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
