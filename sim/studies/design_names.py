"""Market designs by the names that `designs` takes."""

import re
from statistics import median
from typing import Any

from policies.errors import InputError, unknown
from policies.problem.money import to_money
from policies.problem.traits import AUCTIONS
from scenarios import Scenario
from scenarios.schema.settings import typed

DEFAULT_DESIGNS = ("first-price", "second-price", "simultaneous", "resale", "reserve", "reversed")

_NAMED: dict[str, dict[str, Any]] = {
    **{name: {"auction": name} for name in AUCTIONS},
    **{name: {"order": name} for name in ("listed", "reversed", "shuffled")},
    "resale": {"resale": True},
}


def read_design(text: str, scenario: Scenario) -> tuple[str, dict[str, Any]]:
    """The label and settings of names and KEY=VALUE settings joined by pluses."""
    labels, settings = [], dict[str, Any]()
    for part in map(str.strip, re.split(r"\+(?=\s*[a-z])", str(text))):
        word = f"reserve={_modest_reserve(scenario):.12g}" if part == "reserve" else part
        key, equals, value = word.partition("=")
        if not equals and word not in _NAMED:
            raise InputError(unknown("design", word, [*_NAMED, "reserve", "KEY=VALUE"]))
        settings |= {key.strip(): typed(value)} if equals else _NAMED[word]
        labels.append(word)
    return "+".join(labels), settings


def _modest_reserve(scenario: Scenario) -> float:
    """Half of what bidders first expect a resource to cost, in whole ticks."""
    spec = scenario.resolve()
    means = [p.mean for seat in range(len(spec.bidders)) for p in spec.problem_at(seat)[1].values()]
    return to_money(max(round(median(means) / 2 / spec.tick), 1), spec.tick)
