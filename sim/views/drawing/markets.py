"""Figures of a market: prices, allocations and utilities."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from policies.errors import InputError, unknown
from sim.results.curves import block_size, rows_in, sampled
from sim.results.holdings import holders
from sim.results.run import Run
from sim.views.drawing.figures import legend, new_figure
from sim.views.drawing.style import (
    COLOURS,
    GREY,
    MOST_ROUNDS,
    line_style,
    plain,
)

_MOST_NAMES = 30


def prices(run: Run, resources: Sequence[str] | None = None, bidder: str | None = None) -> Figure:
    """Prices against beliefs, in money by round, with a panel for each resource.

    Args:
        run: What `run` or `open_run` returned.
        resources: By name. By default the first six about which a bidder has beliefs.
        bidder: Whose beliefs to draw. By default the mean over bidders.

    Example:
        >>> import seqauction as sa
        >>> run = sa.run(sa.load("transport").vary(rounds=4))
        >>> sa.plots.prices(run, ["fuel"], bidder="relief").axes[0].get_title()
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
    for name in resources or [""]:
        if name not in known:
            raise InputError(unknown("resource", name, known))
    columns = min(len(resources), 3)
    rows = math.ceil(len(resources) / columns)
    figure, panels = new_figure(rows, columns, 1.2 + 1.7 * rows, sharex=True, sharey=True)
    for axes, name in zip(panels, resources, strict=False):
        sold = sales[sales["resource"] == name]
        belief = beliefs[beliefs["resource"] == name].groupby("round")[["mean", "sd"]].mean()
        low, high = belief["mean"] - belief["sd"], belief["mean"] + belief["sd"]
        axes.fill_between(belief.index, low, high, alpha=0.3, linewidth=0, **_colour(1))
        (line,) = axes.plot(belief.index, belief["mean"], linewidth=1.2, **_colour(1))
        (dots,) = axes.plot(sold["round"], sold["price"], ".", markersize=2.5, **_colour(0))
        axes.set_title(plain(name), fontsize=10)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    for axes in panels[len(resources) :]:
        axes.set_visible(False)
    for axes in panels[len(resources) - columns : len(resources)]:
        axes.set_xlabel("round")
        axes.tick_params(labelbottom=True)
    figure.supylabel("money", fontsize=10)
    whose = "bidders' mean" if bidder is None else f"{plain(bidder)}'s"
    entries = [(dots, "price")]
    if len(beliefs):
        entries.append((line, f"{whose} belief about the best rival bid, ± sd"))
    legend(figure, entries)
    return figure


def allocation(run: Run) -> Figure:
    """Who won what, round by round. A resource that was resold is shown as its buyer's.

    Args:
        run: What `run` or `open_run` returned. Past 400 rounds, a sample of them is drawn.

    Example:
        >>> import seqauction as sa
        >>> run = sa.run(sa.load("transport").vary(rounds=4))
        >>> sa.plots.allocation(run).axes[0].get_ylabel()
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
    figure, (axes,) = new_figure(height=min(max(1.6 + 0.22 * len(resources), 2.2), 6))
    if run.played:
        picture = palette[cells.reshape(-1, len(resources)).T]
        extent = (0.5, run.played + 0.5, len(resources) - 0.5, -0.5)
        axes.imshow(picture, aspect="auto", interpolation="none", extent=extent)
    every = math.ceil(len(resources) / _MOST_NAMES)
    axes.set_yticks(range(0, len(resources), every), [plain(name) for name in resources[::every]])
    axes.grid(visible=False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    sampling = "" if _stride(run) == 1 else f" (one in {_stride(run):,} shown)"
    axes.set(xlabel=f"round{sampling}", ylabel="auction order")
    if run.scenario.resale:
        axes.set_title("after resales", loc="left", fontsize=9)
    entries = [(Patch(facecolor="white", edgecolor=GREY), "unsold")]
    if len(winners) <= len(COLOURS):
        entries[:0] = [(Patch(color=COLOURS[slots[name]]), plain(name)) for name in winners]
    else:
        note = f"{len(winners)} winners share {len(COLOURS)} colours; each keeps its own"
        axes.set_title(note, loc="right", fontsize=9)
    legend(figure, entries)
    return figure


def utilities(run: Run) -> Figure:
    """Each bidder's surplus and stranded spending, in the first rounds and the final ones.

    Args:
        run: What `run` or `open_run` returned. Surplus is in utility, and spending in money.

    Example:
        >>> import seqauction as sa
        >>> run = sa.run(sa.load("transport").vary(rounds=4))
        >>> sa.plots.utilities(run).axes[1].get_xlabel()
        'stranded spending, per round'
    """
    periods = {
        f"first {run.record.window} rounds": run.table("outcomes", last=run.record.window),
        f"last {run.record.window} rounds": run.record.final("outcomes"),
    }
    means = [t.groupby("bidder")[["surplus", "stranded"]].mean() for t in periods.values()]
    names = [bidder.name for bidder in run.scenario.bidders]
    title = ""
    if len(names) > _MOST_NAMES:
        stakes = means[-1].abs().sum(axis=1).reindex(names).fillna(0)
        title = f"the {_MOST_NAMES} of {len(names)} bidders with the most at stake"
        names = list(stakes.nlargest(_MOST_NAMES).index)
    figure, panels = new_figure(1, 2, 1.5 + 0.24 * max(len(names), 5), sharey=True)
    labels = {
        "surplus": "utility above keeping the endowment",
        "stranded": "stranded spending",
    }
    for axes, (column, label) in zip(panels, labels.items(), strict=True):
        for index, table in enumerate(means):
            places = np.arange(len(names)) + 0.4 * index - 0.2
            axes.barh(places, table[column].reindex(names).fillna(0), 0.4, **_colour(1 - index))
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set_xlabel(f"{label}, per round")
    panels[0].set_yticks(range(len(names)), [plain(name) for name in names])
    panels[0].set_ylim(len(names) - 0.5, -0.5)
    panels[1].set_xlim(left=0)
    panels[1].set_title(title, loc="right", fontsize=9)
    legend(figure, [(Patch(color=COLOURS[1 - i]), label) for i, label in enumerate(periods)])
    return figure


def _stride(run: Run) -> int:
    return block_size(run.played, MOST_ROUNDS)


def _colour(index: int) -> dict[str, Any]:
    return {"color": line_style(index)["color"]}
