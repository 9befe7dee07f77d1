"""Figures of a model of prices: its coverage, drift between sales, and the order of sale."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from sim.buying.prices.checking import WIDTHS, AlongOrder, Check
from sim.views.drawing.figures import Canvas
from sim.views.drawing.style import COLOURS, GREY, plain

_MOST_NAMED_SALES = 6


def coverage(check: Check) -> Figure:
    canvas = Canvas()
    (axes,) = canvas.panels
    (ideal,) = axes.plot([0, 1], [0, 1], color=GREY, linestyle="--")
    (held,) = axes.plot(WIDTHS, check.coverages, marker="o", color=COLOURS[0])
    axes.set(xlabel="share of prices that an interval should hold", ylabel="share that it held")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    return canvas.finish({plain(check.sale, 40): held, "intervals of just the right width": ideal})


def drift(
    names: Sequence[str],
    levels: Sequence[float],
    expected: Sequence[float],
    tested: tuple[str, float] | None,
) -> Figure:
    """`expected` is the next sale's low, middle and high. `tested` is its name and true level."""
    canvas = Canvas()
    (axes,) = canvas.panels
    low, middle, high = expected
    (past,) = axes.plot(levels, marker="o", color=COLOURS[0])
    (interval,) = axes.plot([len(levels)] * 2, [low, high], color=COLOURS[1], linewidth=3)
    axes.plot(len(levels), middle, marker="o", color=COLOURS[1])
    named = range(0, len(names), -(-len(names) // _MOST_NAMED_SALES))
    labels = [plain(names[index], 20) for index in named]
    axes.set_xticks(
        [*named, len(names)], [*labels, plain(tested[0], 20) if tested else "next"], fontsize=8
    )
    axes.set(xlim=(-0.4, len(levels) + 0.4), ylabel="price of comparable lots\n(first sale = 100)")
    entries = {"past sales": past, "forecast, with its 80% interval": interval}
    if tested:
        (came,) = axes.plot(len(levels), tested[1], marker="D", color=COLOURS[0], linestyle="")
        entries["actual"] = came
    return canvas.finish(entries)


def along_order(along: AlongOrder) -> Figure:
    canvas = Canvas()
    (axes,) = canvas.panels
    places, prices, low, median, high = np.array(along.stretches).T
    band = axes.fill_between(places, low, high, color=COLOURS[0], alpha=0.15, linewidth=0)
    (believed,) = axes.plot(places, median, color=COLOURS[0], marker=".")
    (fetched,) = axes.plot(places, prices, color=COLOURS[5], marker="o", linestyle="")
    axes.set(
        xlim=(0, 1),
        xlabel=f"how far through {plain(along.sale, 40)}",
        ylabel="price (logarithmic scale)",
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _prices_on_a_log_scale(axes, span=high.max() / low.min())
    return canvas.finish(
        {"median price": fetched, "median forecast": believed, "a typical lot's 80% interval": band}
    )


def _prices_on_a_log_scale(axes: Axes, span: float) -> None:
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if span > 10 else (1, 1.5, 2, 3, 4, 5, 7))
    )
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
