"""From the settings in the page's address to a market, and what a control does to them."""

from collections.abc import Sequence
from dataclasses import dataclass

from policies import InputError
from scenarios import ResolvedScenario, Scenario
from scenarios.formats.toml_reader import read_toml
from scenarios.loading import bundled
from sim.dashboard.choice import OWN_SOLVER, Choice, Query, last, read_choice
from sim.dashboard.in_force import in_force
from sim.dashboard.served import Served
from sim.dashboard.view import OF_THE_BIDDER, VIEW_KEYS


@dataclass(frozen=True)
class Setup:
    choice: Choice
    written: Scenario  # before the page's settings
    untouched: ResolvedScenario  # the same, resolved
    spec: ResolvedScenario  # with the page's settings
    account: Sequence[str]  # of how a table was read


def choice_in(query: Query) -> Choice:
    return read_choice({key: values for key, values in query.items() if key not in VIEW_KEYS})


def set_up(served: Served, choice: Choice) -> Setup:
    account: list[str] = []
    if choice.bundled_instead:
        written = read_toml(bundled()[choice.bundled_instead]).named(choice.bundled_instead)
    else:
        written = served.scenario(explain=account.append)
    untouched = written.resolve()
    is_changed = choice.settings or choice.own_solvers
    spec = choice.applied_to(written) if is_changed else untouched
    return Setup(choice, written, untouched, spec, account)


def after_change(setup: Setup, query: Query, key: str, values: Sequence[str]) -> Query:
    """The address once a control has changed. A setting that is set back leaves it.

    The scenario's own value may say more than its control can, so it is never set again.
    """
    others = {name: old for name, old in query.items() if name != key and not _lapses(name, key)}
    changed = others | {key: values}
    if key == "scenario" or key in VIEW_KEYS:
        return changed
    try:
        own = in_force(choice_in(others).applied_to(setup.written), key)
    except InputError:  # the other settings cannot do without this one
        return changed
    return others if last(changed, key).strip() == own.value else changed


def _lapses(setting: str, changed: str) -> bool:
    """Whether the change makes an end of this other setting."""
    if changed == "scenario":
        return True
    if changed == "solver":
        return setting.startswith(OWN_SOLVER)
    return changed == "bidder" and setting in OF_THE_BIDDER
