"""The figure of bids against values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from policies.errors import InputError, unknown
from scenarios.schema.parts import bundles_of, numbers_of
from sim.results.run import Run
from sim.views.drawing.figures import Canvas, GivenAxes
from sim.views.drawing.style import (
    LINE_COLOURS,
    by_label,
    plain,
)
from sim.views.text.phrases import some_of

Curve = Callable[[float], float | None]

_MOST_DOTS = 1_500  # in a panel, shared among the bidders


def bids(
    run: Run,
    curve: Curve | Mapping[str, Curve] | None = None,
    resources: Sequence[str] | None = None,
    bidders: Sequence[str] | None = None,
    *,
    ax: GivenAxes = None,
) -> Figure:
    """Each bidder's bids in the final rounds against its redrawn values, with a panel per auction.

    A value is that of the bidder's best bundle with the resource in it.

    Args:
        run: A run whose bidders have `redraw`, with the bids of its final rounds.
        curve: A function from a value to a bid in money, or one for each resource by name.
        resources: By name. By default the first six that were bid on.
        bidders: By name. At most six are drawn.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("private").vary(rounds=4, exploitability_samples=0)
        >>> run = seqauction.run(short)
        >>> seqauction.plots.bids(run, lambda value: value / 2).axes[0].get_title()
        'lot 1'
    """
    known = [resource.name for resource in run.scenario.resources]
    for name in *(resources or ()), *(curve if isinstance(curve, Mapping) else ()):
        if name not in known:
            raise InputError(unknown("resource", name, known))
    for name in bidders or ():
        run.scenario.seat_of(name)

    def draw_curve(axes: Axes, resource: str) -> dict[str, Artist]:
        rule = curve.get(resource) if isinstance(curve, Mapping) else curve
        if rule is None:
            return {}
        drawn = bids_and_values(run)["value"]
        values = np.linspace(drawn.min(), drawn.max(), 200).tolist()
        heights = np.array([rule(value) for value in values], dtype=float)
        (line,) = axes.plot(values, heights, color="black", linewidth=1.2)
        return {"given curve": line}

    return bids_under(run, draw_curve, resources, bidders, ax=ax)


def bids_under(
    run: Run,
    overlay: Callable[[Axes, str], dict[str, Artist]],
    resources: Sequence[str] | None = None,
    bidders: Sequence[str] | None = None,
    *,
    ax: GivenAxes = None,
) -> Figure:
    """`overlay` draws over a resource's panel, and returns its entries for the legend."""
    known = [resource.name for resource in run.scenario.resources]
    made = bids_and_values(run)
    if made.empty:
        raise InputError(
            "this plot needs bidders with `redraw`, and their bids in the final rounds"
        )
    bid_on, bidding = set(made["resource"]), set(made["bidder"])
    resources = resources or [name for name in known if name in bid_on][:6]
    bidders = bidders or [b.name for b in run.scenario.bidders if b.name in bidding]
    bidders = bidders[: len(LINE_COLOURS)]

    columns = min(len(resources), 3)
    rows = math.ceil(len(resources) / columns)
    height = 1.3 + 2.6 * rows
    canvas = Canvas(ax, len(resources), columns=columns, height=height, sharex=True, sharey=True)
    colours = dict(zip(bidders, LINE_COLOURS, strict=False))
    dots: list[Artist] = [Line2D([], [], marker="o", ls="", color=c) for c in colours.values()]
    entries = by_label(colours, dots)
    for axes, resource in zip(canvas.panels, resources, strict=True):
        own = made[(made["resource"] == resource) & made["bidder"].isin(bidders)].tail(_MOST_DOTS)
        axes.scatter(
            own["value"],
            own["bid"],
            s=5,
            c=own["bidder"].map(colours).tolist(),
            alpha=0.6,
            linewidths=0,
        )
        axes.set(title=plain(resource), xlabel="value in that round", ylabel="bid")
    for axes, resource in zip(canvas.panels, resources, strict=True):
        entries |= overlay(axes, resource)
    shown = some_of(len(resources), len(known), "resource")
    return canvas.finish(
        entries, f"{shown} {some_of(len(bidders), len(bidding), 'bidder')}".strip()
    )


def bids_and_values(run: Run) -> pd.DataFrame:
    contents = [
        (bidder.name, number, resource)
        for bidder in run.scenario.bidders
        if bidder.redraw
        for number, bundle in zip(numbers_of(bidder), bundles_of(bidder), strict=True)
        for resource in bundle.resources
    ]
    values = run.record.final("values")
    if values.empty:
        return values
    values = values.merge(pd.DataFrame(contents, columns=["bidder", "bundle", "resource"]))
    best = values.groupby(["round", "bidder", "resource"], as_index=False)[["value"]].max()
    return run.record.final("bids").merge(best)
