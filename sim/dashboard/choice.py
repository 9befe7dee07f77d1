"""The settings that make a market. They come from the page's address, so none is trusted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from agents.bidders.scripts import YARDSTICKS
from agents.learners.names import LEARNERS
from policies import InputError
from policies.errors import unknown
from policies.problem.traits import AUCTIONS, OTHER_NAMES
from policies.solvers.names import GRIDS
from scenarios import ResolvedScenario, Scenario
from scenarios.loading import bundled
from scenarios.scenario import with_solvers

Query = Mapping[str, Sequence[str]]  # as `urllib.parse.parse_qs` gives it

OWN_SOLVER = "solver."  # and then a bidder's name
SOLVERS = ("exact", *(f"{name}:{points}" for name in GRIDS for points in (6, 16)), *YARDSTICKS)
OPTIONS: dict[str, Sequence[str]] = {
    "learner": tuple(LEARNERS),
    "solver": SOLVERS,
    "auction": tuple(AUCTIONS),
    "disclosure": ("price", "all", "named"),
    "resale": ("yes", "no"),
}
_COUNTS = ("seed", "rounds", "exploitability_samples")


@dataclass(frozen=True)
class Choice:
    bundled_instead: str  # of the scenario that is served
    settings: Mapping[str, object]
    own_solvers: Mapping[str, str]

    def applied_to(self, scenario: Scenario) -> ResolvedScenario:
        spec = scenario.vary(**self.settings).resolve()
        for bidder in self.own_solvers:
            spec.seat_of(bidder)
        return with_solvers(spec, self.own_solvers)


def read_choice(query: Query) -> Choice:
    settings: dict[str, object] = {}
    own_solvers, scenario = {}, ""
    for key in query:
        text = last(query, key).strip()
        if not text:
            continue
        if key == "scenario":
            scenario = _one_of(key, text, tuple(bundled()))
        elif key.startswith(OWN_SOLVER):
            own_solvers[key.removeprefix(OWN_SOLVER)] = _one_of("solver", text, SOLVERS)
        elif key == "auction":
            settings[key] = _one_of(key, OTHER_NAMES.get(text, text), OPTIONS[key])
        elif key in OPTIONS:
            chosen = _one_of(key, text, OPTIONS[key])
            settings[key] = chosen == "yes" if key == "resale" else chosen
        elif key in _COUNTS:
            settings[key] = _count(key, text)
        elif key == "reserve":
            settings[key] = read_money(key, text)
        else:
            raise InputError(unknown("setting", key[:40], [*OPTIONS, *_COUNTS, "reserve"]))
    return Choice(scenario, settings, own_solvers)


def last(query: Query, key: str) -> str:
    return (query.get(key) or [""])[-1]


def read_money(key: str, text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise InputError(f"{key}: must be an amount from 0 up, got {text[:40]!r}")
    return amount


def _count(key: str, text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise InputError(f"{key}: must be a whole number from 0 up, got {text[:40]!r}")
    return int(text)


def _one_of(key: str, text: str, options: Sequence[str]) -> str:
    if text not in options:
        raise InputError(unknown(key, text[:40], options))
    return text
