"""Figures of solvers: their policies, their errors, and what they cost."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from policies import InputError, Policy
from policies.solvers.grid import GridPolicy
from sim.studies.comparison import Comparison
from sim.studies.reproduction import Reproduction
from sim.views.plots.style import MARKERS, legend, line_style, new_figure, plain

_MOST_AMOUNTS = 400


def policies(
    labelled: Mapping[str, Policy], stage: int | None = None, holdings: Collection[str] = ()
) -> Figure:
    """Value and bid against money, with each grid's points marked.

    The default stage is the first at which the first policy bids, if it holds nothing.
    """
    if not labelled:
        raise InputError("there are no policies to draw")
    first = next(iter(labelled.values()))
    problem = first.problem
    if stage is None:
        stage = next((t for t in range(len(problem.resources)) if first.bid(t) is not None), 0)
    figure, (values, bids) = new_figure(1, 2)
    entries: list[tuple[Artist, str]] = []
    for index, (label, policy) in enumerate(labelled.items()):
        own, is_grid = policy.problem, isinstance(policy, GridPolicy)
        ticks = np.unique(np.linspace(0, own.levels - 1, _MOST_AMOUNTS).round())
        amounts = [own.money_at(tick) for tick in ticks]
        points = policy.points(stage, holdings).tolist() if is_grid else amounts
        style = line_style(len(entries) - 1) if index else {"color": "black"}
        marker = MARKERS[(index - 1) % len(MARKERS)] if is_grid else ""
        heights = [policy.value(stage, holdings, money) for money in points]
        (line,) = values.plot(points, heights, marker=marker, markersize=4, linewidth=1.2, **style)
        offers = [policy.bid(stage, holdings, money) for money in amounts]
        bids.step(amounts, np.array(offers, dtype=float), where="post", linewidth=1.2, **style)
        entries.append((line, plain(label)))
    if not any(np.isfinite(line.get_ydata()).any() for line in bids.lines):
        bids.text(0.5, 0.5, "passes at every amount", ha="center", transform=bids.transAxes)
        bids.set_yticks([])
    values.set(xlabel="money", ylabel="expected utility")
    resource = plain(problem.resources[stage]) if stage < len(problem.resources) else "nothing"
    bids.set(xlabel="money", ylabel=f"bid for {resource} (gap: a pass)", xlim=values.get_xlim())
    legend(figure, entries)
    return figure


def loss_against_time(comparison: Comparison) -> Figure:
    """True policy loss against solving time. A grid's sizes are joined by a line."""
    table = comparison.fixed
    if table.empty:
        raise InputError("the comparison has no results against fixed beliefs")
    table = table.assign(family=table["solver"].str.replace(r":\d+$", "", regex=True))
    families = [family for family in table["family"].unique() if family != "exact"]
    figure, panels = new_figure(1, table["tick"].nunique(), height=4, sharey=True)
    entries: dict[str, Artist] = {}
    for axes, (tick, at_tick) in zip(panels, table.groupby("tick", sort=False), strict=True):
        for family, rows in at_tick.groupby("family", sort=False):
            times = 1000 * rows["seconds"]
            if family == "exact":
                entries["exact: no loss"] = axes.axvline(times.iloc[0], color="black", linewidth=1)
                continue
            index = families.index(family)
            style = line_style(index)
            marker = MARKERS[index % len(MARKERS)]
            (entries[plain(family)],) = axes.plot(times, rows["loss"], marker=marker, **style)
        axes.set(xscale="log", xlabel="time per solve (ms)", title=f"tick {tick:g}")
        decades = math.log10(at_tick["seconds"].max() / at_tick["seconds"].min())
        if decades < 1:  # a narrower axis would be given ticks that run into each other
            middle = 1000 * math.sqrt(at_tick["seconds"].max() * at_tick["seconds"].min())
            axes.set_xlim(middle / 3.6, middle * 3.6)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2 else (1,)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    losses = table["loss"][table["loss"] > 0]
    if len(losses):  # logarithmic, but with room for a loss of exactly 0
        floor = 10.0 ** math.floor(math.log10(max(losses.min(), losses.max() / 1e3)))
        panels[0].set_yscale("symlog", linthresh=floor, linscale=0.3)
        panels[0].set_ylim(-0.2 * floor, 2 * losses.max())
    panels[0].set_ylabel("utility lost at the opening state")
    sizes = table.groupby("family")["solver"].unique().map(_sizes)
    legend(figure, [(line, label + sizes.get(label, "")) for label, line in entries.items()])
    return figure


def _sizes(solvers: Iterable[str]) -> str:
    found = [match[1] for solver in solvers if (match := re.search(r":(\d+)$", solver))]
    return f": {', '.join(found)} points" if found else ""


def differences(comparison: Comparison) -> Figure:
    """Paired differences from the baseline in the live market, with 95% intervals."""
    table = comparison.live
    if table.empty:
        raise InputError("the comparison has no results from the live market")
    solvers = list(table["solver"].unique())
    figure, panels = new_figure(1, 3, 1.7 + 0.28 * len(solvers), sharey=True)
    entries: dict[str, Artist] = {}
    for axes, (measure, rows) in zip(panels, table.groupby("measure", sort=False), strict=True):
        for index, (switch, own) in enumerate(rows.groupby("switch", sort=False)):
            places = own["solver"].map(solvers.index) + 0.3 * index - 0.15
            colour = line_style(index)["color"]
            axes.hlines(places, own["low"], own["high"], color=colour)
            (dots,) = axes.plot(own["difference"], places, MARKERS[index], ms=4, color=colour)
            entries["one seat switched" if switch == "seat" else "all seats switched"] = dots
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set_xlabel(f"change in {measure}" + " spending" * (measure == "stranded"))
    panels[0].set_yticks(range(len(solvers)), [plain(solver) for solver in solvers])
    panels[0].invert_yaxis()
    panels[0].set_ylabel(f"in place of {plain(table['baseline'].iloc[0])}")
    legend(figure, [(dots, label) for label, dots in entries.items()])
    return figure


def errors_by_stage(
    reproduction: Reproduction, kind: Literal["value", "policy", "bid"] = "value"
) -> Figure:
    """The paper's Figure 3 (`value`) or Figure 4 (`policy`, or `bid`), for the uniform grids."""
    figure, panels = new_figure(1, 2)
    stages = reproduction.stages[reproduction.stages["solver"].str.startswith("uniform")]
    entries: list[tuple[Artist, str]] = []
    for index, (solver, rows) in enumerate(stages.groupby("solver", sort=False)):
        for axes, (column, word) in zip(
            panels, (("mean", "mean"), ("max", "maximum")), strict=True
        ):
            errors = rows[f"{kind}_{column}"]
            (line,) = axes.plot(rows["stage"], errors, marker=MARKERS[index], **line_style(index))
            axes.set(xlabel="stage", ylabel=f"{word} squared {kind} error")
        entries.append((line, f"{solver} (G{int(str(solver).partition(':')[2]) - 1})"))
    legend(figure, entries)
    return figure
