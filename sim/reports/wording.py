"""Numbers and names as the terminal and the pages show them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

_MOST_ROWS = 40


class Listing(NamedTuple):
    """A table of ready text. The first `left` columns hold words, and the others numbers."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    note: str = ""

    def shortened(self, most: int = _MOST_ROWS) -> "Listing":
        if len(self.rows) <= most:
            return self
        note = f"The first {most} of {len(self.rows):,} rows. {self.note}".strip()
        return self._replace(rows=self.rows[:most], note=note)


def number(value: Any, digits: int = 4) -> str:
    """To about so many significant digits, and never rounding a whole part away."""
    if pd.isna(value):
        return "–"
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{value:.{digits}g}" if value else "0"


def percent(share: Any) -> str:
    """Only the optimum itself reads 100%."""
    if pd.isna(share):
        return "–"
    return f"{min(share, 0.999) if share < 1 - 1e-9 else share:.1%}"


def with_interval(mean: float, low: float, high: float, digits: int = 3) -> str:
    spread = "" if math.isnan(low) else f" ± {number((high - low) / 2, 2)}"
    return number(mean, digits) + spread


def span(values: Iterable[float]) -> str:
    listed = list(values)
    low, high = number(min(listed)), number(max(listed))
    return low if low == high else f"{low} to {high}"


def names(listed: Sequence[str], most: int = 6) -> str:
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest or "–"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent_range(low: float, high: float) -> str:
    return percent(low) if percent(low) == percent(high) else f"{percent(low)} to {percent(high)}"


def gain(value: Any, exact: Any, digits: int = 3) -> str:
    """An exploitability, which may be only a lower bound."""
    return ("" if pd.isna(value) or exact else "at least ") + number(value, digits)


def schedule_notice(gained: str | None) -> str:
    """What every headline under the learner `settling` starts with."""
    deviating = "" if gained is None else f": bidders could each gain {gained} a round by deviating"
    return (
        "Any rest here was imposed by the schedule of the learner 'settling', not reached by "
        f"learning{deviating}. To run without the schedule, use --learner by_holdings."
    )
