"""A model of prices, and its check on an unseen sale."""

import math
from pathlib import Path
from typing import Any

from scipy.special import ndtri

from policies.display import clipped
from sim.buying.prices.checking import RARE_BELOW, Accuracy, Check
from sim.buying.prices.learning.effects import Curve, Groups
from sim.buying.prices.learning.predictor import ESTIMATE
from sim.buying.prices.model import Fit, PriceModel
from sim.buying.reading.lot_table import bundled_tables
from sim.storage.derived import write_report
from sim.storage.provenance import in_words, this_code
from sim.views.pages.page import Command, Making, Page, Tile
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.numbers import chance, computed, factor, number, percent

_RARITIES = {
    "common": f"groups with {RARE_BELOW} past prices or more",
    "rare": "a group with fewer",
    "new": "a new group",
}
_WIDTH = "The top of an 80% interval, over its bottom."
_AIM = (0.75, 0.85)  # the coverage of an 80% interval that needs no remark


def line(model: PriceModel) -> str:
    by = f" by {names(_inputs(model))}" if _inputs(model) else ""
    prices = counted(_total(model.fit, "sold"), "price")
    return f"<PriceModel{by}, from {prices} at {counted(len(model.fit.sales), 'sale')}>"


def card(model: PriceModel) -> Card:
    return Card("A model of prices", finding(model), listings(model), notes(model))


def finding(model: PriceModel) -> str:
    fit, check = model.fit, model.check
    by = f", by {names(_inputs(model))}" if _inputs(model) else ""
    fitted = (
        f"Fitted to {counted(_total(fit, 'sold'), 'price')} at "
        f"{counted(len(fit.sales), 'sale')}{by}."
    )
    if check is None:
        return f"{fitted} It is not checked on an unseen sale: {fit.why_unchecked}."
    if _test_of(fit) is None:
        trial = f"Fitted again without {check.sale}, its 80% intervals held"
        whose = "that sale's"
    else:
        trial = f"On {check.sale}, which it has not seen, its 80% intervals held"
        whose = "the"
    return (
        f"{fitted} {trial} {percent(check.overall.coverage)} of {whose} "
        f"{counted(check.overall.prices, 'price')}. Half of those were within a factor of "
        f"{factor(math.exp(check.overall.typical_error))} of its median."
    )


def notes(model: PriceModel) -> list[str]:
    fit = model.fit
    said = []
    if any(sale.name in bundled_tables() for sale in fit.sales):
        said.append("The bundled sales are invented: no such sale took place.")
    if fit.check is not None:
        said += _check_notes(fit.check)
    said.append(_drift_note(fit))
    test = _test_of(fit)
    if test is not None:
        said.append(f"The model has not learnt from {test.sale}. Before you bid, fit that too.")
    trend = fit.along_order.missed_trend
    if trend is not None and abs(trend) > 0.1:
        said.append(
            f"In {fit.along_order.sale}, prices beside beliefs were {_change(trend)} in the last "
            "third than in the first. If that is usual, add the column that holds the order of "
            "sale to --by."
        )
    if fit.predictor.floor:
        said.append(
            f"Many lots fetched just {computed(fit.predictor.floor)}, so that is taken as the "
            "lowest price. Intervals that end there hold more than their share."
        )
    if _total(fit, "unsold") + _total(fit, "withdrawn") == 0:
        said.append("The results list only lots that sold, so every lot is expected to sell.")
    return said


def listings(model: PriceModel) -> list[Listing]:
    check = model.check
    every = [_sales(model.fit), _columns(model.fit), *([_accuracies(check)] if check else [])]
    return [listing for listing in every if listing.rows]


def data(model: PriceModel) -> dict[str, Any]:
    """For `--json`."""
    fit, check = model.fit, model.check
    return {
        **{outcome: _total(fit, outcome) for outcome in ("sold", "unsold", "withdrawn")},
        "coverage": check.overall.coverage if check else None,
        "by": model.columns,
        "uses_estimates": model.uses_estimates,
        "sales": [sale.model_dump() for sale in fit.sales],
        "check": _check_data(check) if check else None,
        "finding": finding(model),
    }


def write_page(model: PriceModel, path: Path) -> None:
    from sim.views.pages.rendering import rendered  # which loads Matplotlib

    facts = {
        "Sales": names([sale.name for sale in model.fit.sales], 20),
        "Columns": names(_inputs(model), 20),
        "Version": f"seqauction {in_words(this_code())}",
    }
    write_report(path, rendered(page(model), Making(facts, command=None, notes=[])), home=None)


def page(model: PriceModel) -> Page:
    from sim.views.drawing import sales as drawing

    fit = model.fit
    figures = {}
    if fit.check is not None:
        figures["Did the intervals hold what they should?"] = drawing.coverage(fit.check)
    levels = _levels(fit)
    test = _test_of(fit)
    if len(levels) > 1 or test is not None:
        expected = _next_levels(fit)
        figures["Drift between sales"] = drawing.drift(
            names=[fit.sales[index].name for index in levels],
            levels=list(levels.values()),
            expected=expected,
            tested=None if test is None else (test.sale, expected[1] * math.exp(test.level_error)),
        )
    prices, sales = counted(_total(fit, "sold"), "price"), counted(len(fit.sales), "sale")
    seen = "" if fit.check else ", in a sale that the model has seen"
    figures[f"Prices along the order of sale{seen}"] = drawing.along_order(fit.along_order)
    return Page(
        title=f"A model of {prices} at {sales}",
        finding=finding(model),
        figures=figures,
        listings=listings(model)[::-1],
        command=Command("fit"),
        notes=notes(model),
        tiles=_tiles(fit.check) if fit.check else [],
    )


def _tiles(check: Check) -> list[Tile]:
    overall, without = check.overall, factor(math.exp(check.typical_error_without_columns))
    return [
        Tile(
            "In the 80% interval",
            percent(overall.coverage),
            f"of {counted(overall.prices, 'unseen price')}",
            "Near 80% means that the intervals can be trusted.",
        ),
        Tile(
            "Typical error",
            f"×{factor(math.exp(overall.typical_error))}",
            f"×{without} with one median for all lots",
            "Half of the prices were nearer their median than this.",
        ),
        Tile("High over low", f"×{factor(overall.width)}", meaning=_WIDTH),
    ]


def _inputs(model: PriceModel) -> list[str]:
    return model.columns + (["the estimate"] if model.uses_estimates else [])


def _total(fit: Fit, outcome: str) -> int:
    return sum(getattr(sale, outcome) for sale in fit.sales)


def _test_of(fit: Fit) -> Check | None:
    """The check, if it was on a sale that the final model has not learnt from either."""
    return fit.check if fit.check and len(fit.check.fitted_to) == len(fit.sales) else None


def _change(log_ratio: float) -> str:
    share = f"{abs(math.expm1(log_ratio)):.0%}"
    return "no higher" if share == "0%" else f"{share} {'higher' if log_ratio >= 0 else 'lower'}"


def _check_notes(check: Check) -> list[str]:
    overall = check.overall
    said = [
        f"In {check.sale}, prices typically ran {_change(check.median_error)} than believed; "
        f"{chance(check.below)} fell below their interval and {chance(check.above)} above. "
        f"{overall.prices:,} of {counted(check.lots, 'lot')} sold, where "
        f"{check.expected_sold:,.0f} were expected."
    ]
    luck = 2 * math.sqrt(0.8 * 0.2 / overall.prices)
    if overall.coverage < min(_AIM[0], 0.8 - luck):
        said.append("The intervals were too narrow, or off centre: trust them less than they say.")
    elif overall.coverage > max(_AIM[1], 0.8 + luck):
        said.append("The intervals were wider than that sale needed.")
    elif luck > 0.05:
        said.append(f"With so few prices, chance moves the coverage by ±{100 * luck:.0f} points.")
    return said


def _levels(fit: Fit) -> dict[int, float]:
    """What like lots fetched at each sale that had a price, with the first as 100."""
    levels = fit.predictor.plain.sale_levels
    return {index: 100 * math.exp(level - levels[min(levels)]) for index, level in levels.items()}


def _next_levels(fit: Fit) -> list[float]:
    """The 10th, 50th and 90th percentiles, on the scale of `_levels`."""
    beliefs = fit.predictor.plain
    centre = beliefs.centre.level - beliefs.sale_levels[min(beliefs.sale_levels)]
    reach = ndtri(0.9) * math.sqrt(beliefs.drift)
    return [100 * math.exp(centre + offset) for offset in (-reach, 0, reach)]


def _drift_note(fit: Fit) -> str:
    last = list(_levels(fit).values())[-1]
    low, middle, high = (_change(math.log(level / last)) for level in _next_levels(fit))
    if len(_levels(fit)) == 1:
        return (
            "One sale cannot show how prices drift between sales, so beliefs assume that the next "
            f"runs from {low} to {high} (80% interval). Give earlier sales too or, if the table "
            "holds several, --columns sale=HEADING."
        )
    return (
        f"Beliefs allow for drift: at the next sale, prices of like lots should be {middle} than "
        f"at the last (80% interval: {low} to {high})."
    )


def _sales(fit: Fit) -> Listing:
    levels = _levels(fit)
    rows = [
        (
            sale.name,
            *(f"{count:,}" for count in (sale.sold, sale.unsold, sale.withdrawn)),
            number(sale.median_price),
            f"{levels[index]:.0f}" if index in levels else "–",
        )
        for index, sale in enumerate(fit.sales)
    ]
    headings = ("sale", "sold", "unsold", "withdrawn", "median price", "level")
    note = "The level is the price of like lots, with the first sale as 100."
    return Listing("Sales, taken as oldest first", headings, rows, note=note)


def _columns(fit: Fit) -> Listing:
    parts = fit.predictor.main.centre.parts
    order = [*fit.columns, ESTIMATE]
    rows = [
        _described(part)
        for part in sorted(parts, key=lambda part: order.index(part.column))
        if part.column != ESTIMATE
    ]
    beside = "estimates" if fit.predictor.over_estimate else "other columns"
    note = f"What each multiplies the price by, for the same {beside}. Rare groups are drawn to 1."
    if len({row[0] for row in rows}) < len(rows):
        note += " A column that is listed twice acts in both ways at once."
    return Listing("Columns", ("column", "read as", "cheapest", "dearest"), rows, 4, note)


def _described(part: Groups | Curve) -> list[str]:
    ranked = sorted(part.effects_by_value().items(), key=lambda pair: pair[1])
    ends = [
        f"{clipped(value, 30) or '(empty)'} (×{factor(math.exp(effect))})"
        for value, effect in (ranked[0], ranked[-1])
    ]
    return [part.column, part.in_words(), *ends]


def _accuracies(check: Check) -> Listing:
    def row(name: str, accuracy: Accuracy) -> tuple[str, ...]:
        return (
            name,
            f"{accuracy.prices:,}",
            percent(accuracy.coverage),
            f"×{factor(accuracy.width)}",
            f"×{factor(math.exp(accuracy.typical_error))}",
        )

    rows = [row("all", check.overall)]
    if len(check.by_rarity) > 1:
        rows += [row(_RARITIES.get(name, name), each) for name, each in check.by_rarity.items()]
    note = (
        "Half of the prices were nearer their median than the typical error. One median for all "
        f"lots errs by ×{factor(math.exp(check.typical_error_without_columns))}"
    )
    if check.typical_error_of_estimates is not None:
        error = factor(math.exp(check.typical_error_of_estimates))
        note += f", and the house's estimate by ×{error}"
    headings = ("lots", "prices", "in 80% interval", "high over low", "typical error")
    title = f"The check on {check.sale}"
    return Listing(title, headings, rows, note=f"{note}.", meanings={"high over low": _WIDTH})


def _check_data(check: Check) -> dict[str, Any]:
    rarities = {name: accuracy._asdict() for name, accuracy in check.by_rarity.items()}
    rest = check.model_dump(exclude={"overall", "coverages"})
    return rest | check.overall._asdict() | {"by_rarity": rarities}
