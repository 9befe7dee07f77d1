"""From a shortlist, or a scenario's bidder, to a plan."""

import os

from policies import InputError
from scenarios import Scenario
from scenarios.formats.tables.roles import NamedColumns
from sim.buying.advice.buyer import Buyer, SoFar
from sim.buying.advice.caps import AtMost
from sim.buying.advice.plan import Plan
from sim.buying.advice.scenario_bidder import scenario_buyer
from sim.buying.advice.shortlist import shortlist_buyer
from sim.buying.advice.so_far import bringing_forward, read_so_far
from sim.buying.prices.model import PriceModel
from sim.buying.reading.lot_table import Source
from sim.buying.reading.lots import read_shortlist
from sim.buying.reading.results import Explain


def advise(
    lots: Source | Scenario,
    model: PriceModel | str | os.PathLike[str] | None = None,
    budget: float | None = None,
    at_most: AtMost | None = None,
    auction: str | None = None,
    *,
    premium: float = 0.0,
    group: str | None = None,
    tick: float | None = None,
    bidder: str | None = None,
    so_far: Source | None = None,
    next_lot: object = None,
    columns: NamedColumns | None = None,
    results_columns: NamedColumns | None = None,
    encoding: str | None = None,
    explain: Explain | None = None,
) -> Plan:
    """Plan the most to bid on each lot of a sale, for the highest surplus on average.

    Args:
        lots: A shortlist in the order of sale, as a DataFrame or a file, with `lot`, `value` (the
            most that it is worth paying, premium and all) and the model's columns. Or a scenario.
        model: What `fit_prices` made, or its file. A scenario's bidder uses its priors instead.
        budget: The most to spend, with the premium. A scenario's bidder has its endowment.
        at_most: How many lots to buy: 4, or `{"RB": 2, "WR": 3}`, or both, with the key "total".
        auction: "english", the default for a shortlist, if the price rises until one bidder is
            left. "dutch" or "first-price" if the winner pays its own bid.
        premium: The buyer's premium, as a share of the hammer price, such as 0.25.
        group: The column with the groups of `at_most`, if more than one has their names.
        tick: The step in which to count money. By default a round amount, under 1/200 of the
            budget. If the plan would be too large, a multiple is used, and a note says so.
        bidder: Which of a scenario's, by default the first. Or your name as a buyer in `so_far`.
        so_far: The results so far, to plan only the rest of the sale. See `Plan.after`.
        next_lot: The lot that comes next, if that is out of the list's order.
        columns: Which column of the shortlist is which, as in `{"value": "Max price"}`.
        results_columns: Likewise for `so_far`.
        encoding: Of files that are not Unicode.
        explain: Called with a line that says how the shortlist was read.

    Returns:
        The plan. `plan.limit(lot, won={lot: price})` is the most to bid, or None. It also has
        `expected_surplus`, `expected_spending`, `chance_of_nothing`, `lots` and `notes`.

    Example:
        >>> import seqauction
        >>> model = seqauction.fit_prices("invented-2025", by="breed")
        >>> plan = seqauction.advise("invented-shortlist", model, budget=4000, at_most=2, tick=50)
        >>> plan.limit(225, won={62: 2730}), plan.limit(225, won={62: 1500, 86: 1500})
        (1250.0, None)
    """
    buyer: Buyer
    if isinstance(lots, Scenario):
        if model is not None or at_most is not None or premium or group is not None:
            raise InputError(
                "a model of prices, quotas and a premium go with a shortlist, and not with a "
                "scenario, whose bidder has its own priors and bundles"
            )
        buyer = scenario_buyer(lots, bidder, budget=budget, auction=auction, tick=tick)
    else:
        if budget is None:
            raise InputError("a shortlist needs a budget: the most to spend, with any premium")
        prices = _model(model)
        buyer = shortlist_buyer(
            read_shortlist(
                lots, prices.columns, columns=columns, encoding=encoding, explain=explain
            ),
            prices,
            budget=budget,
            at_most=at_most,
            group=group,
            auction="english" if auction is None else auction,
            premium=premium,
            tick=tick,
        )
    if so_far is not None:
        results = read_so_far(
            so_far,
            buyer,
            next_lot=next_lot,
            bidder=bidder,
            columns=results_columns,
            encoding=encoding,
        )
        return Plan(buyer, results)
    opening = SoFar(to_come=list(buyer.lots))
    return Plan(buyer, opening if next_lot is None else bringing_forward(buyer, opening, next_lot))


def _model(model: object) -> PriceModel:
    if isinstance(model, str | os.PathLike):
        return PriceModel.load(model)
    if not isinstance(model, PriceModel):
        raise InputError(
            f"a shortlist needs a model of prices, as `fit_prices` makes it; got {model!r:.40}"
        )
    return model
