"""What a view gives for a report."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from scenarios import Scenario
from sim.views.text.listings import Listing
from sim.views.text.numbers import Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SETTINGS_WITH_FLAGS = ("rounds", "seed", "tick", "endowment", "prior", "learner", "solver")


class Command(NamedTuple):
    """What a report must know of the command that makes such results.

    Attributes:
        verb: As in `seqauction sweep`.
        seed_flags: The words that give the results' seeds, unless the scenario's seed is enough.
        own_flags: The settings that have a flag of their own. The others go through `--set`.
        with_defaults: Fills in the command's own defaults, as its results' scenario has them.
        resolves: Whether its results hold their scenario resolved.
        fixed_scenario: In words, for a command that takes no scenario.
    """

    verb: str
    seed_flags: Sequence[str] = ()
    own_flags: Sequence[str] = SETTINGS_WITH_FLAGS
    with_defaults: Callable[[Scenario], Scenario] = lambda scenario: scenario
    resolves: bool = False
    fixed_scenario: str = ""


class Tile(NamedTuple):
    """A key figure at the head of a report."""

    label: str
    value: str
    interval: str = ""  # or whatever else the value should be read beside
    meaning: str = ""


def tile(label: str, found: Estimate, meaning: str = "") -> Tile:
    interval = found.ends and f"95% interval: {found.ends}"
    return Tile(label, found.value + found.unit, interval, meaning)


class Page(NamedTuple):
    """In the order of the page: the title, the tiles, the finding, its notes, and the detail.

    The title fits on one line, in about 60 characters. Listings without rows are left out.
    """

    title: str
    finding: str
    figures: "Mapping[str, Figure]"  # by caption
    listings: Sequence[Listing]
    command: Command
    notes: Sequence[str] = ()
    tiles: Sequence[Tile] = ()
    tables_first: bool = False  # in the detail, which otherwise opens with the figures


class Making(NamedTuple):
    facts: dict[str, str]
    command: str | None
    notes: list[str]
    scenario: str | None = None  # packed, if the command reads it from the page
    description: str = ""  # the scenario's own
    notice: str = ""  # of the value of money, and the learner `settling`


def panels_for(*, measured: bool) -> list[str]:
    """Of the figure of convergence. Exploitability has one only if it was `measured`."""
    return ["efficiency", *(["exploitability"] if measured else []), "revenue"]


def seeds_flag(seeds: Sequence[int]) -> list[str]:
    return ["--seeds", str(len(seeds)) if are_consecutive(seeds) else ",".join(map(str, seeds))]


def are_consecutive(seeds: Sequence[int]) -> bool:
    return list(seeds) == list(range(seeds[0], seeds[0] + len(seeds)))
