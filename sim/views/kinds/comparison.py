"""A comparison of solvers."""

import math
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from policies import InputError
from policies.display import clipped
from sim.studies.comparison import LOSS_PLOT, Comparison
from sim.theory.intervals import FALLS, Verdict
from sim.views.drawing.figures import Canvas, GivenAxes, as_png
from sim.views.drawing.style import MARKERS, line_style, plain
from sim.views.kinds.comparison_listings import MEANINGS, Row, loss_of, of_switchers, speed_up
from sim.views.kinds.comparison_listings import listings as listings
from sim.views.kinds.study import (
    failed_in_brief,
    failures,
    seeds_of,
    study_card,
    the_same_in_all,
)
from sim.views.pages.page import SETTINGS_WITH_FLAGS, Command, Page, Tile, seeds_flag, tile
from sim.views.text.cards import Card
from sim.views.text.listings import names
from sim.views.text.numbers import in_full, number

_CHANGES = {
    Verdict.HIGHER: "is a gain",
    Verdict.LOWER: "is a loss",
    Verdict.ZERO: "is exactly zero",
    Verdict.UNCLEAR: "cannot be told from zero",
}


def line(comparison: Comparison) -> str:
    return f"<{_title(comparison)}{failed_in_brief(comparison)}>"


def card(comparison: Comparison) -> Card:
    return study_card(comparison, _title(comparison), finding(comparison), listings(comparison))


def page(comparison: Comparison) -> Page:
    figures = {}
    if _approximations(comparison):
        figures["Loss against time"] = loss_against_time(comparison)
    if not comparison.live.empty:
        figures["Differences in the live market"] = differences(comparison)
    flags = [setting for setting in SETTINGS_WITH_FLAGS if setting != "solver"]
    return Page(
        title=_headline(comparison),
        finding=finding(comparison),
        figures=figures,
        listings=listings(comparison) + failures(comparison),
        command=Command("compare", seeds_flag(comparison.origin.seeds), own_flags=flags),
        tiles=_tiles(comparison),
    )


def data(comparison: Comparison) -> dict[str, Any]:
    return {"fixed": comparison.fixed, "live": comparison.live}


def files(comparison: Comparison) -> dict[str, bytes]:
    return {} if comparison.fixed.empty else {LOSS_PLOT: as_png(loss_against_time(comparison))}


def _title(comparison: Comparison) -> str:
    tables = comparison.fixed, comparison.live
    solvers = list(dict.fromkeys(name for table in tables for name in table.get("solver", ())))
    markets = seeds_of(comparison)
    return f"Comparison of {names([clipped(name, 30) for name in solvers], 4)} on {markets}"


def _approximations(comparison: Comparison) -> list[Row]:
    return [row for row in comparison.fixed.to_dict("records") if row["solver"] != "exact"]


def _headline(comparison: Comparison) -> str:
    rows = _approximations(comparison)
    if not rows:
        return f"Solvers compared on {seeds_of(comparison)}"
    worst = max(rows, key=lambda row: row["loss"])
    if not worst["loss"]:
        return "Approximating lost no utility against fixed beliefs"
    return f"Approximating cost up to {loss_of(worst).value} of a utility of {_best(worst)}"


def _tiles(comparison: Comparison) -> list[Tile]:
    tiles, rows = [], _approximations(comparison)
    if rows:
        worst = max(rows, key=lambda row: row["loss"])
        tiles.append(tile(f"Largest loss: {_at_tick(worst)}", loss_of(worst), MEANINGS["loss"]))
        fastest = max(rows, key=lambda row: speed_up(comparison, row) or 0)
        label, times = f"Best speed-up: {_at_tick(fastest)}", speed_up(comparison, fastest)
        if times:
            tiles.append(Tile(label, f"{number(times, 2)}×", meaning=MEANINGS["speed-up"]))
    if not comparison.live.empty and len(comparison.origin.seeds) > 1:
        verdicts = of_switchers(comparison)["verdict"]
        losers = f"{verdicts.isin(FALLS).sum()} of {len(verdicts)}"
        meaning = "Solvers with which a bidder that switches clearly loses utility."
        tiles.append(Tile("Worse in the live market", losers, meaning=meaning))
    return tiles


def _at_tick(row: Row) -> str:
    return f"{clipped(row['solver'], 30)}, tick {in_full(row['tick'])}"


def _best(row: Row) -> str:
    return number(row["optimal_value"], 3)


def finding(comparison: Comparison) -> str:
    sentences = []
    if not comparison.fixed.empty:
        by_tick = [table for _, table in comparison.fixed.groupby("tick", sort=False)]
        sentences += _costs(by_tick[0]) + [s for table in by_tick for s in _savings(table)]
    if not comparison.live.empty:
        seats = of_switchers(comparison)
        sentences.append(
            "In the live market, the change in utility for a bidder that switches from "
            f"{seats['baseline'].iloc[0]} {'; it '.join(_changes(comparison, seats))}."
        )
    return " ".join(sentences) or "Only the exact solver was measured."


def _changes(comparison: Comparison, seats: pd.DataFrame) -> list[str]:
    unvaried = seats["low"].isna() & (seats["verdict"] != Verdict.ZERO)
    parts = [
        f"{_CHANGES[Verdict(str(verdict))]} with {names(list(solvers), 4)}"
        for verdict, solvers in seats[~unvaried].groupby("verdict")["solver"]
    ]
    if unvaried.any():
        rows = seats[unvaried].to_dict("records")
        amounts = names([f"{number(row['difference'], 3)} with {row['solver']}" for row in rows], 4)
        seeds = min(row["markets"] for row in rows)
        parts.append(f"is {amounts} ({the_same_in_all(comparison, seeds)})")
    return parts


def _costs(table: pd.DataFrame) -> list[str]:
    ranked = table[table["solver"] != "exact"].sort_values(["loss", "seconds"]).to_dict("records")
    if not ranked:
        return []
    least, most = (f"{loss_of(row).value} ({row['solver']})" for row in (ranked[0], ranked[-1]))
    return [
        f"Against fixed beliefs at a tick of {in_full(ranked[0]['tick'])}, approximating costs "
        f"{least if least == most else f'from {least} to {most}'} of an expected utility of "
        f"{_best(ranked[0])}."
    ]


def _savings(table: pd.DataFrame) -> list[str]:
    seconds = table.set_index("solver")["seconds"]
    at_tick = f"At a tick of {in_full(table['tick'].max())}"
    if "exact" not in seconds or len(seconds) == 1:
        return []
    if seconds.idxmin() == "exact":
        return [f"{at_tick} approximating saves no time: the exact solver is the fastest."]
    speedup = number(seconds["exact"] / seconds.min(), 2)
    return [f"{at_tick} {seconds.idxmin()} is {speedup} times as fast as the exact solver."]


def loss_against_time(comparison: Comparison, *, ax: GivenAxes = None) -> Figure:
    """True policy loss, in utility, against solving time in ms. A line joins a grid's sizes.

    Args:
        comparison: What `compare` returned. Each of its ticks gets a panel.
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
        _losses_on_a_log_scale(axes, table["loss"])
    sizes = table.groupby("family")["solver"].unique().map(_sizes)
    return canvas.finish({label + sizes.get(label, ""): line for label, line in entries.items()})


def _losses_on_a_log_scale(axes: Axes, losses: "pd.Series[float]") -> None:
    """With room for a loss of exactly 0."""
    losses = losses[losses > 0]
    if len(losses):
        floor = 10.0 ** math.floor(math.log10(max(losses.min(), losses.max() / 1e3)))
        axes.set_yscale("symlog", linthresh=floor, linscale=0.4)
        axes.set_ylim(-0.4 * floor, 2 * losses.max())
        axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylabel("expected utility lost in a round")


def _sizes(solvers: Iterable[str]) -> str:
    found = [size for solver in solvers for size in re.findall(r":(\d+)$", solver)]
    return f": {', '.join(found)} points" if found else ""


def differences(comparison: Comparison, *, ax: GivenAxes = None) -> Figure:
    """Paired differences from the baseline in the live market, with 95% intervals.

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
    solvers = list(table["solver"].unique())
    height = 2 + 0.28 * len(solvers)
    canvas = Canvas(ax, table["measure"].nunique(), height=height, sharey=True)
    entries: dict[str, Artist] = {}
    for axes, (measure, rows) in zip(
        canvas.panels, table.groupby("measure", sort=False), strict=True
    ):
        for index, (switch, own) in enumerate(rows.groupby("switch", sort=False)):
            places = own["solver"].map(solvers.index) + 0.3 * index - 0.15
            colour = line_style(index)["color"]
            axes.hlines(places, own["low"], own["high"], color=colour)
            (dots,) = axes.plot(own["difference"], places, MARKERS[index], ms=4, color=colour)
            entries["one bidder switches" if switch == "seat" else "all bidders switch"] = dots
        axes.axvline(0, color="black", linewidth=0.8)
        what = "stranded spending" if measure == "stranded" else str(measure)
        axes.set_xlabel(f"change in {what}")
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.set_yticks(range(len(solvers)), [plain(solver) for solver in solvers])
        axes.set_ylim(len(solvers) - 0.5, -0.5)
    baseline = plain(table["baseline"].iloc[0])
    return canvas.finish(entries, f"In place of {baseline}: means, with 95% intervals")
