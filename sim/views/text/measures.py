"""The measures of a run in words: what each means, and how its figures are written."""

from collections.abc import Mapping
from typing import Any

from sim.results.measures import Measure, measure_named
from sim.views.text.numbers import Estimate, chance, estimate, is_missing
from sim.views.text.phrases import as_shown


def meanings(names: Mapping[str, str]) -> dict[str, str]:
    """By heading, as `names` gives the measures."""
    return {heading: measure_named(name).meaning for heading, name in names.items()}


def measured(
    measure: Measure,
    mean: Any,
    low: Any = None,
    high: Any = None,
    *,
    lower_bound: bool = False,
    beside: float = 0.0,
) -> Estimate:
    """A measure's mean and interval. `beside` is the market's optimal welfare."""
    if measure.across_runs == "share":
        return Estimate(chance(mean))
    if measure.exact_if:  # an estimated gain
        mean, low, high = as_shown(mean), as_shown(low), as_shown(high)
    share = measure.is_share
    found = estimate(mean, low, high, share=share, beside=1.0 if share else beside)
    if lower_bound and not is_missing(mean):
        return found._replace(value=f"≥ {found.value}")
    return found


def in_a_sentence(found: Estimate) -> str:
    return str(found).replace("≥", "at least")
