"""Figures of how a market converges, round by round."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sim.results.curves import block_size, blocks
from sim.results.run import Run
from sim.studies.sweep import Sweep, groups
from sim.views.plots.style import GREY, MOST_ROUNDS, legend, line_style, new_figure, plain
from sim.views.text.phrases import describe

_MOST_CURVES = 12
_LABELS = {
    "efficiency": "efficiency (welfare / optimum)",
    "exploitability": "exploitability (gain per bidder)",
    "revenue": "revenue",
}

_Entries = dict[str, Artist]


def efficiency(result: Run | Sweep) -> Figure:
    """Efficiency by round, against the optimum and the equilibrium; for a sweep, with 95% bands."""
    return _figure(result, ["efficiency"])


def convergence(result: Run | Sweep) -> Figure:
    """Efficiency, exploitability and revenue by round, side by side."""
    return _figure(result, list(_LABELS))


def _figure(result: Run | Sweep, measures: list[str]) -> Figure:
    figure, panels = new_figure(1, len(measures), sharex=True)
    entries: _Entries = {}
    for axes, measure in zip(panels, measures, strict=True):
        if isinstance(result, Run):
            entries |= _draw_run(axes, result, measure)
        else:
            entries |= _draw_sweep(axes, result, measure)
        axes.set(xlabel="round", ylabel=_LABELS[measure])
        axes.xaxis.set_major_locator(
            MaxNLocator(9 // len(measures), integer=True, steps=[1, 2, 5, 10])
        )
        if measure == "exploitability":
            _frame_gains(axes, result)
    proven = (result.rounds if isinstance(result, Run) else result.runs)["optimum_proven"].all()
    best = panels[0].axhline(1, color="black", linestyle="--", linewidth=1)
    entries["optimum" if proven else "upper bound on the optimum"] = best
    for axes, measure in zip(panels, measures, strict=True):
        for label, level, colour in _equilibria(result, measure):
            entries[label] = axes.axhline(level, color=colour, linestyle=":", linewidth=1.6)
        if measure != "efficiency":
            axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    if isinstance(result, Sweep):
        count = len(result.summary)
        shown = f"; first {_MOST_CURVES} of {count}" if count > _MOST_CURVES else ""
        figure.suptitle(f"Bands: 95% intervals across seeds{shown}", x=0.99, ha="right", fontsize=9)
    legend(figure, [(line, label) for label, line in entries.items()])
    return figure


def _draw_run(axes: Axes, run: Run, measure: str) -> _Entries:
    if measure == "exploitability":
        curve = run.exploitability.groupby("round")["gain"].mean()
        axes.plot(curve.index, curve, marker="o", markersize=3, linewidth=1, **line_style(0))
        return {}
    curve, size = blocks(run.rounds, measure, MOST_ROUNDS), block_size(run.played, MOST_ROUNDS)
    (line,) = axes.plot(
        curve.index, curve, marker=".", markersize=2, linewidth=0.8, **line_style(0)
    )
    return {"each round" if size == 1 else f"mean of {size:,} rounds": line}


def _draw_sweep(axes: Axes, sweep: Sweep, measure: str) -> _Entries:
    table, entries = sweep.efficiency, _Entries()
    if measure != "efficiency":
        table = sweep.curves[sweep.curves["measure"] == measure] if len(sweep.curves) else table[:0]
    bands = {describe(labels): band for labels, band in groups(table, sweep.settings)}
    for index, (labels, _) in enumerate(list(groups(sweep.summary, sweep.settings))[:_MOST_CURVES]):
        if (band := bands.get(describe(labels))) is not None:
            style, top = line_style(index), 1 if measure == "efficiency" else None
            (line,) = axes.plot(
                band["round"], band["mean"], linewidth=1.2, zorder=3 - index / 99, **style
            )
            low, high = band["low"].clip(0, top), band["high"].clip(0, top)
            axes.fill_between(
                band["round"], low, high, alpha=0.18, linewidth=0, color=style["color"]
            )
            label = plain(describe(labels), 44) or "mean over seeds"
            entries[label + " " * index * (label in entries)] = line
    return entries


def _frame_gains(axes: Axes, result: Run | Sweep) -> None:
    if isinstance(result, Run):
        exact = result.exploitability["exact"]
    else:
        exact = result.runs.get("exploitability_exact", pd.Series(dtype=bool)).dropna()
    if exact.empty:
        axes.text(0.5, 0.5, "not measured", ha="center", color=GREY, transform=axes.transAxes)
        axes.set_yticks([])
    elif not exact.all():
        axes.set_ylabel("exploitability (a lower bound)")


def _equilibria(result: Run | Sweep, measure: str) -> Iterator[tuple[str, float, str]]:
    """One line if all of a sweep's settings share it, and else one in the colour of each."""
    name, label = f"equilibrium_{measure}", "equilibrium with known values"
    if isinstance(result, Run):
        levels = pd.Series(
            [getattr(result.summary, name, None) if result.played else None], dtype=float
        )
    else:
        levels = result.summary.get(name, pd.Series(dtype=float))[:_MOST_CURVES]
    if levels.notna().all() and levels.round(9).nunique() == 1:
        yield label, float(levels.iloc[0]), GREY
        return
    for index, level in enumerate(levels):
        if pd.notna(level):
            yield f"{label}, by colour", level, line_style(index)["color"]
