"""A measure against a setting, split by colour and by panel."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from policies.errors import InputError, unknown
from sim.results.effects import Crossing
from sim.results.measures import Measure
from sim.theory.intervals import Interval
from sim.views.drawing.figures import Canvas, GivenAxes
from sim.views.drawing.style import GREY, MARKERS, by_label, line_style, plain
from sim.views.text.listings import counted, in_a_row
from sim.views.text.measures import NEVER

_MOST_PANELS = 12
_MOST_TICKS = 10
_LOG_FROM = 20  # the greatest value of a setting over its least
_DODGE = 0.012  # of the axis, between the colours at one value
_NO_LEVEL = Interval(math.nan, math.nan, math.nan)


def effects_figure(
    crossing: Crossing, measure: Measure, roles: Mapping[str, str | None], ax: GivenAxes
) -> Figure:
    """`roles` has the settings that were asked for as `x`, `hue` and `col`."""
    x, hue, col = _settings_for(crossing, roles)
    by = [name for name in (col, hue, x) if name]
    samples = crossing.samples(measure, by)
    levels = {labels: sample.level() for labels, sample in samples.items()}
    panels, colours = ([(v,) for v in crossing.values_of(n)] if n else [()] for n in (col, hue))
    if len(panels) > _MOST_PANELS:
        raise InputError(f"col: {col} has {len(panels)} values, and at most {_MOST_PANELS} fit")
    values = crossing.values_of(x)
    values = sorted(values) if _is_numeric(values) else values
    known = [end for level in levels.values() for end in level if math.isfinite(end)]
    never = 1.15 * max(known, default=1.0)  # where a round past the last is drawn

    columns = math.ceil(len(panels) / math.ceil(len(panels) / 4))
    height = 1.5 + 2.5 * math.ceil(len(panels) / columns)
    canvas = Canvas(ax, len(panels), columns=columns, height=height, sharex=True, sharey=True)
    marks: list[Artist] = []
    for axes, panel in zip(canvas.panels, panels, strict=True):
        places = _lay_out_x(axes, values, columns)
        marks = []
        for index, colour in enumerate(colours):
            own = np.array([levels.get((*panel, *colour, value), _NO_LEVEL) for value in values])
            shift = _DODGE * columns * (index - (len(colours) - 1) / 2)
            at = _dodged(axes, places, shift)
            marks.append(_draw(axes, at, own, never, index, joined=_is_numeric(values)))
        axes.set(xlabel=plain(x, 40), ylabel=plain(measure.words, 50))
        if panel:
            axes.set_title(f"{plain(col)}: {plain(panel[0])}", loc="left", fontsize=10)
    has_never = any(math.inf in level for level in levels.values())
    for axes in canvas.panels:
        _lay_out_y(axes, measure, never if has_never else None)

    labels = [f"{hue}: {colour[0]}" for colour in colours if colour]
    note = _note(crossing, measure, by, has_never)
    if any(sample.too_low or sample.too_high for sample in samples.values()):
        note += (
            f" Some are only {'upper' if measure.if_unproven == 'too high' else 'lower'} bounds."
        )
    return canvas.finish(by_label(labels, marks[: len(labels)], most=60), textwrap.fill(note, 110))


def _settings_for(crossing: Crossing, roles: Mapping[str, str | None]) -> tuple[str, str, str]:
    """Roles that were left open go to the other settings: x to the one with the most numbers."""
    asked = [name for name in roles.values() if name]
    for role, name in roles.items():
        if name and name not in crossing.settings:
            raise InputError(f"{role}: {unknown('setting', name, crossing.settings)}")
        if name and asked.count(name) > 1:
            raise InputError(f"{role}: {name!r} is given twice")

    def fitness_for_x(name: str) -> tuple[bool, int]:
        return _is_numeric(crossing.values_of(name)), len(crossing.values_of(name))

    free = [name for name in crossing.varied if name not in asked]
    x = roles["x"] or max(free, key=fitness_for_x, default="")
    if not x:
        raise InputError("this plot needs a setting with several values for x; use `vary`")
    free = [name for name in free if name != x and len(crossing.values_of(name)) <= _MOST_PANELS]
    hue, col = (roles[role] or (free.pop(0) if free else "") for role in ("hue", "col"))
    return x, hue, col


def _is_numeric(values: Sequence[Any]) -> bool:
    return not any(isinstance(value, str) for value in values)


def _lay_out_x(axes: Axes, values: Sequence[Any], columns: int) -> np.ndarray:
    """Returns each value's place."""
    if not _is_numeric(values):
        labels = [plain(value) for value in values]
        is_crowded = len(labels) * columns * max(map(len, labels)) > 70
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if is_crowded else {}
        axes.set_xticks(range(len(values)), labels, **slant)
        axes.set_xlim(-0.5, len(values) - 0.5)
        return np.arange(len(values), dtype=float)
    if values[0] > 0 and values[-1] >= _LOG_FROM * values[0]:
        axes.set_xscale("log")
        axes.minorticks_off()
    if len(values) * columns <= 2 * _MOST_TICKS and len(values) <= _MOST_TICKS:
        axes.set_xticks(values)
    axes.xaxis.set_major_formatter("{x:,g}")
    return np.array(values, dtype=float)


def _dodged(axes: Axes, places: np.ndarray, shift: float) -> np.ndarray:
    """Moved by a share of their range, so that intervals do not cover each other."""
    if axes.get_xscale() == "log":
        return np.asarray(places * (places[-1] / places[0]) ** shift)
    return np.asarray(places + shift * (np.ptp(places) or 1))


def _draw(
    axes: Axes, places: np.ndarray, levels: np.ndarray, never: float, index: int, *, joined: bool
) -> Artist:
    """`levels` has a row for each place: the mean and its two ends."""
    style, marker = line_style(index), MARKERS[index % len(MARKERS)]
    mean, low, high = np.where(np.isinf(levels), never, levels).T
    is_never = np.isinf(levels[:, 0])
    axes.vlines(places, low, high, color=style["color"], linewidth=1.2)
    axes.plot(places[is_never], mean[is_never], marker, color=style["color"], fillstyle="none")
    if not joined:
        style["linestyle"] = "none"
    (line,) = axes.plot(places, np.where(is_never, np.nan, mean), marker=marker, **style)
    return line


def _lay_out_y(axes: Axes, measure: Measure, never: float | None) -> None:
    if measure.is_share:
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.6g}%")
    if never is not None:
        axes.axhline(never, color=GREY, linestyle=":", linewidth=1, zorder=1)
        ticks = [tick for tick in axes.get_yticks() if 0 <= tick < 0.93 * never]
        axes.set_yticks([*ticks, never], [*(f"{tick:,g}" for tick in ticks), NEVER])
        axes.set_ylim(0, 1.05 * never)


def _note(crossing: Crossing, measure: Measure, shown: Sequence[str], has_never: bool) -> str:
    seeds = crossing.runs["seed"].nunique()
    note = f"{'Medians' if measure.reached else 'Means'} over {counted(seeds, 'seed')}"
    others = [plain(name) for name in crossing.varied if name not in shown]
    if others:
        note += f" and over {in_a_row(others)}"
    note += ", with 95% intervals." if seeds >= (6 if measure.reached else 2) else "."
    return note + (f' "{NEVER}" means not within the run.' if has_never else "")
