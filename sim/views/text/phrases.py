"""Stock phrases as the terminal and the pages show them."""

from collections.abc import Sequence
from typing import Any

from scenarios import Scenario
from sim.views.text.listings import counted, names
from sim.views.text.numbers import is_missing, number, span

RESERVES_IN_VCG = (
    "VCG counts a reserve as the seller's own value for the resource. Welfare, the optimum and "
    "efficiency do not: to them, a resource that stays unsold is worth nothing."
)


def as_shown(gain: Any) -> Any:
    """An estimated gain is kept below 0 for the sake of means, but no true gain is."""
    return gain if is_missing(gain) else max(gain, 0.0)


def gain(value: Any, exact: Any, digits: int = 3, *, beside: float = 0.0) -> str:
    """An exploitability, which may be only a lower bound."""
    bound = "" if is_missing(value) or exact else "at least "
    return bound + number(as_shown(value), digits, beside=beside)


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


def money_notice(money_values: Sequence[float | None]) -> str:
    """Empty where a unit of money is worth 1 to all. None stands for a curve."""
    linear = [value for value in money_values if value is not None]
    if len(linear) < len(money_values):
        return (
            "Welfare and surplus are in utility, and revenue is in money, whose utility is a curve."
        )
    if set(linear) <= {1}:
        return ""
    return (
        "Welfare and surplus are in utility, and revenue is in money: a unit of money is worth "
        f"{span(linear)} (money_value)."
    )


def some_of(shown: int, total: int, noun: str) -> str:
    """For a plot that leaves some out."""
    return f"{shown:,} of the {counted(total, noun)}." if shown < total else ""


def size_of(scenario: Scenario) -> str:
    if scenario.generator is not None:
        bidders, resources = scenario.generator.bidders, scenario.generator.resources
    else:
        bidders = sum(bidder.count for bidder in scenario.bidders)
        resources = sum(resource.units for resource in scenario.resources)
    return f"{counted(bidders, 'bidder')} and {counted(resources, 'resource')}"
