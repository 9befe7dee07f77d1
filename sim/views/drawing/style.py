"""The look that all figures share. It does not import Matplotlib."""

from typing import Any

from policies.display import clipped

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
LINE_COLOURS = COLOURS[:6]  # yellow is too faint for a line, and black marks the reference
GREY = "#777777"
MARKERS = "os^Dv<>P"
DASHES = ("-", "--", ":", "-.")

MOST_ROUNDS = 400  # drawn one by one; longer runs are averaged or sampled


def line_style(index: int) -> dict[str, Any]:
    lap, place = divmod(index, len(LINE_COLOURS))
    return {"color": LINE_COLOURS[place], "linestyle": DASHES[lap % len(DASHES)]}


def plain(text: object, most: int = 24) -> str:
    """A user's text as a label: short, and never read as mathematics."""
    return clipped(str(text), most).replace("$", r"\$")
