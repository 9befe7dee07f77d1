"""Panels about the market: efficiency, exploitability, winners, sales and prices."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from policies.arrays import Floats
from sim.dashboard.history import Sample
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.parts import Chart, Mark, Panel, Series, Table, numbers, select
from sim.dashboard.view import View
from sim.results.holdings import holders
from sim.views.drawing.style import COLOURS
from sim.views.text.phrases import number, percent

_BLUE, _ORANGE, *_, _BLACK = COLOURS
_PRICES_AT_ONCE = 6


def efficiency(live: LiveMarket) -> Panel:
    rounds, size = numbers(live.efficiency.rounds), live.efficiency.size

    def shares(name: str, mark: Mark, colour: str, values: Floats) -> Series:
        y = numbers(values)
        texts = {share: percent(share) for share in set(y)}
        return Series(
            name=name, mark=mark, colour=colour, x=rounds, y=y, texts=[texts[s] for s in y]
        )

    name = "efficiency" if live.always_proven else "efficiency, at least"
    best = "optimum" if live.always_proven else "upper bound on the optimum"
    series = [
        shares(name, "line", _BLUE, live.efficiency.means),
        shares(best, "dashes", _BLACK, np.ones(len(rounds))),
    ]
    note = "Welfare as a share of the best possible."
    ideal = live.equilibrium_efficiency.means
    if np.isfinite(ideal).any():
        series.append(shares("equilibrium", "dashes", _ORANGE, ideal))
        note += " The equilibrium is that of bidders who know each other's values."
        if live.ever_over_budget:
            note += " It overspends a budget."
    if size > 1:
        note += f" Each point is the mean of up to {size:,} rounds, at the last of them."
    chart = _by_round(live, series)
    chart["y_style"] = "percent"
    return Panel(id="efficiency", title="Efficiency", note=note, charts=[chart])


def exploitability(live: LiveMarket) -> Panel:
    found, exact = live.exploitability, live.share_exact.means == 1
    if not len(found):
        return Panel(id="exploitability", title="Exploitability", note="No round is measured yet.")

    def points(name: str, mark: Mark, colour: str, which: NDArray[np.bool_]) -> list[Series]:
        x, y = numbers(found.rounds[which]), numbers(found.means[which].clip(min=0))
        return [Series(name=name, mark=mark, colour=colour, x=x, y=y)] if x else []

    note = "What a bidder could gain by a best response, on average, in the rounds measured."
    if found.size > 1:
        note += f" Each point is the mean of up to {found.size:,} of them, at the last."
    series = points("exact", "discs", _BLUE, exact)
    chart = _by_round(live, series + points("at least", "triangles", _ORANGE, ~exact))
    chart["y_style"] = "from zero"
    return Panel(id="exploitability", title="Exploitability", note=note, charts=[chart])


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
    series = []
    for name, colour, won in groups:
        buyers = [names[seat] for seat in seats[won]]
        sold = list(zip(buyers, prices[won].tolist(), resold[won].tolist(), strict=True))
        texts = {sale: _bought(*sale) for sale in set(sold)}
        x, y = rounds[won].tolist(), stages[won].tolist()
        series.append(
            Series(name=name, mark="cells", colour=colour, x=x, y=y, texts=[texts[s] for s in sold])
        )
    chart, width = _by_round(live, series), live.sales.every
    chart["rows"], chart["cell_width"] = resources, width
    chart["x_range"] = (1 - width / 2, int(rounds[-1]) + width / 2)
    if live.spec.resale:
        note += " A resource that was resold is shown as its buyer's."
    note += _sampling(live.sales)
    return Panel(id="winners", title="Who won what", note=note, charts=[chart])


def _bought(buyer: str, price: float, resold: bool) -> str:
    where = " in the resale" if resold else ""
    return f"{buyer}, for {number(price, 8)}{where}"


def sales(live: LiveMarket) -> Panel:
    def table(name: str, *columns: str) -> Table:
        rows = [
            [*(row[column] or "unsold" for column in columns), number(row["price"], 8)]
            for row in live.last_round.get(name, [])
        ]
        title = name.capitalize() if rows else f"{name.capitalize()}: none"
        caption = title if live.spec.resale else ""
        return Table(caption=caption, headings=[*columns, "price"] if rows else [], rows=rows)

    tables = [table("sales", "resource", "winner")]
    if live.spec.resale:
        tables.append(table("resales", "resource", "seller", "winner"))
    return Panel(id="sales", title="This round", tables=tables)


def prices(live: LiveMarket, view: View) -> Panel:
    bidder, beliefs = live.market.bidders[view.seat], live.beliefs.rows
    beliefs = beliefs.filter(pc.equal(beliefs["bidder"], bidder.name))
    useful = bidder.problem.useful
    pages = {
        useful[i]: useful[i : i + _PRICES_AT_ONCE] for i in range(0, len(useful), _PRICES_AT_ONCE)
    }
    shown = pages.get(view.prices_from, useful[:_PRICES_AT_ONCE])
    panel = Panel(
        id="prices",
        title=f"Prices and {bidder.name}'s beliefs",
        note="For the resources that it can use." + _sampling(live.sales),
        charts=[_price_chart(live, resource, beliefs) for resource in shown],
    )
    if len(pages) > 1:
        pager = select("prices_from", "Resources", shown[0], [])
        pager["options"] = [(first, _span(page)) for first, page in pages.items()]
        panel["controls"] = [pager]
    return panel


def _price_chart(live: LiveMarket, resource: str, beliefs: pa.Table) -> Chart:
    sold, believed = (
        t.filter(pc.equal(t["resource"], resource)) for t in (live.sales.rows, beliefs)
    )
    x, y = numbers(sold["round"]), numbers(sold["price"])
    series = [Series(name="price", mark="dots", colour=_BLUE, x=x, y=y, digits=8, gap="unsold")]
    if len(believed):
        x, y, sd = (numbers(believed[column]) for column in ("round", "mean", "sd"))
        name = "belief about the best rival bid, ± sd"
        series.append(Series(name=name, mark="line", colour=_ORANGE, x=x, y=y, spread=sd))
    chart = _by_round(live, series)
    chart["title"] = resource
    return chart


def _by_round(live: LiveMarket, series: list[Series]) -> Chart:
    return Chart(x_label="round", x_range=(0, live.played + 0.5), whole_x=True, series=series)


def _sampling(sample: Sample) -> str:
    return f" One round in {sample.every:,} is shown." if sample.every > 1 else ""


def _span(names: Sequence[str]) -> str:
    return f"{names[0]} to {names[-1]}" if len(names) > 1 else names[0]
