"""A buyer with a shortlist, a budget and a model of prices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from policies import Bundle, InputError, Problem, TooLargeError
from policies.errors import at_place
from scenarios.formats.tables.roles import plain
from scenarios.schema.limits import MIN_TICK
from sim.buying.advice.beliefs import beliefs_in_ticks
from sim.buying.advice.buyer import Buyer, Lot, SoFar, checked_amount, most_to_spend
from sim.buying.advice.caps import AtMost, check_groups, group_column, read_caps
from sim.buying.advice.ticks import wanted_tick
from sim.buying.prices.model import PriceModel

MOST_LOTS = 2_000


def shortlist_buyer(
    lots: pd.DataFrame,
    model: PriceModel,
    *,
    budget: float,
    at_most: AtMost | None,
    group: str | None,
    auction: str,
    premium: float,
    tick: float | None,
) -> Buyer:
    """`lots` are as `read_shortlist` gives them."""
    if len(lots) > MOST_LOTS:
        raise TooLargeError(
            f"a shortlist has at most {MOST_LOTS:,} lots, and this has {len(lots):,}"
        )
    budget = checked_amount("budget", budget)
    premium = checked_amount("premium", premium)
    if premium >= 1:
        raise InputError(f"premium is a share of the hammer price, such as 0.25; got {premium:g}")
    with at_place("at most"):
        caps = read_caps(at_most)
        column = group_column(lots, caps, group)
        groups = list(lots[column]) if column else [""] * len(lots)
        notes = check_groups(caps, groups)
    described = _described(lots, model, groups)
    doubts = [f"{doubt[0].upper()}{doubt[1:]}." for doubt in model.doubts(lots)]
    hammer = budget / (1 + premium)
    problem = Problem(
        resources=list(described),
        bundles=[Bundle([lot], value) for lot, value in zip(described, lots["value"], strict=True)],
        endowment=hammer,
        tick=hammer or 1.0,  # for now
        money_value=1 + premium,
        additive=True,
        auction=auction,
    )
    buyer = Buyer(
        name="",
        lots=described,
        budget=budget,
        problem=problem,
        beliefs_for=partial(beliefs_in_ticks, model, lots),
        premium=premium,
        caps=caps,
        group_column=column,
        notes=[*notes, *_order_notes(lots), *doubts],
    )
    if tick is None:
        money = min(most_to_spend(buyer.problem_left(SoFar(list(described)))), hammer)
        tick = wanted_tick(money, [lot.median for lot in described.values()])
    elif checked_amount("tick", tick) < MIN_TICK:
        raise InputError(f"tick must be at least {MIN_TICK:g}, got {tick:g}")
    return replace(buyer, problem=replace(problem, tick=tick))


def _order_notes(lots: pd.DataFrame) -> list[str]:
    """A list that is sorted by preference would be planned for a sale that never happens."""
    column = next((name for name in lots.columns if plain(name) == "order"), "lot")
    numbers = pd.to_numeric(lots[column], errors="coerce")
    if numbers.isna().any() or numbers.is_monotonic_increasing:
        return []
    return [
        f"The numbers under {column!r} do not rise. The plan takes the rows as the order of sale, "
        "so sort them if they are not."
    ]


def _described(lots: pd.DataFrame, model: PriceModel, groups: Sequence[str]) -> dict[str, Lot]:
    prices, sold = model.quantile(lots, [0.1, 0.5, 0.9]).tolist(), model.sold_chance(lots).tolist()
    others = [column for column in lots if column not in ("lot", "value", "estimate")]
    described = {}
    for index, row in enumerate(lots.to_dict("records")):
        low, median, high = prices[index]
        described[row["lot"]] = Lot(
            name=row["lot"],
            value=row["value"],
            low=low,
            median=median,
            high=high,
            sold_chance=sold[index],
            group=groups[index],
            about=", ".join(f"{column} {row[column]}" for column in others if row[column]),
        )
    return described
