"""A comparison of solvers."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from policies import InputError
from policies.display import clipped
from sim.studies.comparison import LOSS_PLOT, Comparison
from sim.theory.intervals import Interval
from sim.views.drawing.figures import Canvas, GivenAxes, as_png
from sim.views.drawing.style import MARKERS, line_style, plain
from sim.views.kinds.study import (
    change,
    change_note,
    failed_in_brief,
    failures,
    interval_note,
    seeds_of,
    study_card,
    the_same_in_all,
)
from sim.views.pages.page import SETTINGS_WITH_FLAGS, Command, Page, Tile, seeds_flag, tile
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, names
from sim.views.text.measures import meanings
from sim.views.text.numbers import Estimate, estimate, in_full, number, rounded_up

_Row = Mapping[Hashable, Any]

_CHANGES = {
    "higher": "is a gain",
    "lower": "is a loss",
    "exactly zero": "is exactly zero",
    "cannot be told from zero": "cannot be told from zero",
}
_FEW_ROWS = 6  # a listing that has no more is shown whole
_LARGEST_CHANGES = 4
_MEANINGS = {
    "loss": "The expected utility that its bids give up, against the exact solver's.",
    "loss bound": "The most that it can lose, by its own guarantee.",
    "value error": "How far its forecast of its utility is from the exact value.",
    "error bound": "The most that the value error can be, by its own guarantee.",
    "time (ms)": "Of one solve.",
    "speed-up": "The exact solver's time, over its own.",
}
_LIVE_MEANINGS = {"utility": "Of a bidder that switched."} | meanings(
    {"efficiency": "final_efficiency", "stranded": "stranded"}
)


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


def _approximations(comparison: Comparison) -> list[_Row]:
    return [row for row in comparison.fixed.to_dict("records") if row["solver"] != "exact"]


def _of_switchers(comparison: Comparison) -> pd.DataFrame:
    """A row for each solver: the change in the utility of a bidder that alone switches to it."""
    live = comparison.live
    return live[(live["switch"] == "seat") & (live["measure"] == "utility")]


def _headline(comparison: Comparison) -> str:
    rows = _approximations(comparison)
    if not rows:
        return f"Solvers compared on {seeds_of(comparison)}"
    worst = max(rows, key=lambda row: row["loss"])
    if not worst["loss"]:
        return "Approximating lost no utility against fixed beliefs"
    return f"Approximating cost up to {_loss(worst).value} of a utility of {_best(worst)}"


def _tiles(comparison: Comparison) -> list[Tile]:
    tiles, rows = [], _approximations(comparison)
    if rows:
        worst = max(rows, key=lambda row: row["loss"])
        tiles.append(tile(f"Largest loss: {_at_tick(worst)}", _loss(worst), _MEANINGS["loss"]))
        fastest = max(rows, key=lambda row: _speed_up(comparison, row) or 0)
        label, times = f"Best speed-up: {_at_tick(fastest)}", _speed_up(comparison, fastest)
        if times:
            tiles.append(Tile(label, f"{number(times, 2)}×", meaning=_MEANINGS["speed-up"]))
    if not comparison.live.empty and len(comparison.origin.seeds) > 1:
        verdicts = _of_switchers(comparison)["verdict"]
        losers = f"{verdicts.str.startswith('lower').sum()} of {len(verdicts)}"
        meaning = "Solvers with which a bidder that switches clearly loses utility."
        tiles.append(Tile("Worse in the live market", losers, meaning=meaning))
    return tiles


def _at_tick(row: _Row) -> str:
    return f"{clipped(row['solver'], 30)}, tick {in_full(row['tick'])}"


def _loss(row: _Row) -> Estimate:
    return estimate(row["loss"], row["loss_low"], row["loss_high"], 2, beside=row["optimal_value"])


def _best(row: _Row) -> str:
    return number(row["optimal_value"], 3)


def _speed_up(comparison: Comparison, row: _Row) -> float | None:
    """None if the exact solver failed at its tick."""
    fixed = comparison.fixed
    exact = fixed["seconds"][(fixed["solver"] == "exact") & (fixed["tick"] == row["tick"])]
    return float(exact.iloc[0] / row["seconds"]) if len(exact) else None


def finding(comparison: Comparison) -> str:
    sentences = []
    if not comparison.fixed.empty:
        by_tick = [table for _, table in comparison.fixed.groupby("tick", sort=False)]
        sentences += _costs(by_tick[0]) + [s for table in by_tick for s in _savings(table)]
    if not comparison.live.empty:
        seats = _of_switchers(comparison)
        sentences.append(
            "In the live market, the change in utility for a bidder that switches from "
            f"{seats['baseline'].iloc[0]} {'; it '.join(_changes(comparison, seats))}."
        )
    return " ".join(sentences) or "Only the exact solver was measured."


def _changes(comparison: Comparison, seats: pd.DataFrame) -> list[str]:
    unvaried = seats["low"].isna() & (seats["verdict"] != "exactly zero")
    parts = [
        f"{_CHANGES[str(verdict)]} with {names(list(solvers), 4)}"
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
    least, most = (f"{_loss(row).value} ({row['solver']})" for row in (ranked[0], ranked[-1]))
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


def listings(comparison: Comparison) -> list[Listing]:
    """The few rows that answer the question, and then all of them as detail."""
    leading, details = [], []
    if not comparison.fixed.empty:
        leading.append(_trade_off(comparison))
        details.append(_fixed(comparison))
    if not comparison.live.empty:
        tables = dict(list(comparison.live.groupby("switch", sort=False)))
        one_seat = _live(comparison, "one seat at a time", tables["seat"])
        if len(one_seat.rows) > _FEW_ROWS:
            leading.append(_largest_changes(comparison, one_seat))
            details.append(one_seat)
        else:
            leading.append(one_seat)
        details.append(_live(comparison, "all seats", tables["population"]))
    return leading + [listing._replace(detail=True) for listing in details]


def _trade_off(comparison: Comparison) -> Listing:
    everyone: Sequence[_Row] = comparison.fixed.to_dict("records")
    shown, note = everyone, f"Against fixed beliefs. {interval_note(comparison)}"
    if len(everyone) > _FEW_ROWS:
        by_tick = comparison.fixed.groupby("tick", sort=False)
        shown = [row for _, table in by_tick for row in _best_choices(table.to_dict("records"))]
    if len(shown) < len(everyone):
        note += (
            " An approximation is listed only if no faster solver loses as little; the report has "
            f"all {len(everyone)} rows."
        )
    rows = [
        (
            row["solver"],
            in_full(row["tick"]),
            str(_loss(row)),
            number(1000 * row["seconds"], 2),
            number(_speed_up(comparison, row), 2),
        )
        for row in sorted(shown, key=lambda row: (-row["tick"], -row["seconds"]))
    ]
    headings = ("solver", "tick", "loss", "time (ms)", "speed-up")
    listing = Listing("Loss and speed", headings, rows, note=note, meanings=_MEANINGS)
    return listing.without_empty_columns()


def _best_choices(rows: Sequence[_Row]) -> list[_Row]:
    """At one tick: the exact solver, and the fastest, middle and slowest of those worth using."""
    worth_using, least_loss = [], math.inf
    for row in sorted(rows, key=lambda row: row["seconds"]):
        if row["loss"] < least_loss and row["solver"] != "exact":
            worth_using.append(row)
        least_loss = min(least_loss, row["loss"])
    if len(worth_using) > 3:
        worth_using = [worth_using[place] for place in (0, len(worth_using) // 2, -1)]
    return [row for row in rows if row["solver"] == "exact"] + worth_using


def _fixed(comparison: Comparison) -> Listing:
    rows = [
        (
            row["solver"],
            in_full(row["tick"]),
            str(_loss(row)),
            rounded_up(row["loss_bound"]),
            number(row["value_error"], 2, beside=row["optimal_value"]),
            rounded_up(row["value_bound"]),
            number(1000 * row["seconds"], 2),
            number(row["bytes"] / 1024, 2),
        )
        for row in comparison.fixed.to_dict("records")
    ]
    headings = ("solver", "tick", "loss", "loss bound", "value error", "error bound", "time (ms)")
    listing = Listing(
        "Every solver against fixed beliefs",
        (*headings, "memory (KiB)"),
        rows,
        note=f"Means over bidders at the opening state. {interval_note(comparison)}",
        meanings=_MEANINGS,
    )
    return listing.without_empty_columns()


def _live(comparison: Comparison, seats: str, table: pd.DataFrame) -> Listing:
    cells = [
        (str(solver), *(_difference(row) for row in own.to_dict("records")))
        for solver, own in table.groupby("solver", sort=False)
    ]
    title = f"Live market: change from {table['baseline'].iloc[0]}, {seats}"
    seeds = seeds_of(comparison, int(table["markets"].max()))
    note = f"Means per round, with 95% intervals across {seeds}. {change_note(comparison)}"
    headings = ("solver", *table["measure"].unique())
    return Listing(title, headings, cells, note=note, meanings=_LIVE_MEANINGS)


def _largest_changes(comparison: Comparison, one_seat: Listing) -> Listing:
    def rank(row: _Row) -> tuple[bool, float]:
        return row["verdict"] not in ("higher", "lower"), -abs(row["difference"])

    ranked = sorted(_of_switchers(comparison).to_dict("records"), key=rank)[:_LARGEST_CHANGES]
    by_solver = {row[0]: row for row in one_seat.rows}
    scope = f"One seat switches at a time; the report has all {len(by_solver)} solvers."
    return one_seat._replace(
        title=f"Live market: the largest changes from {ranked[0]['baseline']}",
        rows=[by_solver[row["solver"]] for row in ranked],
        note=f"{scope} {one_seat.note}",
    )


def _difference(row: _Row) -> str:
    difference = Interval(row["difference"], row["low"], row["high"])
    return change(difference, row["verdict"], share=row["measure"] == "efficiency")


def loss_against_time(comparison: Comparison, *, ax: GivenAxes = None) -> Figure:
    """True policy loss, in utility, against solving time in ms. A line joins a grid's sizes.

    Args:
        comparison: What `compare` returned. Each of its ticks gets a panel.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction as sa
        >>> short = sa.load("transport").vary(rounds=2)
        >>> found = sa.compare(short, ["uniform:4"], ticks=[1], seeds=1, seats=1, workers=1)
        >>> sa.plots.loss_against_time(found).axes[0].get_title()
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
        >>> import seqauction as sa
        >>> short = sa.load("transport").vary(rounds=2)
        >>> found = sa.compare(short, ["uniform:4"], ticks=[1], seeds=1, seats=1, workers=1)
        >>> sa.plots.differences(found).axes[0].get_xlabel()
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
