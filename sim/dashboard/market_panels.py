"""Panels of each resource over the rounds: who won it, and at what price."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sim.dashboard.history import KeptRounds
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.paging import paged
from sim.dashboard.parts import Chart, Panel, Series, by_round, numbers, series, text_of
from sim.dashboard.view import View
from sim.results.holdings import holders
from sim.views.drawing.style import COLOURS
from sim.views.text.numbers import in_full, with_spread

_BLUE, _ORANGE, *_, _BLACK = COLOURS
_PRICES_AT_ONCE = 6


def winners(live: LiveMarket, view: View) -> Panel:
    names = [bidder.name for bidder in live.spec.bidders]
    resources = [resource.name for resource in live.spec.resources]
    held = holders(live.sales.rows.to_pandas(), live.resales.rows.to_pandas())
    seats = pd.Index(names).get_indexer(pd.Index(held["holder"]))  # -1 if unsold
    stages = pd.Index(resources).get_indexer(pd.Index(held["resource"]))
    rounds, prices, resold = (held[column].to_numpy() for column in ("round", "price", "resold"))
    note = "Resources are in auction order, from the top. White is unsold."
    if len(names) <= len(COLOURS):
        groups = [(name, COLOURS[seat], seats == seat) for seat, name in enumerate(names)]
    else:
        shared, others = COLOURS[:-1], (seats >= 0) & (seats != view.seat)
        groups = [(names[view.seat], _BLACK, seats == view.seat)]
        groups += [("", c, others & (seats % len(shared) == i)) for i, c in enumerate(shared)]
        note += f" The other bidders share {len(shared)} colours."
    drawn = []
    for name, colour, won in groups:
        buyers = [names[seat] for seat in seats[won]]
        sold = list(zip(buyers, prices[won].tolist(), resold[won].tolist(), strict=True))
        texts = {sale: _bought(*sale) for sale in set(sold)}
        x, y = rounds[won].tolist(), stages[won].tolist()
        drawn.append(
            Series(name=name, mark="cells", colour=colour, x=x, y=y, texts=[texts[s] for s in sold])
        )
    chart, width = by_round(live.played, drawn), live.sales.every
    chart["rows"], chart["cell_width"] = resources, width
    chart["x_range"] = (1 - width / 2, int(rounds[-1]) + width / 2)
    if live.spec.resale:
        note += " A resource that was resold is shown as its buyer's."
    note += _sampling(live.sales)
    return Panel(id="winners", title="Who won what", width="full", note=note, charts=[chart])


def _bought(buyer: str, price: float, resold: bool) -> str:
    where = " in the resale" if resold else ""
    return f"{buyer}, for {text_of(in_full, price)}{where}"


def prices(live: LiveMarket, view: View) -> Panel:
    bidder, beliefs = live.market.bidders[view.seat], live.beliefs.rows
    beliefs = beliefs.filter(pc.equal(beliefs["bidder"], bidder.name))
    useful = bidder.problem.useful
    page = paged("prices_from", "Resources", useful, _PRICES_AT_ONCE, view.prices_from)
    title, note = "Prices", f"Of the resources that {bidder.name} can use."
    if len(beliefs):
        title += f" and {bidder.name}'s beliefs"
        note += " Its belief is what it expects the best rival bid to be, ± one standard deviation."
        if beliefs["mean"].to_numpy().min() < 0:
            note += " Below 0, it expects no rival to bid."
    return Panel(
        id="prices",
        title=title,
        width="full",
        note=note + page.note + _sampling(live.sales),
        controls=page.controls,
        charts=[_price_chart(live, useful[place], beliefs) for place in page.places],
    )


def _price_chart(live: LiveMarket, resource: str, beliefs: pa.Table) -> Chart:
    sold, believed = (
        t.filter(pc.equal(t["resource"], resource)) for t in (live.sales.rows, beliefs)
    )
    drawn = [
        series("price", "dots", _BLUE, sold["round"], sold["price"], written=in_full, gap="unsold")
    ]
    if len(believed):
        x, y, sds = (numbers(believed[column]) for column in ("round", "mean", "sd"))
        texts = [text_of(with_spread, mean, sd) for mean, sd in zip(y, sds, strict=True)]
        drawn.append(
            Series(name="belief", mark="line", colour=_ORANGE, x=x, y=y, spread=sds, texts=texts)
        )
    chart = by_round(live.played, drawn)
    chart["title"] = resource
    return chart


def _sampling(sample: KeptRounds) -> str:
    return f" One round in {sample.every:,} is shown." if sample.every > 1 else ""
