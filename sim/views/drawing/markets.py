"""Figures of a market: prices, allocations and utilities."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from policies.errors import InputError, unknown
from sim.results.curves import block_size, rows_in, sampled
from sim.results.holdings import holders
from sim.results.run import Run
from sim.views.drawing.figures import Canvas, GivenAxes, tick_whole_rounds
from sim.views.drawing.style import (
    COLOURS,
    GREY,
    MOST_ROUNDS,
    by_label,
    line_style,
    plain,
)
from sim.views.text.phrases import some_of

_MOST_NAMES = 30


def prices(
    run: Run,
    resources: str | Sequence[str] | None = None,
    bidder: str | None = None,
    *,
    ax: GivenAxes = None,
) -> Figure:
    """Prices against beliefs, in money by round, with a panel for each resource.

    Args:
        run: What `run` or `open_run` returned.
        resources: By name. By default the first six about which a bidder has beliefs.
        bidder: Whose beliefs to draw. By default the mean over bidders.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=4))
        >>> seqauction.plots.prices(run, ["fuel"], bidder="relief").axes[0].get_title()
        'fuel'
    """
    known = [resource.name for resource in run.scenario.resources]
    sales, beliefs = (sampled(run.record, table, MOST_ROUNDS) for table in ("sales", "beliefs"))
    if bidder is not None:
        run.scenario.seat_of(bidder)
        beliefs = beliefs[beliefs["bidder"] == bidder]
    if resources is None:
        believed = set(beliefs["resource"])
        resources = ([name for name in known if name in believed] or known)[:6]
    resources = [resources] if isinstance(resources, str) else resources
    for name in resources or [""]:
        if name not in known:
            raise InputError(unknown("resource", name, known))
    columns = min(len(resources), 3)
    rows = math.ceil(len(resources) / columns)
    height = 1.6 + 2 * rows
    canvas = Canvas(ax, len(resources), columns=columns, height=height, sharex=True, sharey=True)
    for axes, name in zip(canvas.panels, resources, strict=True):
        sold = sales[sales["resource"] == name]
        belief = beliefs[beliefs["resource"] == name].groupby("round")[["mean", "sd"]].mean()
        low, high = belief["mean"] - belief["sd"], belief["mean"] + belief["sd"]
        axes.fill_between(belief.index, low, high, alpha=0.3, linewidth=0, **_colour(1))
        (line,) = axes.plot(belief.index, belief["mean"], linewidth=1.2, **_colour(1))
        (dots,) = axes.plot(sold["round"], sold["price"], ".", markersize=3, **_colour(0))
        axes.set_title(plain(name), fontsize=10)
        axes.set(xlabel=_rounds_label(run), ylabel="money")
        tick_whole_rounds(axes)
    entries: dict[str, Artist] = {"price paid": dots}
    if len(beliefs):
        who = "the average bidder" if bidder is None else plain(bidder)
        entries[f"best rival bid that {who} expects, ± sd"] = line
    return canvas.finish(entries, some_of(len(resources), len(known), "resource"))


def allocation(run: Run, *, ax: GivenAxes = None) -> Figure:
    """Who won what, round by round. A resource that was resold is shown as its buyer's.

    Args:
        run: What `run` or `open_run` returned. Past 400 rounds, a sample of them is drawn.
        ax: Matplotlib axes to draw on, in place of a new figure.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=4))
        >>> seqauction.plots.allocation(run).axes[0].get_ylabel()
        'auction order'
    """
    resources = [resource.name for resource in run.scenario.resources]
    sales = sampled(run.record, "sales", MOST_ROUNDS)
    held = holders(sales, rows_in(run.record, "resales", sales["round"]))["holder"]
    won = set(held.dropna())
    names = [bidder.name for bidder in run.scenario.bidders]
    winners = [name for name in names if name in won or len(names) <= len(COLOURS)]
    palette = np.array([to_rgb(colour) for colour in (*COLOURS, "white")])
    slots = {name: index % len(COLOURS) for index, name in enumerate(winners)}
    cells = held.map(slots).fillna(len(COLOURS)).to_numpy(dtype=int)
    canvas = Canvas(ax, height=min(max(1.7 + 0.28 * len(resources), 2.4), 6.5))
    (axes,) = canvas.panels
    if run.played:
        picture = palette[cells.reshape(-1, len(resources)).T]
        extent = (0.5, run.played + 0.5, len(resources) - 0.5, -0.5)
        axes.imshow(picture, aspect="auto", interpolation="none", extent=extent)
    every = math.ceil(len(resources) / _MOST_NAMES)
    axes.set_yticks(range(0, len(resources), every), [plain(name) for name in resources[::every]])
    axes.grid(visible=False)
    tick_whole_rounds(axes)
    axes.set(xlabel=_rounds_label(run), ylabel="auction order")
    note = "Who holds each resource after resales" if run.scenario.resale else "Who won"
    entries: dict[str, Artist] = {}
    if len(winners) <= len(COLOURS):
        entries |= by_label(winners, [Patch(color=COLOURS[slots[name]]) for name in winners])
    else:
        note += f": {len(winners)} winners share {len(COLOURS)} colours, and each keeps its own"
    entries["(unsold)"] = Patch(facecolor="white", edgecolor=GREY)
    return canvas.finish(entries, note)


def utilities(run: Run, *, ax: GivenAxes = None) -> Figure:
    """Each bidder's surplus and stranded spending, in the first rounds and the final ones.

    Args:
        run: What `run` or `open_run` returned. Surplus is in utility, and spending in money.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=4))
        >>> seqauction.plots.utilities(run).axes[0].get_xlabel().splitlines()[0]
        'surplus per round'
    """
    periods = {
        f"first {run.record.window} rounds": run.table("outcomes", last=run.record.window),
        f"last {run.record.window} rounds": run.record.final("outcomes"),
    }
    means = [t.groupby("bidder")[["surplus", "stranded"]].mean() for t in periods.values()]
    names = [bidder.name for bidder in run.scenario.bidders]
    notes = []
    if len(names) > _MOST_NAMES:
        stakes = means[-1].abs().sum(axis=1).reindex(names).fillna(0)
        notes.append(f"The {_MOST_NAMES} of {len(names)} bidders with the most at stake.")
        names = list(stakes.nlargest(_MOST_NAMES).index)
    labels = {
        "surplus": "surplus per round\n(utility above staying out)",
        "stranded": "stranded spending per round\n(money paid for what went unused)",
    }
    if ax is None and not any(table["stranded"].any() for table in means):
        del labels["stranded"]
        notes.append("No spending was stranded.")
    canvas = Canvas(ax, len(labels), height=1.8 + 0.3 * max(len(names), 5), sharey=True)
    for axes, (column, label) in zip(canvas.panels, labels.items(), strict=True):
        for index, table in enumerate(means):
            places = np.arange(len(names)) + 0.4 * index - 0.2
            axes.barh(places, table[column].reindex(names).fillna(0), 0.4, **_colour(1 - index))
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set_yticks(range(len(names)), [plain(name) for name in names])
        axes.set(xlabel=label, ylim=(len(names) - 0.5, -0.5))
        if column == "stranded":
            axes.set_xlim(left=0)
    entries = {label: Patch(color=COLOURS[1 - index]) for index, label in enumerate(periods)}
    return canvas.finish(entries, " ".join(notes))


def _rounds_label(run: Run) -> str:
    stride = block_size(run.played, MOST_ROUNDS)
    return "round" if stride == 1 else f"round (one in {stride:,} shown)"


def _colour(index: int) -> dict[str, Any]:
    return {"color": line_style(index)["color"]}
