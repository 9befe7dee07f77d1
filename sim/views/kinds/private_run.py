"""What the report of a run with redrawn values leads with: its bids, beside the equilibrium's."""

from collections.abc import Mapping
from typing import NamedTuple

from matplotlib.figure import Figure

from policies import InputError
from sim.results.run import Run
from sim.theory.private_values.coverage import lot_sale
from sim.theory.private_values.equilibrium import PrivateEquilibrium, private_equilibrium
from sim.views.drawing import bidding, private_bids
from sim.views.kinds import private_equilibrium as equilibrium_view
from sim.views.kinds import summary as summary_view
from sim.views.text.listings import Listing, counted
from sim.views.text.numbers import MISSING, Estimate, number, percent

_CAPTION = "Bids against values"
# Of unlike bidders, kinds × lots after the first. Past it, a report could wait a minute or more.
_MOST_LATER_CURVES = 3


class Lead(NamedTuple):
    notes: list[str]
    figures: dict[str, Figure]  # by caption
    listings: list[Listing]


def lead(run: Run) -> Lead:
    """Empty where values stay as listed."""
    if not any(bidder.redraw for bidder in run.scenario.bidders):
        return Lead(notes=[], figures={}, listings=[])
    has_bids = len(bidding.bids_and_values(run)) > 0
    try:
        found = _equilibrium_to_show(run)
    except InputError as reason:
        figures = {_CAPTION: bidding.bids(run)} if has_bids else {}
        return Lead([f"No equilibrium is shown: {reason}."], figures, listings=[])

    paid = {lot: summary_view.price(run.summary, lot).value for lot in found.prices}
    notes = [
        f"In equilibrium with private values, lots would sell for {_prices(found.prices)}; here "
        f"they sold for {' then '.join(paid.values())}. {equilibrium_view.what_bidders_see(found)}"
    ]
    listings = [_side_by_side(run, found)]
    if not has_bids:
        notes.append("Bids are not drawn against values, since the final rounds have none logged.")
        return Lead(notes, figures={}, listings=listings)
    if equilibrium_view.heeds_price_before(found):
        notes.append("Later curves are drawn after a middling winning bid, and after the highest.")
    captions = {
        lot: f"price {paid[lot]}; equilibrium {number(price, 3)}"
        for lot, price in found.prices.items()
    }
    return Lead(
        notes, {_CAPTION: private_bids.bids_and_equilibrium(run, found, captions)}, listings
    )


def _equilibrium_to_show(run: Run) -> PrivateEquilibrium:
    """Raises an `InputError` that says why, if there is none."""
    sale = lot_sale(run.scenario)
    kinds, lots = len(sale.kinds), len(sale.lots)
    if kinds > 1 and kinds * (lots - 1) > _MOST_LATER_CURVES:
        raise InputError(
            f"with {kinds} kinds of bidder and {lots} lots it takes too long for a report; "
            "`seqauction equilibrium SCENARIO --private` looks for it"
        )
    found = private_equilibrium(run.scenario)
    if not found.converged:
        raise InputError(f"the solver did not converge, as {equilibrium_view.failure(found)}")
    return found


def _prices(prices: Mapping[str, float | None]) -> str:
    return " then ".join(number(price, 3) for price in prices.values())


def _side_by_side(run: Run, found: PrivateEquilibrium) -> Listing:
    def row(name: str, own: Estimate, theirs: str) -> tuple[str, ...]:
        return name, own.value, own.ends or MISSING, theirs

    summary = run.summary
    rows = [
        row(f"price of {lot}", summary_view.price(summary, lot), number(price, 3))
        for lot, price in found.prices.items()
    ]
    rows.append(row("revenue", summary_view.figure(summary, "revenue"), number(found.revenue, 3)))
    efficiency = summary_view.figure(summary, "final_efficiency")
    rows.append(row("efficiency", efficiency, percent(found.efficiency)))
    note = (
        f"The run's figures are over its last {counted(summary.window, 'round')}. The "
        "equilibrium's bids are not rounded to ticks, and their exploitability is "
        f"{equilibrium_view.exploitability(found)}."
    )
    headings = ("measure", "this run", "95% interval", "equilibrium")
    title = "Beside the equilibrium with private values"
    return Listing(title, headings, rows, note=note).without_empty_columns()
