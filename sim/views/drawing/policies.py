"""The figure of policies."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from policies import InputError, Policy
from policies.arrays import Floats
from policies.solvers.grid import GridPolicy
from sim.views.drawing.figures import Canvas, GivenAxes
from sim.views.drawing.style import (
    MARKERS,
    by_label,
    line_style,
    plain,
)

_MOST_AMOUNTS = 400


def policies(
    labelled: Mapping[str, Policy],
    stage: int | str | None = None,
    holdings: Collection[str] = (),
    *,
    ax: GivenAxes = None,
) -> Figure:
    """Value and bid against money, with each grid's points marked.

    Args:
        labelled: The policies, by their labels in the legend.
        stage: The auction, by its resource's name or counting from 0. By default the first at
            which the first policy bids, if it holds nothing.
        holdings: The resources already won.
        ax: Matplotlib axes to draw on: one for each panel, or None for a panel to leave out.

    Example:
        >>> import seqauction
        >>> problem, priors = seqauction.load("transport").problem()
        >>> figure = seqauction.plots.policies({"exact": seqauction.Exact().solve(problem, priors)})
        >>> figure.axes[0].get_ylabel()
        'expected utility'
    """
    if not labelled:
        raise InputError("there are no policies to draw")
    first = next(iter(labelled.values()))
    problem = first.problem
    if stage is None:
        stage = next((t for t in range(len(problem.resources)) if first.bid(t) is not None), 0)
    stage = problem.stage_of(stage)
    resource = plain(problem.resources[stage]) if stage < len(problem.resources) else "nothing"
    offers = [_bids(policy, stage, holdings) for policy in labelled.values()]
    passes = not any(np.isfinite(each).any() for each in offers)
    canvas = Canvas(ax, 1 if passes and ax is None else 2, sharex=True)
    values, *others = canvas.panels
    lines: list[Artist] = []
    for index, policy in enumerate(labelled.values()):
        amounts, is_grid = _amounts(policy), isinstance(policy, GridPolicy)
        points = policy.points(stage, holdings).tolist() if is_grid else amounts
        style = line_style(index - 1) if index else {"color": "black"}
        marker = MARKERS[(index - 1) % len(MARKERS)] if is_grid else ""
        heights = [policy.value(stage, holdings, money) for money in points]
        lines += values.plot(points, heights, marker=marker, markersize=4, linewidth=1.2, **style)
        for bids in others:
            bids.step(amounts, offers[index], where="post", linewidth=1.2, **style)
    values.set(xlabel="money left", ylabel="expected utility")
    for bids in others:
        bids.set(xlabel="money left", ylabel=f"bid for {resource}", xlim=values.get_xlim())
    note = ""
    if passes:
        note = f"No bid is made for {resource}, with any amount of money."
    elif any(np.isnan(each).any() for each in offers):
        note = "Where no bid is drawn, the bidder passes."
    return canvas.finish(by_label(labelled, lines), note)


def _amounts(policy: Policy) -> list[float]:
    ticks = np.unique(np.linspace(0, policy.problem.levels - 1, _MOST_AMOUNTS).round())
    return [policy.problem.money_at(tick) for tick in ticks]


def _bids(policy: Policy, stage: int, holdings: Collection[str]) -> Floats:
    """NaN for a pass."""
    return np.array([policy.bid(stage, holdings, money) for money in _amounts(policy)], dtype=float)
