"""The arguments and flags that commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

if TYPE_CHECKING:
    from scenarios import Scenario


def _override(help: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=help, metavar=metavar, rich_help_panel="Change the scenario")


Source = Annotated[
    str,
    Argument(metavar="SCENARIO", help="A bundled name, or a file: TOML, CSV, xlsx, CATS."),
]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder that --out wrote.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Bidder = Annotated[str | None, Option(help="By name. Default: the first.")]
Encoding = Annotated[str | None, Option(help="Of a file that is not Unicode, such as cp1250.")]
Workers = Annotated[int | None, Option(min=1, help="Processes. Default: one for each core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]

Seeds = Annotated[
    str,
    Option(
        metavar="N", help="How many markets, from the scenario's seed upward; or a list, as in 3,7."
    ),
]

Rounds = Annotated[int | None, _override("How many rounds to play.")]
Seed = Annotated[int | None, _override("The seed; in a study, the first.")]
Tick = Annotated[float | None, _override("The smallest unit of money.")]
Endowment = Annotated[float | None, _override("Every bidder's money.")]
Prior = Annotated[str | None, _override("Every bidder's first belief.", metavar="MEAN,SD")]
_DEALT = " A list, with commas, is dealt round the seats."
Solver = Annotated[
    str | None, _override("exact, uniform:G, vg1:G, vg2:G, bends:G, split or random." + _DEALT)
]
Learner = Annotated[
    str | None,
    _override(
        "by_holdings, by_price, gaussian, announced, histogram, mixture, settling or fixed."
        + _DEALT
    ),
]
Set = Annotated[
    list[str] | None,
    _override("Any other setting, such as auction=second-price.", "--set", metavar="KEY=VALUE"),
]


def scenario_from(
    source: str, encoding: str | None, settings: list[str] | None, **flags: Any
) -> "Scenario":
    """The scenario, changed by whichever flags were given."""
    from policies.errors import InputError, at_place
    from scenarios import load
    from scenarios.schema.settings import typed

    scenario = load(source, encoding=encoding)
    changes = {key: value for key, value in flags.items() if value is not None}
    if "prior" in changes:
        numbers = listed(changes["prior"])
        if len(numbers) != 2:
            raise InputError(f"--prior takes MEAN,SD, as in 4,0.7; got {changes['prior']!r}")
        changes["prior"] = {"mean": numbers[0], "sd": numbers[1]}
    for setting in settings or []:
        key, value = assignment("--set", setting)
        changes[key] = typed(value)
    with at_place(f"{source}, as the flags change it"):
        scenario = scenario.vary(**changes)
    with at_place(source):
        scenario.resolve()
    return scenario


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
