"""The equilibrium with private values."""

from typing import Any

from sim.theory.private_values.equilibrium import MOST_CHANGE, PrivateEquilibrium
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.measures import meanings
from sim.views.text.numbers import number, percent, with_interval

_IN_JSON = (
    "converged", "prices", "sold", "revenue", "efficiency", "exploitability", "intervals",
    "price_intervals", "surplus", "gains", "sweeps", "change",
)  # fmt: skip
_ALSO_SHOWN = {"all": "the losing bids", "named": "who bid what"}  # by disclosure
_RANKS = (0.1, 0.3, 0.5, 0.7, 0.9)  # of the values whose bids are listed


def line(found: PrivateEquilibrium) -> str:
    what = "Equilibrium with" if found.converged else "Not converged: bids for"
    return (
        f"<{what} private values: revenue {number(found.revenue, 3)}, efficiency "
        f"{percent(found.efficiency)}, exploitability {exploitability(found)}>"
    )


def card(found: PrivateEquilibrium) -> Card:
    title = "Equilibrium with private values" if found.converged else "Not converged"
    return Card(title, finding(found), listings(found), [what_bidders_see(found)])


def data(found: PrivateEquilibrium) -> dict[str, Any]:
    figures = {name: getattr(found, name) for name in _IN_JSON}
    return figures | {"seed": found.scenario.seed, "bidders_see": what_bidders_see(found)}


def finding(found: PrivateEquilibrium) -> str:
    opening = "In equilibrium with private values"
    if not found.converged:
        opening = (
            f"Not converged: {failure(found)}, so these bids may be no equilibrium. Under them"
        )
    surplus = sum(found.surplus.values()) / len(found.surplus)
    return (
        f"{opening}, revenue is {_price(found.revenue, found.intervals['revenue'])} and efficiency "
        f"is {percent(found.efficiency)}. Exploitability, on fresh draws, is "
        f"{exploitability(found)}, beside a surplus of {number(surplus, 3)} a bidder."
    )


def failure(found: PrivateEquilibrium) -> str:
    if found.change <= MOST_CHANGE:
        return "a best response may gain too much"
    return (
        f"after {counted(found.sweeps, 'iteration')} the bids still moved by "
        f"{number(100 * found.change, 2)}% of their range"
    )


def exploitability(found: PrivateEquilibrium) -> str:
    low, high = found.intervals["exploitability"]
    return with_interval(found.exploitability, low, high, 2)


def what_bidders_see(found: PrivateEquilibrium) -> str:
    """And where the scenario shows them more, if that could change a bid."""
    words = "Each bidder knows its own value, and how the others' are drawn."
    if len(found.prices) == 1:
        return words
    words += " Between auctions it sees the last winning bid, but not who made it."
    # In the last auction under a second price, it is best to bid one's value whatever one knows.
    auctions_with_news = len(found.prices) - (1 if found.pays_own_bid else 2)
    if not auctions_with_news:
        return words
    unused = []
    if auctions_with_news > 1 and len(found.kinds) > 1:
        unused.append("earlier winning bids")
    if found.scenario.disclosure in _ALSO_SHOWN:
        unused.append(_ALSO_SHOWN[found.scenario.disclosure])
    elif not found.pays_own_bid:
        unused.append("the price paid")
    if unused:
        words += (
            f" The scenario's disclosure, {found.scenario.disclosure!r}, also shows "
            f"{' and '.join(unused)}. Neither these bids nor the best response use that, and a "
            "bidder who did might gain more."
        )
    return words


def heeds_price_before(found: PrivateEquilibrium) -> bool:
    return len(found.kinds) > 1 and len(found.prices) > (1 if found.pays_own_bid else 2)


def listings(found: PrivateEquilibrium) -> list[Listing]:
    return [_auctions(found), _bidders(found), _bids(found)]


def _auctions(found: PrivateEquilibrium) -> Listing:
    rows = [
        (lot, _price(price, found.price_intervals.get(lot)), percent(found.sold[lot]))
        for lot, price in found.prices.items()
    ]
    rows.append(("revenue", _price(found.revenue, found.intervals["revenue"]), ""))
    note = (
        "A price is the mean over the rounds with a sale. Its 95% interval allows for the draws, "
        "and for the solver's own error."
    )
    return Listing("Auctions", ("resource", "price", "sold"), rows, note=note)


def _price(mean: float | None, interval: tuple[float, float] | None) -> str:
    if mean is None or interval is None:
        return number(mean, 3)
    return with_interval(mean, *interval)


def _bidders(found: PrivateEquilibrium) -> Listing:
    rows = []
    for strategy in found.kinds:
        alike = strategy.kind.names
        gained = number(found.gains[alike[0]], 2, beside=found.surplus[alike[0]])
        rows.append((names(alike, most=3), number(found.surplus[alike[0]], 3), gained))
    note = "For each one, per round. Gain is what a best response added."
    explained = meanings({"surplus": "surplus", "exploitability": "exploitability"})
    return Listing("Bidders", ("bidder", "surplus", "gain"), rows, note=note, meanings=explained)


def _bids(found: PrivateEquilibrium) -> Listing:
    rows = []
    for strategy in found.kinds:
        values = strategy.kind.values.quantile(_RANKS).tolist()
        rows.append((f"{strategy.kind.names[0]}, at a value of", *map(number, values)))
        before = None
        for stage, lot in enumerate(found.prices):
            bids = [strategy.bid(stage, value, before) for value in values]
            rows.append((f"  for {lot}", *(number(bid, 3) for bid in bids)))
            before = float(max(each.curves[stage].bids.max() for each in found.kinds))
    note = "At percentiles of the value, and not rounded to ticks. A dash is a pass."
    if heeds_price_before(found):
        note += " Later bids depend on the winning bid before: these follow the highest."
    headings = ("bidder and resource", *(f"{rank:.0%}" for rank in _RANKS))
    return Listing("Bids", headings, rows, note=note)
