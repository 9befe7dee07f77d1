"""A plan against what the lots really fetched, beside hindsight and some rules of thumb.

A lot is won if the limit reaches its real price. That flatters every way of bidding, since the
real winner might have gone higher.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pandas as pd

from policies import InputError
from policies.display import Shown
from policies.errors import at_place
from policies.problem.traits import Trait
from scenarios.formats.tables.roles import NamedColumns
from sim.buying.advice.buyer import Buyer, SoFar
from sim.buying.advice.caps import quoted
from sim.buying.advice.plan import Plan
from sim.buying.advice.rules_of_thumb import RULES, limit_by
from sim.buying.advice.so_far import RESULTS_FLAG
from sim.buying.reading.lot_table import Source, place_of
from sim.buying.reading.results import Explain, read_results

HINDSIGHT = "hindsight"
PLAN = "the plan"

LimitRule = Callable[[SoFar], float | None]  # the limit for the first lot to come


class Played(NamedTuple):
    limits: dict[str, float | None]
    won: dict[str, float]  # what was paid at the hammer


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Shown):
    """What `replay` returns. Spending and surplus count the premium.

    Attributes:
        summary: A row for each way of `bidding`: its `lots`, `spent`, `surplus` and `share` of the
            best surplus in hindsight.
        lots: A row per lot: `lot`, `value`, `outcome`, `price`, `limit`, `paid` and `hindsight`.
        notes: Where the results did not fit the shortlist, and what was assumed.
    """

    _view = "replay"

    summary: pd.DataFrame
    lots: pd.DataFrame
    notes: list[str]


def replay(
    plan: Plan,
    results: Source,
    *,
    columns: NamedColumns | None = None,
    encoding: str | None = None,
    explain: Explain | None = None,
) -> Replay:
    """Play a plan against what the lots really fetched, beside hindsight and simple rules.

    A lot is won if the limit reaches its price. One that was withdrawn or unsold is never won.

    Args:
        plan: For a shortlist, and made before the sale.
        results: The sale's, as its house published them: a file or a DataFrame.
        columns: Which column is which, as in `{"lot": "Hip"}`.
        encoding: Of a file that is not Unicode.
        explain: Called with lines that say how the results were read.

    Returns:
        `summary` has a row for each way of bidding, with its surplus and its `share` of the best
        purchases in hindsight. `lots` has what the plan did at each lot.

    Example:
        >>> import seqauction
        >>> model = seqauction.fit_prices("invented-2025", by="breed")
        >>> plan = seqauction.advise("invented-shortlist", model, budget=4000, at_most=2)
        >>> seqauction.replay(plan, "invented-results").summary["bidding"][:2].tolist()
        ['hindsight', 'the plan']
    """
    from sim.buying.advice.hindsight import best_purchases  # SciPy's optimisers are slow to load

    _require_replayable(plan.buyer, plan.so_far)
    buyer = plan.buyer
    table = read_results(
        results,
        columns=columns,
        flag=RESULTS_FLAG,
        encoding=encoding,
        explain=explain,
        needs_lots=True,
    )
    with at_place(place_of(results)):
        found, notes = _results_by_lot(buyer, table)
    prices = {str(name): price for name, price in found["price"].dropna().items()}
    planned = play(buyer, prices, lambda so_far: plan.limit(so_far.to_come[0], so_far.won))
    best = best_purchases(buyer, prices)
    purchases = {HINDSIGHT: best, PLAN: planned.won}
    for name, rule in RULES.items():
        purchases[name] = play(buyer, prices, partial(limit_by, rule, buyer)).won

    summary = pd.DataFrame(
        {
            "bidding": list(purchases),
            "lots": [len(won) for won in purchases.values()],
            "spent": [_spent(buyer, won) for won in purchases.values()],
            "surplus": [surplus_of(buyer, won) for won in purchases.values()],
        }
    )
    summary["share"] = summary["surplus"] / (surplus_of(buyer, best) or math.nan)
    lots = pd.DataFrame(
        {
            "value": {name: lot.value for name, lot in buyer.lots.items()},
            "outcome": found["outcome"].fillna("no result"),
            "price": found["price"],
            "limit": pd.Series(planned.limits, dtype=float),
            "paid": pd.Series(planned.won, dtype=float),
            "hindsight": {name: name in best for name in buyer.lots},
        },
        index=pd.Index(list(buyer.lots), name="lot"),
    )
    return Replay(summary=summary, lots=lots.reset_index(), notes=notes)


def _require_replayable(buyer: Buyer, so_far: SoFar) -> None:
    if buyer.name:
        raise InputError("a replay is for a shortlist; to see a scenario's bidder play, use `run`")
    if so_far.won or list(so_far.to_come) != list(buyer.lots):
        raise InputError("a replay plays the whole sale in order, so it takes no results so far")


def play(buyer: Buyer, prices: Mapping[str, float], bidding: LimitRule) -> Played:
    """`prices` are those of the lots that sold."""
    pays_price = Trait.PAYS_RIVAL_BID in buyer.problem.traits
    order, played = list(buyer.lots), Played({}, {})
    for index, name in enumerate(order):
        limit = bidding(SoFar(order[index:], played.won))
        played.limits[name] = limit
        if limit is not None and limit >= prices.get(name, math.inf):
            played.won[name] = prices[name] if pays_price else limit
    return played


def surplus_of(buyer: Buyer, won: Mapping[str, float]) -> float:
    return math.fsum(buyer.lots[name].value or 0.0 for name in won) - _spent(buyer, won)


def _spent(buyer: Buyer, won: Mapping[str, float]) -> float:
    return math.fsum(won.values()) * (1 + buyer.premium)


def _results_by_lot(buyer: Buyer, table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A row for each listed lot, empty where it has no result, and notes on what does not fit."""
    named = table.assign(lot=table["lot"].map(buyer.find)).dropna(subset="lot")
    if named.empty:
        raise InputError(f"it has none of the shortlist's lots, such as {next(iter(buyer.lots))!r}")
    twice = named["lot"][named["lot"].duplicated()]
    if len(twice):
        raise InputError(f"lot {twice.iloc[0]!r} has two results; keep the one of this sale")
    order, notes = list(named["lot"]), []
    missing = [name for name in buyer.lots if name not in order]
    if missing:
        notes.append(f"The results have no price for {quoted(missing)}: taken as not sold.")
    if order != [name for name in buyer.lots if name in order]:
        notes.append("The results are in another order than the shortlist, whose order is played.")
    return named.set_index("lot").reindex(list(buyer.lots)), notes
