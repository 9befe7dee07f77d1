"""The figure of market designs compared."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from sim.studies.designs import MEASURES, Designs
from sim.views.plots.style import COLOURS, GREY, legend, new_figure, plain
from sim.views.text.of_designs import VCG


def designs(result: Designs) -> Figure:
    """Each design's paired differences from the first, with 95% intervals."""
    table = result.summary[result.summary["design"] != result.baseline]
    labels = list(table["design"].unique())
    figure, panels = new_figure(1, len(MEASURES), 1.7 + 0.3 * max(len(labels), 2), sharey=True)
    for axes, measure in zip(panels, MEASURES, strict=True):
        for row in table[table["measure"] == measure].to_dict("records"):
            place, colour = (
                labels.index(row["design"]),
                GREY if row["design"] == VCG else COLOURS[0],
            )
            axes.plot([row["difference_low"], row["difference_high"]], [place] * 2, color=colour)
            face = "white" if row["lower_bound"] else colour
            axes.plot(
                row["difference"], place, "o", markersize=5, color=colour, markerfacecolor=face
            )
        axes.axvline(0, color="black", linewidth=0.8)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.set_xlabel(measure + " spending" * (measure == "stranded"))
    panels[0].set_yticks(np.arange(len(labels)), [plain(label) for label in labels])
    panels[0].set_ylim(max(len(labels), 1) - 0.5, -0.5)
    figure.suptitle(f"Change per round from {plain(result.baseline, 40)}", fontsize=10)
    entries = [(Line2D([], [], marker="o", color=COLOURS[0]), "mean and 95% interval")]
    if table["lower_bound"].any():
        hollow = Line2D([], [], marker="o", color=COLOURS[0], markerfacecolor="white")
        entries.append((hollow, "the design's figure is a lower bound"))
    legend(figure, entries)
    return figure
