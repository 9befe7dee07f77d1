"""How results were made, as far as a report needs to say it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from scenarios import Scenario
from scenarios.scenario import left_open

# A `version` and a `source` digest. Format 1 has no digest.
Maker = Mapping[str, Any]


class Recipe(NamedTuple):
    """What a command needs, besides the scenario and the seeds, to make the same tables."""

    options: Sequence[str] = ()
    caveat: str = ""  # how its tables would differ
    obstacle: str = ""  # why there is no such command


class Origin(NamedTuple):
    scenario: Scenario
    seeds: Sequence[int]
    learners: Sequence[str]
    makers: Sequence[Maker]  # empty for a market that was stepped in this process
    recipe: Recipe
    folder: Path | None = None  # where a study's tables were saved
    markets: Sequence[
        str
    ] = ()  # the names of several, or a function's; `scenario` is then just one
    headline: str = ""  # the measure that the user chose for it
    money_values: Sequence[float | None] = ()  # in all the markets, if that was recorded
    notes: Sequence[str] = ()  # on what the study left out

    def to_data(self) -> dict[str, Any]:
        """For a study's manifest, which holds the scenario already."""
        return {
            "scenario_name": self.scenario.name,
            **left_open(self.scenario),
            "seeds": list(self.seeds),
            "learners": list(self.learners),
            "made_by": [dict(maker) for maker in self.makers],
            "markets": list(self.markets),
            "headline": self.headline,
            "money_values": list(self.money_values),
            "notes": list(self.notes),
            "recipe": self.recipe._asdict() | {"options": list(self.recipe.options)},
        }
