"""The panel of the last round's auctions, with the losing bids beside the winning one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from policies.problem.traits import Trait
from scenarios.schema.fields import traits_of
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.paging import paged
from sim.dashboard.parts import Panel, PanelTable
from sim.dashboard.view import View
from sim.views.text.listings import names
from sim.views.text.numbers import in_full

_AUCTIONS_AT_ONCE = 20
_MOST_LOSING_BIDS = 4

_Row = Mapping[str, Any]


def sales(live: LiveMarket, view: View) -> Panel:
    resources = [resource.name for resource in live.spec.resources]
    page = paged("sales_from", "Auctions", resources, _AUCTIONS_AT_ONCE, view.sales_from)
    shown = [live.last_round["sales"][stage] for stage in page.places]
    traits = traits_of(live.spec.auction)

    tables = [_first_sales(shown, live.last_round["bids"], Trait.PAYS_OWN_BID in traits)]
    on_page = {sale["resource"] for sale in shown}
    resold = [row for row in live.last_round.get("resales", []) if row["resource"] in on_page]
    if resold:
        tables.append(_resales(resold))

    rules = " and ".join(trait.value for trait in reversed(traits.listed))
    note = f"{rules.capitalize()}. Passes are not listed"
    has_reserve = any(resource.reserve for resource in live.spec.resources)
    note += ", nor are bids below the reserve." if has_reserve else "."
    trying = list(dict.fromkeys(row["bidder"] for row in live.last_round.get("trials", [])))
    if trying:
        note += f" To explore, {names(trying, 3)} tried bids other than those planned."
    return Panel(
        id="sales",
        title=f"Bids in round {live.played:,}",
        width="half",
        note=note + page.note,
        controls=page.controls,
        tables=tables,
    )


def _first_sales(shown: Sequence[_Row], bids: Sequence[_Row], pays_own_bid: bool) -> PanelTable:
    by_resource: dict[str, dict[str, float]] = defaultdict(dict)
    for row in bids:
        by_resource[row["resource"]][row["bidder"]] = row["bid"]

    rows = []
    for sale in shown:
        losing = by_resource[sale["resource"]]
        winning = losing.pop(sale["winner"], None)
        amounts = [sale["price"]] if pays_own_bid else [sale["price"], winning]
        winner = sale["winner"] or "unsold"
        rows.append([sale["resource"], winner, *map(in_full, amounts), _highest_first(losing)])
    numeric = ["price"] if pays_own_bid else ["price", "winning bid"]
    headings = ["resource", "winner", *numeric, "losing bids"]
    return PanelTable(headings=headings, rows=rows, numeric=numeric)


def _resales(resold: Sequence[_Row]) -> PanelTable:
    rows = []
    for sale in resold:
        best = {sale["runner_up"]: sale["runner_up_bid"]} if sale["runner_up"] else {}
        parties = [sale["resource"], sale["seller"], sale["winner"] or "unsold"]
        rows.append([*parties, in_full(sale["price"]), _highest_first(best)])
    headings = ["resource", "seller", "winner", "price", "best losing bid"]
    caption = "Resales, of what a winner could not use"
    return PanelTable(caption=caption, headings=headings, rows=rows, numeric=["price"])


def _highest_first(bids: Mapping[str, float]) -> list[str]:
    ranked = sorted(bids, key=lambda bidder: -bids[bidder])
    listed = [f"{in_full(bids[bidder])} ({bidder})" for bidder in ranked[:_MOST_LOSING_BIDS]]
    if len(ranked) > len(listed):
        listed.append(f"and {len(ranked) - len(listed):,} more")
    return listed or ["none"]
