"""The measures of a run in words: what each means, and how its figures are written."""

import math
from collections.abc import Mapping
from typing import Any

from sim.results.measures import Measure, measure_named
from sim.views.text.numbers import Estimate, chance, estimate, in_full, is_missing
from sim.views.text.phrases import as_shown

NEVER = "never"  # of a round that is past the last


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
    if measure.reached:
        has_ends = not is_missing(low) and low != high
        return Estimate(_round(mean), f"{_round(low)} to {_round(high)}" if has_ends else "")
    if measure.across_runs == "share":
        return Estimate(chance(mean), "" if is_missing(low) else f"{chance(low)} to {chance(high)}")
    if measure.exact_if:  # an estimated gain
        mean, low, high = as_shown(mean), as_shown(low), as_shown(high)
    share = measure.is_share
    found = estimate(mean, low, high, share=share, beside=1.0 if share else beside)
    if lower_bound and not is_missing(mean):
        return found._replace(value=f"≥ {found.value}")
    return found


def _round(median: Any) -> str:
    return NEVER if not is_missing(median) and math.isinf(median) else in_full(median)


def in_a_sentence(found: Estimate) -> str:
    return str(found).replace("≥", "at least")


def target_in_words(efficiency_target: float) -> str:
    return f"{in_full(100 * efficiency_target)}%"
