"""A comparison's figures."""

import math
import re
from collections.abc import Collection, Iterable

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from policies.errors import InputError, unknown
from sim.results.effects import Crossing
from sim.results.measures import Measure
from sim.studies.comparison import Comparison
from sim.theory.intervals import NOT_NEGATIVE, SHARE
from sim.views.drawing.figures import Canvas, GivenAxes
from sim.views.drawing.style import MARKERS, line_style, plain
from sim.views.kinds.comparison_listings import scripts_in
from sim.views.text.listings import in_a_row
from sim.views.text.numbers import in_full, number

# What `plots.effects` can draw, with its label. Those that are `learned_` come from that table.
_MEASURES = {
    "loss_share": "loss, as a share of surplus",
    "loss": "expected utility lost in a round",
    "certified_loss": "proven bound on the loss",
    "value_error": "value error",
    "seconds": "seconds per solve",
    "learned_loss_share": "loss on learned beliefs, as a share of surplus",
    "learned_loss": "loss on learned beliefs",
}


def to_plot(
    comparison: Comparison, measure: str | None, asked: Collection[str | None]
) -> tuple[Crossing, Measure]:
    """For `plots.effects`. It is at the coarsest tick, unless `tick` is a setting `asked` for."""
    name = measure or "loss_share"
    if name not in _MEASURES:
        raise InputError(unknown("measure", name, _MEASURES))
    column, keys = name.removeprefix("learned_"), ["solver", *comparison.settings]
    table = comparison.problems if column == name else comparison.learned_markets
    if column.removesuffix("_share") not in table or (
        column == "loss_share" and "surplus" not in table
    ):
        raise InputError(f"the comparison did not measure {name}")
    if column != "seconds":
        table = table[table["solver"] != "exact"]
    if "tick" in table and "tick" in asked:
        keys.append("tick")
    elif "tick" in table:
        table = table[table["tick"] == table.groupby(keys)["tick"].transform("max")]
    runs = table.groupby([*keys, "seed"], sort=False).mean(numeric_only=True).reset_index()
    if column == "loss_share":
        runs[column] = runs["loss"] / runs.groupby(keys)["surplus"].transform("mean")
    limits = SHARE if column == "loss_share" else NOT_NEGATIVE
    return Crossing(runs, keys), Measure(
        column, lambda run: None, limits=limits, label=_MEASURES[name]
    )


def loss_against_time(comparison: Comparison, *, ax: GivenAxes = None) -> Figure:
    """True policy loss, as a share of surplus, against solving time. A line joins a grid's sizes.

    Args:
        comparison: What `compare` returned. Each of its ticks gets a panel. Settings that it
            varied are averaged over.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=2)
        >>> found = seqauction.compare(short, ["uniform:4"], ticks=[1], seeds=1, seats=1, workers=1)
        >>> seqauction.plots.loss_against_time(found).axes[0].get_title()
        'tick 1'
    """
    table = comparison.fixed
    if table.empty:
        raise InputError("the comparison has no results against fixed beliefs")
    table = table.groupby(["tick", "solver"], sort=False).mean(numeric_only=True).reset_index()
    in_percent = "surplus" in table and bool((table["surplus"] > 0).all())  # 0.3 stored none
    if in_percent:
        table["loss"] *= 100 / table["surplus"]
    table = table.assign(family=table["solver"].str.replace(r":\d+$", "", regex=True))
    families = [family for family in table["family"].unique() if family != "exact"]
    canvas = Canvas(ax, table["tick"].nunique(), height=4.4, sharey=True)
    entries: dict[str, Artist] = {}
    for axes, (tick, at_tick) in zip(canvas.panels, table.groupby("tick", sort=False), strict=True):
        for family, rows in at_tick.groupby("family", sort=False):
            times = 1000 * rows["seconds"]
            if family == "exact":
                entries["time of the exact solver"] = axes.axvline(
                    times.iloc[0], color="black", linewidth=1
                )
                continue
            index = families.index(family)
            style = line_style(index)
            marker = MARKERS[index % len(MARKERS)]
            (entries[plain(family)],) = axes.plot(times, rows["loss"], marker=marker, **style)
        axes.set(xscale="log", xlabel="time per solve (ms)", title=f"tick {in_full(tick)}")
        decades = math.log10(at_tick["seconds"].max() / at_tick["seconds"].min())
        if decades < 1:  # a narrower axis would be given ticks that run into each other
            middle = 1000 * math.sqrt(at_tick["seconds"].max() * at_tick["seconds"].min())
            axes.set_xlim(middle / 3.6, middle * 3.6)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2 else (1,)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
        _losses_on_a_log_scale(axes, table["loss"], "%" if in_percent else "")
        axes.set_ylabel(_MEASURES["loss_share" if in_percent else "loss"])
    sizes = table.groupby("family")["solver"].unique().map(_sizes)
    legend = {label + sizes.get(label, ""): line for label, line in entries.items()}
    varied = [plain(setting) for setting in comparison.settings]
    return canvas.finish(legend, f"Means over {in_a_row(varied)}" if varied else "")


def _losses_on_a_log_scale(axes: Axes, losses: "pd.Series[float]", unit: str) -> None:
    """With room for a loss of exactly 0."""
    losses = losses[losses > 0]
    if len(losses):
        floor = 10.0 ** math.floor(math.log10(max(losses.min(), losses.max() / 1e3)))
        axes.set_yscale("symlog", linthresh=floor, linscale=0.4)
        axes.set_ylim(-0.4 * floor, 2 * losses.max())
        axes.yaxis.set_major_formatter("{x:g}" + unit)


def _sizes(solvers: Iterable[str]) -> str:
    found = [size for solver in solvers for size in re.findall(r":(\d+)$", solver)]
    return f": {', '.join(found)} points" if found else ""


def differences(comparison: Comparison, *, ax: GivenAxes = None) -> Figure:
    """Paired differences from the baseline in the live market, with 95% intervals.

    The solvers that plan set the scale. A script that is off it has its figure written at the edge.

    Args:
        comparison: What `compare` returned, with `live` left on.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=2)
        >>> found = seqauction.compare(short, ["uniform:4"], ticks=[1], seeds=1, seats=1, workers=1)
        >>> seqauction.plots.differences(found).axes[0].get_xlabel()
        'change in utility'
    """
    table = comparison.live
    if table.empty:
        raise InputError("the comparison has no results from the live market")
    is_script = table["solver"].isin(scripts_in(comparison))
    labels = table[["solver", *comparison.settings]].astype(str).agg(", ".join, axis=1)
    table = table.assign(solver=labels, is_script=is_script).sort_values("is_script", kind="stable")
    solvers = list(table["solver"].unique())
    height = 2 + 0.3 * len(solvers)
    canvas = Canvas(ax, table["measure"].nunique(), height=height, sharey=True)
    entries: dict[str, Artist] = {}
    for axes, (measure, rows) in zip(
        canvas.panels, table.groupby("measure", sort=False), strict=True
    ):
        edge = 1.1 * rows.loc[~rows["is_script"], ["difference", "low", "high"]].abs().max().max()
        if edge > 0:
            axes.set_xlim(-edge, edge)
        for index, (switch, own) in enumerate(rows.groupby("switch", sort=False)):
            places = own["solver"].map(solvers.index) + 0.3 * index - 0.15
            colour = line_style(index)["color"]
            axes.hlines(places, own["low"], own["high"], color=colour)
            (dots,) = axes.plot(own["difference"], places, MARKERS[index], ms=4, color=colour)
            for place, change in zip(places, own["difference"], strict=True):
                if abs(change) > edge > 0:
                    _write_at_the_edge(axes, place, change, colour)
            entries["one bidder switches" if switch == "seat" else "all bidders switch"] = dots
        axes.axvline(0, color="black", linewidth=0.8)
        what = "stranded spending" if measure == "stranded" else str(measure)
        axes.set_xlabel(f"change in {what}")
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.set_yticks(range(len(solvers)), [plain(solver, 40) for solver in solvers])
        axes.set_ylim(len(solvers) - 0.5, -0.5)
    baseline = plain(table["baseline"].iloc[0])
    return canvas.finish(entries, f"In place of {baseline}: means, with 95% intervals")


def _write_at_the_edge(axes: Axes, place: float, change: float, colour: str) -> None:
    figure = number(change, 2)
    text, side, x = (f"← {figure}", "left", 0.01) if change < 0 else (f"+{figure} →", "right", 0.99)
    at = axes.get_yaxis_transform()
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0}
    axes.text(
        x, place, text, ha=side, va="center", color=colour, size=7, transform=at, bbox=backing
    )
