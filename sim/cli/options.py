"""The arguments and flags that commands share."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

from typer import Argument, Option

from sim.cli.groups import Without
from sim.cli.terminal import tell
from sim.cli.waiting import progress_bar

if TYPE_CHECKING:
    from scenarios import Scenario
    from sim.jobs.progress import Progress


def _override(help: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=help, metavar=metavar, rich_help_panel="Change the scenario")


def _reading(help: str, metavar: str | None = None) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Read the file")


Source = Annotated[
    str,
    Argument(metavar="SCENARIO", help="A bundled name, or a file: TOML, CSV, a workbook, CATS."),
]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder that --out wrote.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Bidder = Annotated[str | None, Option(help="By name. Default: the first.")]
Seeds = Annotated[
    str,
    Option(metavar="N", help="How many, from the scenario's seed upward; or a list, as in 3,7."),
]

_IN_TURN = " A list, with commas, is assigned to the seats in turn."
_SOLVERS = "exact, uniform:G, vg1:G, vg2:G, bends:G, split or random."
_LEARNERS = (
    "by_holdings, by_commitment, by_history, by_price, gaussian, announced, histogram, mixture, "
    "settling or fixed."
)
_COLUMNS = 'Which column of a table is which, as in value="Max price",bidder=Who.'
_VALUES = "How a bidder's rows in a table combine: alternatives (the default) or additive."

# The flags that each change one setting. Not every command has all of them.
_OVERRIDES = ("rounds", "seed", "solver", "learner", "tick", "endowment", "prior")


@dataclass(frozen=True)
class ScenarioFlags:
    """How a command reads its scenario, and what it changes in it."""

    rounds: Annotated[int | None, _override("How many rounds to play.")] = None
    seed: Annotated[int | None, _override("The seed; in a study, the first.")] = None
    solver: Annotated[str | None, _override(_SOLVERS + _IN_TURN)] = None
    learner: Annotated[str | None, _override(_LEARNERS + _IN_TURN)] = None
    tick: Annotated[float | None, _override("The smallest unit of money.")] = None
    endowment: Annotated[float | None, _override("Every bidder's money.")] = None
    prior: Annotated[str | None, _override("Every bidder's first belief.", metavar="MEAN,SD")] = (
        None
    )
    settings: Annotated[
        list[str] | None,
        _override("Any other setting, such as auction=second-price.", "--set", metavar="KEY=VALUE"),
    ] = None
    encoding: Annotated[str | None, _reading("If it is not Unicode, such as cp1250.")] = None
    columns: Annotated[list[str] | None, _reading(_COLUMNS, metavar="ROLE=HEADING,...")] = None
    values: Annotated[str | None, _reading(_VALUES, metavar="HOW")] = None

    @property
    def reading(self) -> dict[str, Any]:
        """How the file is read, as the keyword arguments of `load`."""
        columns = ",".join(self.columns or [])  # the flag may be repeated
        return {"encoding": self.encoding, "columns": columns, "values": self.values}

    def load(self, source: str, *, varied: Collection[str] = (), **further: Any) -> "Scenario":
        """The scenario as the flags change it. `further` are from a command's own flags.

        Settings that the `varied` keys would undo are left for the study: see `beside`.
        """
        from policies.errors import at_place
        from scenarios import load

        scenario = load(source, **self.reading, explain=tell)
        changes = self.changes(**further)
        for key in self.beside(varied):
            del changes[key]
        with at_place(f"{source}, as the flags change it"):
            scenario = scenario.vary(**changes)
        with at_place(source):
            scenario.resolve()
        _warn_of_idle_settings(changes, scenario, varied)
        return scenario

    def beside(self, varied: Collection[str]) -> dict[str, Any]:
        """The settings that must be made together with these keys, which would else undo them."""
        from scenarios.schema.settings import undoes

        pairs = self._settings().items()
        return {key: value for key, value in pairs if any(undoes(each, key) for each in varied)}

    def with_those_beside(self, axes: dict[str, list[Any]]) -> dict[str, list[Any]]:
        """The values to vary, and the one value of each setting that must be made `beside` them."""
        return axes | {key: [value] for key, value in self.beside(axes).items() if key not in axes}

    def changes(self, **further: Any) -> dict[str, Any]:
        """What the flags change, as the keyword arguments of `Scenario.vary`."""
        from scenarios.schema.settings import warn_of_no_effect

        flags = {name: getattr(self, name) for name in _OVERRIDES} | further
        changes = {name: value for name, value in flags.items() if value is not None}
        if self.prior is not None:
            changes["prior"] = _prior_in(self.prior)
        given = [*changes, *(assignment("--set", text)[0] for text in self.settings or [])]
        for key, count in Counter(given).items():
            if count > 1:
                warn_of_no_effect(f"{key} that came first", "it is set again")
        return changes | self._settings()

    def _settings(self) -> dict[str, Any]:
        from scenarios.schema.settings import typed

        pairs = [assignment("--set", text) for text in self.settings or []]
        return {key: typed(value) for key, value in pairs}


def _warn_of_idle_settings(
    settings: Collection[str], scenario: "Scenario", varied: Collection[str]
) -> None:
    from scenarios.scenario import holders, learners_in
    from scenarios.schema.items import is_factor
    from scenarios.schema.rotation import rotations
    from scenarios.schema.settings import warn_of_no_effect

    replaced = {key.removeprefix("generator.") for key in varied}
    for key in settings:
        is_of_learning = "learner" in key.split(".")
        if key.removeprefix("generator.") in replaced and not is_factor(key):
            warn_of_no_effect(key, "the study sets it itself")
        elif is_of_learning and not varied and not learners_in(scenario):
            warn_of_no_effect(key, "every bidder follows a script")
        elif key == "rotation" and not varied and rotations(holders(scenario)) == 1:
            warn_of_no_effect(key, "no list of solvers or learners is assigned in turn")


def overriding(*names: str) -> Without:
    """For `Annotated[ScenarioFlags, ...]`: of the flags for single settings, only these."""
    return Without(set(_OVERRIDES) - set(names))


class _Execution(TypedDict):
    workers: int | None
    scheduler: str | None
    progress: "Progress | None"


@dataclass(frozen=True)
class StudyFlags:
    """Where a study's jobs run."""

    workers: Annotated[int | None, Option(min=1, help="Processes. Default: one for each core.")] = (
        None
    )
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None

    @contextmanager
    def running(self, unit: str) -> Iterator[_Execution]:
        """The keyword arguments that every study takes, with a progress bar that counts `unit`."""
        with progress_bar(unit) as progress:
            yield _Execution(workers=self.workers, scheduler=self.scheduler, progress=progress)


def _prior_in(text: str) -> dict[str, Any]:
    from policies import InputError

    numbers = listed(text)
    if len(numbers) != 2:
        raise InputError(f"--prior takes MEAN,SD, as in 4,0.7; got {text!r}")
    return {"mean": numbers[0], "sd": numbers[1]}


def assignment(flag: str, text: str) -> tuple[str, str]:
    from policies import InputError

    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{flag} takes KEY=VALUE, got {text!r}")
    return key.strip(), value


def listed(text: str) -> list[Any]:
    from scenarios.schema.settings import typed

    return [typed(word) for word in text.split(",") if word.strip()]


def seeds_in(text: str) -> int | list[int]:
    from policies import InputError

    seeds = listed(text)
    if not seeds or any(type(seed) is not int for seed in seeds):
        raise InputError(f"--seeds takes a count, or a list as in 3,7,12; got {text!r}")
    return seeds if "," in text else int(seeds[0])
