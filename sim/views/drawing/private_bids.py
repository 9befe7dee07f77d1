"""A run's bids against values, with the equilibrium's curves drawn over them."""

from functools import partial

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sim.results.run import Run
from sim.theory.private_values.curves import Curves
from sim.theory.private_values.equilibrium import PrivateEquilibrium
from sim.views.drawing.bidding import bids_under
from sim.views.drawing.style import DASHES, plain

_KIND_DASHES = (*DASHES, (0, (8, 2)), (0, (3, 1, 1, 1, 1, 1)))


def bids_and_equilibrium(run: Run, found: PrivateEquilibrium, captions: dict[str, str]) -> Figure:
    """`captions` go under the panels' titles, by resource."""
    return bids_under(run, partial(_draw, found, captions))


def _draw(
    found: PrivateEquilibrium, captions: dict[str, str], axes: Axes, resource: str
) -> dict[str, Artist]:
    stage = list(found.prices).index(resource)
    strategies = found.kinds
    entries: dict[str, Artist] = {}
    shown = axes.get_xlim()  # a normal draw's curve goes far past the values that were drawn
    for strategy, dashes in zip(strategies, _KIND_DASHES, strict=False):
        if not strategy.kind.ever_bids:
            continue
        whose = f": {plain(strategy.kind.names[0])}" if len(strategies) > 1 else ""
        curves = strategy.curves[stage]
        values = curves.knots_after(curves.prices_before)
        for row in _rows_to_draw(curves):
            within = (shown[0] <= values[row]) & (values[row] <= shown[1])
            (entries[f"equilibrium{whose}"],) = axes.plot(
                values[row, within],
                curves.bids[row, within],
                color="black",
                linestyle=dashes,
                linewidth=1.2,
            )
    axes.set_xlim(shown)
    axes.set_title(f"{plain(resource)}\n{captions[resource]}", fontsize=10)
    return entries


def _rows_to_draw(curves: Curves) -> list[int]:
    """After a middling price and after the highest, where the price before matters."""
    count = len(curves.prices_before)
    return sorted({count // 2, count - 1})
