"""The figure of policies."""

from collections.abc import Collection, Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from policies import InputError, Policy
from policies.solvers.grid import GridPolicy
from sim.views.drawing.figures import legend, new_figure
from sim.views.drawing.style import (
    MARKERS,
    line_style,
    plain,
)

_MOST_AMOUNTS = 400


def policies(
    labelled: Mapping[str, Policy], stage: int | str | None = None, holdings: Collection[str] = ()
) -> Figure:
    """Value and bid against money, with each grid's points marked.

    Args:
        labelled: The policies, by their labels in the legend.
        stage: The auction, by its resource's name or counting from 0. By default the first at
            which the first policy bids, if it holds nothing.
        holdings: The resources already won.

    Example:
        >>> import seqauction as sa
        >>> problem, priors = sa.load("transport").problem()
        >>> figure = sa.plots.policies({"exact": sa.Exact().solve(problem, priors)})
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
