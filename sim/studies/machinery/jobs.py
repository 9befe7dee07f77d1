"""A study's independent jobs, and the names of the files that keep their results."""

import hashlib
import json
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from policies.errors import InputError, TooLargeError, whole_number
from policies.problem.traits import Trait
from scenarios import Scenario
from scenarios.schema.fields import is_users_own, traits_of
from scenarios.schema.validation import to_data
from sim.reuse.inputs import Readers, unwatched_in_words
from sim.reuse.objects import Identifier, python_objects, without_names

MAX_JOBS = 200_000


class Work(NamedTuple):
    """What a job does. `function(scenario, *arguments)` returns plain data."""

    stored_name: str  # enters the names of jobs' files: under another, no stored job is reused
    function: Callable[..., Any]


class Job(NamedTuple):
    """`labels` become columns of the tables, and must tell the arguments apart."""

    labels: dict[str, Any]
    work: Work
    scenario: Scenario
    arguments: tuple[Any, ...] = ()


class Done(NamedTuple):
    labels: dict[str, Any]
    result: Any


class JobFile(NamedTuple):
    name: str | None  # None if what the job does cannot be established
    format_1_name: str  # which took a user's objects by their names alone
    why_unverifiable: str | None  # where there is no name
    readers: Readers | None = None  # if the user's objects can read files


def file_of(job: Job, identifier: Identifier) -> JobFile:
    data, work = to_data(job.scenario), job.work.stored_name + _corrections(job.scenario)
    by_labels = _file_name([work, job.labels, data])
    objects = list(python_objects(job.scenario, data))
    if not objects and not any(map(is_users_own, job.arguments)):
        return JobFile(name=by_labels, format_1_name=by_labels, why_unverifiable=None)
    # Labels are left out, since an object's depends on which others are in the study.
    objects.extend(job.arguments)
    digest, why_unverifiable = identifier.of(objects)
    if digest is None:
        return JobFile(name=None, format_1_name=by_labels, why_unverifiable=why_unverifiable)
    dependencies = identifier.dependencies(objects)
    if dependencies.unwatched is not None:
        return JobFile(
            None,
            format_1_name=by_labels,
            why_unverifiable=f"they {unwatched_in_words(dependencies)}",
        )
    return JobFile(
        name=_file_name([work, digest, without_names(data)]),
        format_1_name=by_labels,
        why_unverifiable=None,
        readers=None if dependencies.only_computes else Readers(objects, digest),
    )


def _corrections(scenario: Scenario) -> str:
    """They enter a job's name, so that what a release had wrong in this market is not reused."""
    marks = ""
    if Trait.PAYS_RIVAL_BID in traits_of(scenario.auction):
        marks += ", bidding all that a win is worth"
    has_lots = any(resource.units > 1 for resource in scenario.resources)
    if has_lots and scenario.order in ("reversed", "shuffled"):
        marks += ", ordered lot by lot"
    return marks


def _file_name(identity: list[Any]) -> str:
    return f"{hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:32]}.json"


def seeds_from(first: int, seeds: int | Sequence[int], jobs_each: int) -> Sequence[int]:
    """A count means that many, from the `first` upward."""
    if isinstance(seeds, Collection) and not isinstance(seeds, str):
        count = len(seeds)
    else:
        count = whole_number("seeds", seeds, least=1)
        seeds = range(first, first + count)
    if count * jobs_each > MAX_JOBS:
        raise TooLargeError(f"{count * jobs_each:,} runs are more than the limit of {MAX_JOBS:,}")
    chosen = [whole_number("a seed", seed, least=0) for seed in seeds]
    require_distinct("seeds", chosen)
    return chosen


def require_distinct(name: str, labels: Sequence[Any]) -> None:
    if not len(labels):
        raise InputError(f"{name}: needs at least one value")
    seen = set()
    for label in labels:
        if label in seen:
            raise InputError(f"{name}: {label!r} is listed twice")
        seen.add(label)
