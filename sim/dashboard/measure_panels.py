"""Panels of the market's measures, now and over the rounds."""

from collections.abc import Callable

import numpy as np

from sim.dashboard.history import BlockMeans
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.parts import Mark, Panel, Series, by_round, series
from sim.results.measures import measure_named
from sim.views.drawing.style import COLOURS
from sim.views.text.numbers import computed, percent, told_apart, without_dust
from sim.views.text.phrases import as_shown, gain

_BLUE, _ORANGE, *_ = COLOURS


def efficiency(live: LiveMarket) -> Panel:
    (last,) = live.last_round["rounds"]
    welfare, best = told_apart(last["welfare"], last["optimal_welfare"])
    figure = percent(last["efficiency"])
    if not last["optimum_proven"]:
        figure, best = f"at least {figure}", f"at most {best}"

    name = "efficiency" if live.always_proven else "efficiency, at least"
    drawn = _beside_equilibrium(name, live.efficiency, live.equilibrium_efficiency, percent)
    chart = by_round(live.played, drawn)
    chart["y_style"] = "percent"
    note = _meaning("final_efficiency") + " Welfare sums the values of the bundles used."
    return Panel(
        id="efficiency",
        title="Efficiency",
        width="third",
        figure=figure,
        detail=f"Welfare {welfare} of {best} in round {live.played:,}",
        note=note + _of_equilibrium(live) + _averaging(live.efficiency),
        charts=[chart],
    )


def revenue(live: LiveMarket) -> Panel:
    (last,) = live.last_round["rounds"]
    drawn = _beside_equilibrium("revenue", live.revenue, live.equilibrium_revenue, computed)
    chart = by_round(live.played, drawn)
    chart["y_style"] = "from zero"
    note = _meaning("revenue")
    if live.spec.resale:
        note += " Resales are left out."
    return Panel(
        id="revenue",
        title="Revenue",
        width="third",
        figure=computed(last["revenue"]),
        detail=f"In round {live.played:,}",
        note=note + _of_equilibrium(live) + _averaging(live.revenue),
        charts=[chart],
    )


def exploitability(live: LiveMarket) -> Panel | None:
    last, found = live.last_measurement, live.exploitability
    if last is None:
        return None
    scale = live.last_round["rounds"][0]["optimal_welfare"]
    exact = live.share_exact.means == 1
    kinds: list[tuple[str, Mark, str, bool]] = [
        ("exact", "discs", _BLUE, True),
        ("at least", "triangles", _ORANGE, False),
    ]
    drawn = []
    for name, mark, colour, is_exact in kinds:
        which = exact == is_exact
        if which.any():
            gains = [without_dust(as_shown(each), scale) for each in found.means[which]]
            drawn.append(series(name, mark, colour, found.rounds[which], gains))
    chart = by_round(live.played, drawn)
    chart["y_style"] = "from zero"
    return Panel(
        id="exploitability",
        title="Exploitability",
        width="third",
        figure=gain(last.exploitability, last.exact, beside=scale),
        detail=f"Last measured in round {last.round:,}",
        note=_meaning("exploitability") + _averaging(found, "measurements"),
        charts=[chart],
    )


def _beside_equilibrium(
    name: str, played: BlockMeans, ideal: BlockMeans, written: Callable[[float], str]
) -> list[Series]:
    drawn = [series(name, "line", _BLUE, played.rounds, played.means, written=written)]
    if np.isfinite(ideal.means).any():
        drawn.append(
            series("equilibrium", "dashes", _ORANGE, ideal.rounds, ideal.means, written=written)
        )
    return drawn


def _meaning(measure: str) -> str:
    return measure_named(measure).meaning


def _of_equilibrium(live: LiveMarket) -> str:
    if np.isnan(live.equilibrium_efficiency.means).all():
        return ""
    unbound = ", and have no budgets; here one could bind" if live.budgets_may_bind else ""
    return f" Dashed: rational bidders who know each other's values{unbound}."


def _averaging(means: BlockMeans, of: str = "rounds") -> str:
    return f" Each point is the mean of up to {means.size:,} {of}." if means.size > 1 else ""
