"""Numbers and stock phrases as the terminal and the pages show them."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from sim.views.text.listings import counted, names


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
    return number(mean, digits) + reach(mean, low, high)


def reach(mean: float, low: float, high: float) -> str:
    """As ±, or both ends where one is clearly further from the mean than the other."""
    if math.isnan(low):
        return ""
    nearer, further = sorted([mean - low, high - mean])
    if nearer < 0.9 * further:
        return f" ({_end(low, mean)} to {_end(high, mean)})"
    return f" ± {number(further, 2)}"


def _end(end: float, mean: float) -> str:
    """With enough digits to tell it from the mean."""
    digits = next((n for n in range(3, 8) if number(end, n) != number(mean, n)), 3)
    return number(end, digits)


def span(values: Iterable[float]) -> str:
    listed = list(values)
    low, high = number(min(listed)), number(max(listed))
    return low if low == high else f"{low} to {high}"


def percent_range(low: float, high: float) -> str:
    return percent(low) if percent(low) == percent(high) else f"{percent(low)} to {percent(high)}"


def as_shown(gain: Any) -> Any:
    """An estimated gain is kept below 0 for the sake of means, but no true gain is."""
    return gain if pd.isna(gain) else max(gain, 0.0)


def gain(value: Any, exact: Any, digits: int = 3) -> str:
    """An exploitability, which may be only a lower bound."""
    return ("" if pd.isna(value) or exact else "at least ") + number(as_shown(value), digits)


def gain_at_least(mean: float, low: float, high: float) -> str:
    """A mean of lower bounds, for a table."""
    if high <= 0:
        return "≥ 0"
    return f"≥ {with_interval(as_shown(mean), as_shown(low), high)}"


def schedule_notice(gained: str | None, where: str = "here") -> str:
    """What every headline under the learner `settling` starts with."""
    deviating = "" if gained is None else f": bidders could each gain {gained} a round by deviating"
    return (
        f"Any rest {where} was imposed by the schedule of the learner 'settling', not reached by "
        f"learning{deviating}. To run without the schedule, use --learner by_holdings."
    )


def schedule_in_brief(scheduled: bool) -> str:
    return "; any rest was imposed by the schedule of 'settling'" if scheduled else ""


def any_scheduled(learners: Iterable[str]) -> bool:
    """By the learners' labels."""
    return any(label.partition(":")[0] == "settling" for label in learners)


def beside_exploitability(efficiency: str, gained: str | None) -> str:
    return f"{efficiency} and exploitability {'not measured' if gained is None else gained}"


def over_budget(bidders: list[str]) -> str:
    return f" That takes more than the endowment of {names(bidders)}." if bidders else ""


def one_draw(drawn: bool) -> str:
    if not drawn:
        return ""
    return " This is for one draw of the values and events; another round or seed has another."


def one_draw_in_brief(drawn: bool) -> str:
    return "; for one draw" if drawn else ""


def over_budget_in_brief(bidders: list[str]) -> str:
    return f"; {counted(len(bidders), 'bidder')} over budget" if bidders else ""
