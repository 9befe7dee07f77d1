"""What a report says of how its results were made, and the command that makes them again."""

import shlex
from collections.abc import Sequence

from policies.display import clipped
from scenarios import Scenario
from scenarios.formats.report_page import packed
from scenarios.scenario import money_values_in
from scenarios.schema.stand_ins import name_of
from scenarios.schema.validation import changed, to_data
from sim.results.origin import Origin
from sim.reuse.objects import python_objects
from sim.storage.provenance import in_words, this_code
from sim.views.pages.bundled_flags import Bundled, as_bundled, as_flags
from sim.views.pages.page import Command, Making, are_consecutive
from sim.views.text.listings import counted, names
from sim.views.text.phrases import money_notice, size_of
from sim.views.text.settling import settling_notice


def making(command: Command, origin: Origin, page_name: str) -> Making:
    description = "" if command.fixed_scenario or origin.markets else origin.scenario.description
    made = _facts_and_command(command, origin, page_name)
    return made._replace(description=description, notice=notice_of(origin))


def notice_of(origin: Origin, scheduled: bool = False) -> str:
    """What a reader must know of the market to read its figures rightly."""
    money = money_notice(origin.money_values or money_values_in(origin.scenario))
    return f"{money} {settling_notice(origin.scenario, origin.learners, scheduled)}".strip()


def _facts_and_command(command: Command, origin: Origin, page_name: str) -> Making:
    scenario, recipe, makers = origin.scenario, origin.recipe, origin.makers or [this_code()]
    if scenario.seed != origin.seeds[0]:
        scenario = changed(scenario, seed=origin.seeds[0]).named(scenario.name)
    known = as_bundled(scenario, command)
    facts = {
        "Scenario": command.fixed_scenario or _scenario_in_words(scenario, known),
        "Learners" if len(origin.learners) > 1 else "Learner": _learners(origin.learners),
        "Seeds" if len(origin.seeds) > 1 else "Seed": _seeds(origin.seeds),
        "Version": "; ".join(dict.fromkeys(f"seqauction {in_words(maker)}" for maker in makers)),
    }
    if origin.markets:
        facts["Scenario"] = names([clipped(name, 200) for name in origin.markets], 20)
    obstacle = _own_objects(scenario) or recipe.obstacle
    if obstacle:
        return _without_command(facts, obstacle)

    notes, held = [recipe.caveat], None
    if command.fixed_scenario:
        source = []
    elif known is not None:
        source = [known.name, *as_flags(known.settings, command.own_flags)]
    else:
        held = packed(scenario)
        if not held:
            return _without_command(facts, "the scenario is too large for this page to hold")
        source = [f"./{page_name}" if page_name.startswith("-") else page_name]
        notes.insert(0, "This page holds the whole scenario: run the command in its folder.")
    if any(maker["source"] != this_code()["source"] for maker in makers):
        notes.append(
            f"The page itself was written by other code (seqauction {in_words(this_code())}), "
            "which may give other numbers."
        )
    words = [command.verb, *source, *command.seed_flags, *recipe.options, "--out", "again"]
    return Making(facts, shlex.join(["seqauction", *words]), notes, held)


def _without_command(facts: dict[str, str], obstacle: str) -> Making:
    return Making(facts, None, [f"No command can make these results again: {obstacle}."])


def _own_objects(scenario: Scenario) -> str:
    found = {id(each): each for each in python_objects(scenario, to_data(scenario))}
    labels = list(dict.fromkeys(clipped(name_of(each)) for each in found.values()))
    return f"they need Python objects of yours ({names(labels, 3)})" if labels else ""


def _scenario_in_words(scenario: Scenario, known: Bundled | None) -> str:
    if known is not None:
        changes = ", ".join(
            f"{key}={word}" for key, word in known.settings.items() if key not in ("seed", "rounds")
        )
        name = f"{known.name} (bundled), with {changes}" if changes else f"{known.name} (bundled)"
    else:
        name = f"based on {scenario.name}" if scenario.name else "unnamed"
    rounds = counted(scenario.rounds, "round")
    return f"{name}: {size_of(scenario)}, {rounds}."


def _learners(labels: Sequence[str]) -> str:
    return (
        names([clipped(label, 200) for label in labels], 20) if labels else "none: no bidder learns"
    )


def _seeds(seeds: Sequence[int]) -> str:
    if len(seeds) > 2 and are_consecutive(seeds):
        return f"{seeds[0]} to {seeds[-1]}"
    return names([str(seed) for seed in seeds], 20)
