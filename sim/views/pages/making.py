"""What a report says of how its results were made, and the command that makes them again."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from scenarios import Scenario
from scenarios.formats.report_page import packed
from scenarios.identity.objects import python_objects
from scenarios.schema.stand_ins import name_of
from scenarios.schema.validation import changed, to_data
from sim.results.origin import Origin
from sim.storage.provenance import in_words, this_code
from sim.views.listings import clipped, counted, names
from sim.views.pages.bundled_flags import as_bundled, as_flags
from sim.views.text.scenario import size_of

_FLAGS = ("rounds", "seed", "tick", "endowment", "prior", "learner")


class Making(NamedTuple):
    facts: dict[str, str]
    command: str | None
    notes: list[str]
    scenario: str | None = None  # packed, if the command reads it from the page


def making(verb: str, origin: Origin, page_name: str) -> Making:
    """`verb` is the command's, such as `sweep`."""
    scenario, recipe, makers = origin.scenario, origin.recipe, origin.makers or [this_code()]
    if scenario.seed != origin.seeds[0]:
        scenario = changed(scenario, seed=origin.seeds[0]).named(scenario.name)
    obstacle = _own_objects(scenario) or recipe.obstacle
    known = as_bundled(scenario, verb)
    facts = {
        "Scenario": _scenario_in_words(verb, scenario, known),
        "Learner" + "s" * (len(origin.learners) > 1): _learners(origin.learners),
        "Seed" + "s" * (len(origin.seeds) > 1): _seeds(origin.seeds),
        "Version": "; ".join(dict.fromkeys(f"seqauction {in_words(maker)}" for maker in makers)),
    }
    notes, held = [recipe.caveat], None
    if verb == "reproduce":
        source = ["--experiments", str(len(origin.seeds)), "--seed", str(scenario.seed)]
    elif known is not None:
        source = [known[0], *as_flags(known[1], _FLAGS + ("solver",) * (verb != "compare"))]
    elif not obstacle and (held := packed(scenario)):
        source = ["./" * page_name.startswith("-") + page_name]
        notes.insert(0, "This page holds the whole scenario: run the command in its folder.")
    else:
        obstacle = obstacle or "the scenario is too large for this page to hold"
    if obstacle:
        return Making(facts, None, [f"No command can make these results again: {obstacle}."])
    if verb not in ("run", "reproduce"):
        listed = ",".join(map(str, origin.seeds))
        source += ["--seeds", str(len(origin.seeds)) if _consecutive(origin.seeds) else listed]
    if any(maker["source"] != this_code()["source"] for maker in makers):
        notes.append(
            f"The page itself was written by other code (seqauction {in_words(this_code())}), "
            "which may give other numbers."
        )
    command = shlex.join(["seqauction", verb, *source, *recipe.options, "--out", "again"])
    return Making(facts, command, notes, held)


def _own_objects(scenario: Scenario) -> str:
    found = {id(each): each for each in python_objects(scenario, to_data(scenario))}
    labels = list(dict.fromkeys(clipped(name_of(each)) for each in found.values()))
    return f"they need Python objects of yours ({names(labels, 3)})" if labels else ""


def _scenario_in_words(
    verb: str, scenario: Scenario, known: tuple[str, dict[str, str]] | None
) -> str:
    if verb == "reproduce":
        return "one bidder for each seed, drawn as in section 4 of the paper"
    if known is not None:
        changes = ", ".join(
            f"{key}={word}" for key, word in known[1].items() if key not in ("seed", "rounds")
        )
        name = f"{known[0]} (bundled)" + f", with {changes}" * bool(changes)
    else:
        name = f"based on {scenario.name}" if scenario.name else "unnamed"
    rounds = counted(scenario.rounds, "round")
    return f"{name}: {size_of(scenario)}, {rounds}. {scenario.description}".strip()


def _learners(labels: Sequence[str]) -> str:
    return (
        names([clipped(label, 200) for label in labels], 20) if labels else "none: no bidder learns"
    )


def _seeds(seeds: Sequence[int]) -> str:
    if len(seeds) > 2 and _consecutive(seeds):
        return f"{seeds[0]} to {seeds[-1]}"
    return names([str(seed) for seed in seeds], 20)


def _consecutive(seeds: Sequence[int]) -> bool:
    return list(seeds) == list(range(seeds[0], seeds[0] + len(seeds)))
